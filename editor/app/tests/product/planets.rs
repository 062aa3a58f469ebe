//! Planets as they are drawn, on real GL.

use farfield_formats::features::planets::Tessellation;
use farfield_formats::stream::Manifest;
use farfield_formats::world::{Basis, Layer, Terraces};
use farfield_preview::{Displacing, displaced_heights_m};
use farfield_world::Generator;
use farfield_world::space::cube;
use glam::{DQuat, DVec2, DVec3};

use super::graphics::{advance, draw};
use super::visit::{Visit, world};
use super::*;

const CORNER: &str = "(35.26, 45)";
const SUN_OVERHEAD: &str = "skies: [(clouds: [], bodies: [(elevation_deg: 80, strength: 1.5)])]";
const GREY: &str =
    r##"ground: (zones: [(surface: (pattern: Snow, dark: "#a0a0a0", light: "#a0a0a0"))])"##;

/// A grey ball with no air, seen from straight over its home.
fn bare(home: &str, altitude_m: f64) -> Manifest {
    let planet = format!(
        "planet: (home_deg: {home}, air_density: 0, cloud_cover: 0, ice_deg: 90, deserts: 0)"
    );
    world(&format!(
        "{planet}, {SUN_OVERHEAD}, {GREY}, views: [(site_deg: {home}, eye_m: (0, {altitude_m}, 0), pitch_deg: -89, fov_deg: 25)]"
    ))
}

/// The largest step between two neighbouring pixels.
fn sharpest_step(picture: &RgbImage) -> u8 {
    let step = |(x, y, pixel): (u32, u32, &Rgb<u8>)| {
        [picture[(x.saturating_sub(1), y)], picture[(x, y.saturating_sub(1))]]
            .map(|other| other[1].abs_diff(pixel[1]))
    };
    picture.enumerate_pixels().flat_map(step).max().unwrap()
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn no_crack_or_seam_shows_at_a_corner_of_the_cube_or_at_a_pole() {
    for (home, altitude_m) in
        [(CORNER, 5e6), (CORNER, 3e4), (CORNER, 300.0), ("(90, 0)", 2e6), ("(-90, 0)", 900.0)]
    {
        let mut world = bare(home, altitude_m);
        world.terrain.layers = vec![Layer {
            resolution_m: altitude_m as f32,
            height_m: (altitude_m as f32 * 0.04).min(9000.0),
            levels: 2,
            ..Layer::default()
        }];
        let step = sharpest_step(&draw(world));
        assert!(step < 6, "a step of {step} from {altitude_m} m over {home}");
    }
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn each_fixed_mesh_is_whole_and_keeps_its_triangles() {
    let chunks = Visit::new(bare(CORNER, 3e7)).loaded();
    for mesh in [Tessellation::Cube, Tessellation::Icosphere, Tessellation::LatLong] {
        let [coarse, fine] = [2, 5].map(|halvings| {
            let mut world = bare(CORNER, 3e7);
            world.planet.as_mut().unwrap().mesh = mesh(halvings);
            let mut visit = Visit::new(world);
            let (far, triangles) = (visit.loaded(), visit.engine.stats().triangles);
            visit.camera.eye_m.y = 4e6;
            assert!(
                sharpest_step(&visit.loaded()) < 6 && visit.engine.stats().triangles <= triangles,
                "{:?}",
                mesh(halvings)
            );
            (difference(&far, &chunks), triangles)
        });
        assert!(
            fine.0 < 0.3 && coarse.0 > fine.0 && coarse.1 * 20 < fine.1,
            "{:?}: {coarse:?}, {fine:?}",
            mesh(5)
        );
    }
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn the_ground_holds_still_two_metres_under_an_eye_that_moves_by_millimetres() {
    let mut world = world(
        "planet: (home_deg: (31.7, 52.3)), views: [(site_deg: (31.7, 52.3), eye_m: (0, 2, 0), pitch_deg: -60)]",
    );
    world.terrain.layers[0].height_m = 400.0;
    let mut visit = Visit::new(world);
    let (mut last, first) = (visit.loaded(), visit.next());
    // An f32 as large as the radius moves in steps of half a metre, which is 50 pixels.
    let steps: Vec<_> = (0..30)
        .map(|_| {
            visit.camera.eye_m.x += 0.004;
            visit.camera.attitude *= DQuat::from_rotation_z(-0.004 / 6_371_000.0);
            let next = visit.next();
            difference(&std::mem::replace(&mut last, next), &last)
        })
        .collect();
    let whole = difference(&first, &last);
    assert!(
        whole > 3.0 && steps.iter().all(|&step| step > 0.02 && step < whole / 3.0),
        "{whole}: {steps:.2?}"
    );
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn walls_five_metres_apart_keep_their_order_from_60_km_while_the_near_ground_shows() {
    let dir = TestDir::new();
    let wall = |name: &str, z: i32| {
        format!(r#"(model: "{name}.obj", position_m: (0, 0, {z}), scale: 3000)"#)
    };
    for (magenta_m, expected) in [(-60_000, true), (-60_010, false)] {
        let objects = [wall("magenta", magenta_m), wall("green", -60_005)].join(", ");
        let view = "views: [(eye_m: (0, 2, 0), pitch_deg: -8, fov_deg: 30)], skies: [(clouds: [], visibility_m: 500000)]";
        write_plain(&dir, "ball", &format!("planet: (), {view}, objects: [{objects}]"));
        for (name, rgb) in [("magenta", "1 0 1"), ("green", "0 1 0")] {
            let corners: String =
                ["-1 0", "1 0", "0 2"].map(|corner| format!("v {corner} 0 {rgb}\n")).concat();
            fs::write(dir.path(&format!("ball/{name}.obj")), corners + "f 1 2 3\n").unwrap();
        }
        let picture = render(&dir, "ball", (320, 180));
        let above = image::imageops::crop_imm(&picture, 0, 0, 320, 40).to_image();
        let green =
            above.pixels().filter(|Rgb([r, g, b])| *g > r.max(b).saturating_add(25)).count();
        let (front, back) = if expected {
            (magenta_pixels(&above), green)
        } else {
            (green, magenta_pixels(&above))
        };
        assert!(front > 300 && back == 0, "{front} and {back}");
    }
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn the_vertex_shader_finds_the_heights_that_the_tiles_have() {
    for name in ["earthlike", "desert", "ice", "moon"] {
        let mut world = TestDir::new().bake(name).manifest;
        let terraces = Some(Terraces { step_m: 900.0, sharpness: 0.3 });
        world.terrain.layers.push(Layer {
            basis: Basis::Perlin,
            resolution_m: 9e4,
            levels: 4,
            damping: 2.0,
            stretch: 2.0,
            terraces,
            ..Layer::default()
        });
        world.planet.as_mut().unwrap().roughness = 1.3;
        let (generator, mut visit) =
            (Generator::on(world.sphere(), &world.terrain), Visit::new(world.clone()));
        for (site, level) in [
            ([0.0, 0.0], 0),
            ([40.0, 70.0], 4),
            ([8.0, 66.0], 9),
            ([-50.0, -100.0], 12),
            ([8.0, 66.0], 14),
        ] {
            let space = generator.space().moved_to(farfield_formats::world::Site(site));
            visit.camera.attitude = space.attitude_at(DVec2::ZERO);
            advance(&mut visit.engine, &mut visit.loader, visit.camera, [16, 16]);
            let node = space.node_under(DVec3::ZERO, level);
            let shares = (0..32 * 32)
                .map(|index| DVec2::new(f64::from(index % 32), f64::from(index / 32)) / 32.0);
            let directions: Vec<_> = shares
                .map(|shares| cube::direction(cube::face_of(node), cube::on_face(node, shares)))
                .collect();
            let truth = generator.sample_toward(&directions, space.size_m(node) / 32.0).heights_m;
            let found = displaced_heights_m(&visit.engine, node).unwrap().unwrap();
            let worst_m = found
                .iter()
                .zip(&truth)
                .map(|(found, truth)| (found - truth).abs())
                .fold(0.0, f32::max);
            // The shader's places are f32, counted from the node, so a larger node rounds them more.
            assert!(
                found.len() == truth.len() && worst_m < 0.05 + 2.0 / 1.4_f32.powi(level.into()),
                "{name} at level {level}: {worst_m} m"
            );
        }
    }
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn a_new_seed_shows_in_the_next_frame_where_displacing_is_on() {
    let mut world = TestDir::new().bake("earthlike").manifest;
    world.planet.as_mut().unwrap().cloud_cover = 0.0;
    let mut reseeded = world.clone();
    reseeded.terrain.seed += 1;
    let [displaced, waiting] = [Displacing::WhileEditing, Displacing::Never].map(|displacing| {
        let mut visit = Visit::new(world.clone());
        displacing.apply_to(&mut visit.engine);
        visit.loaded();
        visit.engine.set_world(reseeded.clone());
        difference(&visit.next(), &visit.loaded())
    });
    assert!(displaced * 3.0 < waiting, "{displaced} against {waiting}");
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn the_limb_glows_the_terminator_is_soft_and_the_sky_is_as_painted_at_home() {
    let sky = r##"skies: [(toward_sun: [(0, "#20c040")], away_from_sun: [(0, "#20c040")], clouds: [], glare: 0, bodies: [(azimuth_deg: 270, elevation_deg: 30)])]"##;
    let from = |view: &str| {
        draw(world(&format!(
            "planet: (cloud_cover: 0, ice_deg: 90, air_height_m: 400000), {GREY}, {sky}, views: [({view})]"
        )))
    };
    assert!(
        from("eye_m: (0, 2, 0), heading_deg: 90, pitch_deg: 50")[(320, 180)]
            .0
            .iter()
            .zip([0x20, 0xc0, 0x40])
            .all(|(a, b)| a.abs_diff(b) < 3)
    );
    let Rgb([r, g, b]) = from("site_deg: (0, 150), eye_m: (0, 2, 0), pitch_deg: 50")[(320, 180)];
    assert!(r.max(g).max(b) < 40, "it is night on the far side");

    // The disc is 136 pixels in radius, and the terminator is 30° east of its middle.
    let disc = from("eye_m: (0, 18000000, 0), pitch_deg: -89, fov_deg: 40");
    let across = |x: u32| disc[(x, 189)];
    let Rgb([r, _, b]) = across(320 - 135);
    assert!(b > r + 40 && across(320 - 150)[2] < 40, "{r}, {b}");
    let dusk: Vec<_> = (320..440).map(|x| across(x)[1]).collect();
    assert!(
        dusk[0] > 120
            && dusk[119] < 30
            && dusk.windows(2).all(|pair| pair[0].abs_diff(pair[1]) < 9),
        "{dusk:?}"
    );
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn snow_comes_down_towards_the_poles_and_clouds_shade_the_ground() {
    let blueness = |site: &str| {
        let planet = format!(
            "planet: (home_deg: {site}, cloud_cover: 0, air_density: 0, deserts: 0, ice_deg: 60)"
        );
        let mut world = world(&format!(
            "{planet}, {SUN_OVERHEAD}, views: [(site_deg: {site}, eye_m: (0, 90000, 0), pitch_deg: -89)]"
        ));
        world.terrain.layers[0].lift_m = 100.0;
        draw(world)[(320, 180)][2]
    };
    assert!(blueness("(0, 0)") < 110 && blueness("(80, 0)") > 180 && blueness("(-80, 0)") > 180);

    let mut world = bare("(0, 0)", 1e6);
    world.skies[0].bodies[0].elevation_deg = 25.0;
    let clear = draw(world.clone());
    world.planet.as_mut().unwrap().cloud_cover = 0.5;
    let changes: Vec<_> = draw(world)
        .pixels()
        .zip(clear.pixels())
        .map(|(a, b)| i32::from(a[1]) - i32::from(b[1]))
        .collect();
    assert!(
        [1, -1]
            .iter()
            .all(|sign| changes.iter().filter(|&change| change * sign > 20).count() > 2000)
    );
}
