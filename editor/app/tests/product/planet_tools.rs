//! Planets in the editor and on the command line.

use egui::{Key, Modifiers, vec2};
use egui_kittest::kittest::Queryable;
use farfield_formats::document::Scene;
use farfield_formats::features::modifiers::Shape;
use farfield_formats::features::planets::Tessellation;
use farfield_formats::world::Site;
use farfield_world::space::Space;
use farfield_world::{Generator, Land};
use glam::DVec3;

use super::session::Session;
use super::*;

/// A smooth planet, from 2 km over a corner of its cube and over its far side.
fn on_a_planet(dir: &TestDir) -> Session {
    let view = |name: &str, site: &str| {
        format!(
            r#"(name: "{name}", site_deg: {site}, eye_m: (0, 2000, 0), heading_deg: 70, pitch_deg: -89)"#
        )
    };
    write_plain(
        dir,
        "ball",
        &format!(
            "planet: (), views: [{}, {}]",
            view("here", "(35.26, 45)"),
            view("there", "(-80, -120)")
        ),
    );
    let mut session = Session::new(dir);
    session.click(&["Open a scene…"]);
    session.enter_path("The scene's folder, or its scene.ron", &dir.path("ball"));
    session
}

fn saved_land(dir: &TestDir, session: &mut Session) -> Land {
    session.press(Modifiers::COMMAND, Key::S);
    dir.bake_folder("ball").land
}

/// At the place that the middle of a view shows.
fn height_in_view(land: &Land, site: [f32; 2]) -> f32 {
    Generator::of(land).at_site(Site(site)).height_at(33.0, -12.0)
}

#[test]
fn a_preset_makes_a_flat_world_round_in_one_step_and_its_continents_grow_with_it() {
    let dir = TestDir::new();
    let mut session = Session::in_valley(&dir);
    let flat = session.scene().clone();
    session.click(&["Planet", "earthlike"]);
    session.wait_for("Show the whole planet");
    let earth = session.scene().clone();
    session.enter("Radius", "3185500");
    let sizes = |scene: &Scene| [0, 3].map(|layer| scene.terrain.layers[layer].resolution_m);
    assert_eq!(sizes(session.scene()), [sizes(&earth)[0] / 2.0, sizes(&earth)[1]]);
    session.enter("Sea level", "120");
    session.click(&["Mesh", "Fixed icosphere"]);
    assert_eq!(
        (session.scene().planet.unwrap().mesh, session.scene().sea.unwrap().level_m),
        (Tessellation::Icosphere(5), 120.0)
    );

    (0..4).for_each(|_| session.press(Modifiers::COMMAND, Key::Z));
    assert_eq!(session.scene(), &flat);
}

#[test]
fn strokes_land_under_the_pointer_and_the_far_side_gets_a_layer_of_its_own() {
    let dir = TestDir::new();
    let mut session = on_a_planet(&dir);
    let stroke = |session: &mut Session| {
        session.drag(&[0.4, 0.45, 0.5, 0.55, 0.6].map(|across| session.in_view(across, 0.5)));
    };
    session.click(&["Raise"]);
    stroke(&mut session);
    session.click(&["there", "Go there", "Lower"]);
    stroke(&mut session);
    session.click(&["here", "Go there", "Raise"]);
    stroke(&mut session);
    let land = saved_land(&dir, &mut session);
    assert_eq!(land.modifiers.len(), 2);
    assert!(
        height_in_view(&land, [35.26, 45.0]) > 10.0
            && height_in_view(&land, [-80.0, -120.0]) < -5.0
    );
    assert_eq!(height_in_view(&land, [35.3, 45.0]), 0.0);
}

#[test]
fn a_stamp_and_a_pin_go_where_they_are_put_and_follow_their_handles() {
    let dir = TestDir::new();
    let mut session = on_a_planet(&dir);
    session.click(&["Add", "Landform", "Mesa"]);
    session.drag(&[session.in_view(0.5, 0.5)]);
    assert!(height_in_view(&saved_land(&dir, &mut session), [35.26, 45.0]) > 50.0);
    let from = session.0.get_by_label("Drag to move").rect().center();
    session.drag(&[from, from + vec2(60.0, 0.0), from + vec2(120.0, 0.0)]);
    assert!(
        session.0.get_by_label("Drag to move").rect().center().distance(from + vec2(120.0, 0.0))
            < 3.0
    );

    session.click(&["there", "Go there", "Add", "Pin"]);
    session.drag(&[session.in_view(0.5, 0.5)]);
    let from = session.0.get_by_label("Drag up or down").rect().center();
    session.drag(&[from, from - vec2(0.0, 20.0), from - vec2(0.0, 40.0)]);
    let Shape::Pin(pin) = session.scene().features[1].shape else { panic!("it is no pin") };
    let height_m = height_in_view(&saved_land(&dir, &mut session), [-80.0, -120.0]);
    assert!(
        pin.at_m[1] > 30.0 && (f64::from(height_m) - pin.at_m[1]).abs() < 1.0,
        "{height_m}, {pin:?}"
    );
}

#[test]
fn an_imported_model_stands_upright_on_the_ground_and_a_click_selects_it() {
    let dir = TestDir::new();
    write_model(&dir);
    let mut session = on_a_planet(&dir);
    session.click(&["there", "Go there"]);
    session.drop_file(dir.path("box.obj"));
    session.wait_for("Inspect levels");
    session.click(&["Frame", "Sea"]);
    session.drag(&[session.in_view(0.5, 0.5)]);
    session.wait_for("Inspect levels");

    session.press(Modifiers::COMMAND, Key::S);
    let world = dir.bake_folder("ball").manifest;
    let space = Space::at(world.sphere(), Site([-80.0, -120.0]));
    let instance = space.show(&world.models[0].instances[0]);
    let (place_m, up) = (
        space.unbend(instance.position_m.into()),
        glam::Quat::from_array(instance.rotation) * glam::Vec3::Y,
    );
    assert!(place_m.length() < 2000.0 && place_m.y.abs() < 0.1 && up.y > 0.9999, "{instance:?}");
}

#[test]
fn export_writes_an_equirectangular_map_and_a_closed_mesh() {
    let dir = TestDir::new();
    let mesa = "features: [(site_deg: (31, -101), shape: Stamp(kind: Mesa, radius_m: 9000, height_m: 500))]";
    write_plain(&dir, "ball", &format!("planet: (radius_m: 50000), {mesa}"));
    dir.run("export ball -o map.png --samples 90");
    let map = image::open(dir.path("map.png")).unwrap().into_luma16();
    assert_eq!(
        (map.dimensions(), map[(39, 29)][0] > 60_000, map[(140, 29)][0], map[(39, 60)][0]),
        ((180, 90), true, 0, 0)
    );
    dir.run("export ball -o part.r32 --region=-1,-1,2 --site 31,-101 --samples 2");
    assert!(
        f32::from_le_bytes(*fs::read(dir.path("part.r32")).unwrap().first_chunk().unwrap()) > 450.0
    );

    dir.run("export ball -o ball.obj --samples 33");
    dir.run("export ball -o ball.glb --samples 33");
    let text = fs::read_to_string(dir.path("ball.obj")).unwrap();
    let vertex = |line: &str| {
        Some(DVec3::from_slice(
            &line
                .strip_prefix("v ")?
                .split(' ')
                .map(|axis| axis.parse().unwrap())
                .collect::<Vec<_>>(),
        ))
    };
    let radii_m: Vec<f64> = text.lines().filter_map(vertex).map(DVec3::length).collect();
    assert!(
        radii_m.len() == 6 * 32 * 32 + 2
            && radii_m.iter().all(|radius_m| (49_999.0..50_600.0).contains(radius_m))
    );
    let report: serde_json::Value =
        serde_json::from_str(&dir.run("inspect ball.glb --json")).unwrap();
    assert!(
        report["triangles"] == 12 * 32 * 32
            && (report["area"].as_f64().unwrap() / 3.1416e10 - 1.0).abs() < 0.01,
        "{report}"
    );

    dir.run("new flat");
    let refusal = dir.command("export flat -o flat.png --samples 9").output().unwrap();
    assert!(
        !refusal.status.success() && String::from_utf8_lossy(&refusal.stderr).contains("--region")
    );
}
