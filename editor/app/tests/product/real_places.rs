//! Elevation maps with coordinates, and the tracks, places and pictures that are put on them.

use farfield_formats::document::Scene;
use farfield_formats::features::modifiers::{PathKind, Shape};
use farfield_formats::world::Pattern;
use farfield_world::Generator;
use glam::{DVec2, DVec3, Vec3Swizzles};

use super::session::Session;
use super::*;

/// The origin of the Swiss grid, at E 600000 and N 200000, in WGS 84.
const ORIGIN: &str = r#"lat="46.951083" lon="7.438639""#;

/// Four kilometres of hills in the Swiss grid, with the origin 500 m west and 300 m south of the middle. It names no system.
fn write_map(dir: &TestDir) {
    let height_m = |column: u8, row: u8| {
        650.0 + 90.0 * (f32::from(column) / 4.0).sin() * (f32::from(row) / 5.0).cos()
    };
    let rows = (0..41).map(|row| {
        (0..41).map(|column| format!("{:.1} ", height_m(column, row))).collect::<String>() + "\n"
    });
    let header = "ncols 41\nnrows 41\nxllcenter 598500\nyllcenter 198300\ncellsize 100\n";
    fs::write(dir.path("hills.asc"), rows.fold(header.to_owned(), |text, row| text + &row))
        .unwrap();
}

fn write_walk(dir: &TestDir) {
    let track = format!(
        r#"<trk><name>Walk</name><trkseg><trkpt {ORIGIN}/><trkpt lat="46.96" lon="7.44"/><trkpt lat="46.96" lon="7.45"/></trkseg></trk>"#
    );
    let point = format!(
        "<wpt {ORIGIN}><name>Observatory\n&amp; park</name><desc>Open *daily*</desc></wpt>"
    );
    fs::write(
        dir.path("walk.gpx"),
        format!(
            r#"<gpx version="1.1" xmlns="http://www.topografix.com/GPX/1/1">{point}{track}</gpx>"#
        ),
    )
    .unwrap();
}

fn mapped(dir: &TestDir) -> Scene {
    write_map(dir);
    dir.run("new bern");
    dir.run("import bern hills.asc");
    Scene::load(&dir.path("bern")).unwrap()
}

fn middle_m(scene: &Scene) -> DVec2 {
    let Shape::Heightmap(map) = &scene.features[0].shape else { panic!("{:?}", scene.features) };
    map.at_m.into()
}

#[test]
fn a_new_world_is_fitted_to_its_first_elevation_map() {
    let dir = TestDir::new();
    let scene = mapped(&dir);
    assert_eq!(scene.sea, None);
    assert!(
        scene.ground.zones.iter().all(|zone| zone.surface.pattern == Pattern::Grass),
        "{:?}",
        scene.ground
    );
    let land = Generator::new(&scene.terrain);
    let around_m =
        (0..64).map(|step| middle_m(&scene) + DVec2::from_angle(f64::from(step)) * 6000.0);
    let heights_m: Vec<_> = around_m.map(|at_m| land.height_at(at_m.x, at_m.y)).collect();
    assert!(heights_m.iter().all(|height_m| (480.0..820.0).contains(height_m)), "{heights_m:?}");
}

#[test]
fn a_world_that_has_been_worked_on_is_fitted_only_on_request() {
    let dir = TestDir::new();
    write_map(&dir);
    for (name, flag, is_fitted) in [("a", "", false), ("b", " --fit-world", true)] {
        write_plain(&dir, name, "sea: ()");
        dir.run(&format!("import {name} hills.asc{flag}"));
        assert_eq!(Scene::load(&dir.path(name)).unwrap().sea.is_none(), is_fitted);
    }
    dir.run("new c");
    dir.run("import c hills.asc --keep-world");
    assert!(Scene::load(&dir.path("c")).unwrap().sea.is_some());
}

#[test]
fn a_track_and_a_waypoint_land_on_a_map_whose_system_has_to_be_guessed() {
    let dir = TestDir::new();
    let origin_m = middle_m(&mapped(&dir)) + DVec2::new(-500.0, 300.0);
    write_walk(&dir);
    assert_eq!(dir.run("inspect walk.gpx"), "lines   1\npoints  1\nareas   0\n");
    assert!(dir.warnings("import bern walk.gpx").contains("EPSG:21781"));
    let scene = Scene::load(&dir.path("bern")).unwrap();
    let (label, Shape::Path(line)) = (&scene.hotspots[0], &scene.features[1].shape) else {
        panic!()
    };
    assert_eq!(
        (&*label.name, &*label.text, line.kind),
        ("Observatory & park", r"Open \*daily\*", PathKind::Line)
    );
    for found_m in [label.position_m, line.points_m[0]] {
        assert!(
            DVec3::from(found_m).xz().distance(origin_m) < 3.0,
            "{found_m:?} is not at {origin_m}"
        );
    }
    assert!((line.points_m[1][2] - (origin_m.y - 991.0)).abs() < 5.0, "north is -Z: {line:?}");
}

#[test]
fn an_area_takes_its_use_from_its_tags_and_a_far_file_is_refused_with_both_places() {
    let dir = TestDir::new();
    mapped(&dir);
    let wood = |east: f64| {
        let ring = format!(
            "[[{east}, 46.95], [{0}, 46.95], [{0}, 46.955], [{east}, 46.95]]",
            east + 0.005
        );
        format!(
            r#"{{"type": "Feature", "properties": {{"landuse": "forest"}}, "geometry": {{"type": "Polygon", "coordinates": [{ring}]}}}}"#
        )
    };
    fs::write(dir.path("wood.geojson"), wood(7.44)).unwrap();
    dir.run("import bern wood.geojson");
    let scene = Scene::load(&dir.path("bern")).unwrap();
    assert_eq!(
        (scene.features[1].surface.as_deref(), &*scene.scatter[0].name),
        (Some("Forest floor"), "Woodland")
    );

    fs::write(dir.path("far.geojson"), wood(12.0)).unwrap();
    let refusal =
        String::from_utf8(dir.command("import bern far.geojson").output().unwrap().stderr).unwrap();
    assert!(
        refusal.contains("far.geojson lies at latitude 46.950 and longitude 12.000")
            && refusal.contains("7.445"),
        "{refusal}"
    );
    assert_eq!(Scene::load(&dir.path("bern")).unwrap(), scene);

    write_walk(&dir);
    assert!(!dir.command("import bern far.geojson walk.gpx").output().unwrap().status.success());
    assert_eq!(
        Scene::load(&dir.path("bern")).unwrap().hotspots.len(),
        1,
        "the other file is imported"
    );
}

#[test]
fn a_picture_is_draped_by_its_world_file_or_else_over_the_whole_map() {
    let dir = TestDir::new();
    let middle_m = middle_m(&mapped(&dir));
    for name in ["photo.png", "sketch.png"] {
        RgbImage::from_fn(100, 50, |x, y| Rgb([x as u8, 200, y as u8]))
            .save(dir.path(name))
            .unwrap();
    }
    fs::write(dir.path("photo.pgw"), "10\n0\n0\n-10\n600505\n200295\n").unwrap();
    dir.run("import bern photo.png");
    dir.run("import bern sketch.png --as drape");
    let drapes = Scene::load(&dir.path("bern")).unwrap().drapes;
    assert!(
        DVec2::from(drapes[0].at_m).distance(middle_m + DVec2::new(500.0, 250.0)) < 0.01,
        "{drapes:?}"
    );
    assert_eq!(
        (drapes[0].size_m, drapes[1].size_m, drapes[1].at_m),
        ([1000.0, 500.0], [4000.0; 2], middle_m.into())
    );
}

#[test]
fn a_picture_in_degrees_lands_on_a_map_that_names_no_system() {
    let dir = TestDir::new();
    let origin_m = middle_m(&mapped(&dir)) + DVec2::new(-500.0, 300.0);
    RgbImage::from_fn(101, 101, |x, y| Rgb([x as u8, 200, y as u8]))
        .save(dir.path("photo.png"))
        .unwrap();
    fs::write(dir.path("photo.pgw"), "0.0001\n0\n0\n-0.0001\n7.433639\n46.956083\n").unwrap();
    dir.run("import bern photo.png");
    let drape = &Scene::load(&dir.path("bern")).unwrap().drapes[0];
    assert!(
        DVec2::from(drape.at_m).distance(origin_m) < 3.0 && (drape.size_m[1] - 1123.0).abs() < 3.0,
        "{drape:?}"
    );
}

#[test]
fn the_editor_takes_a_map_and_a_track_together_and_shows_coordinates_under_the_cursor() {
    let dir = TestDir::new();
    write_map(&dir);
    write_walk(&dir);
    dir.run("new bern");
    let mut session = Session::open(&dir, "bern");
    ["walk.gpx", "hills.asc"].into_iter().for_each(|name| session.drop_file(dir.path(name)));
    session.wait_until(|session| session.scene().features.len() == 2);
    assert_eq!((session.scene().sea, session.scene().features[0].epsg), (None, Some(21781)));
    session.settle();
    session.0.event(egui::Event::PointerMoved(session.in_view(0.5, 0.5)));
    let read_out = session.wait_for("° N, 7.44");
    assert!(
        read_out.starts_with("E 600") && read_out.contains("N 200") && read_out.contains("46.95"),
        "{read_out}"
    );
}
