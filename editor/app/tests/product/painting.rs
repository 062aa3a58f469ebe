//! Brushes, features and heightmaps, in the editor and on the command line.

use egui::{Key, Modifiers, vec2};
use egui_kittest::kittest::Queryable;
use farfield_formats::document::Scene;
use farfield_formats::features::modifiers::{Landform, PathKind, Shape};
use farfield_world::{Generator, Grid};

use super::session::Session;
use super::*;

/// A saved scene of hills, open in the editor.
fn in_hills(dir: &TestDir) -> Session {
    dir.run("new hills --from hills");
    open(dir)
}

fn open(dir: &TestDir) -> Session {
    let mut session = Session::new(dir);
    session.click(&["Open a scene…"]);
    session.enter_path("The scene's folder, or its scene.ron", &dir.path("hills"));
    session
}

fn paint(session: &mut Session, brush: &str, down: f32) {
    session.click(&[brush]);
    session.drag(&[0.4, 0.45, 0.5, 0.55, 0.6].map(|across| session.in_view(across, down)));
}

fn names(session: &Session) -> Vec<&str> {
    session.scene().features.iter().map(|feature| feature.name.as_str()).collect()
}

fn exported(dir: &TestDir, scene: &str, region: &str, samples: u32) -> Vec<f32> {
    dir.run(&format!("export {scene} -o out.r32 --region={region} --samples {samples}"));
    fs::read(dir.path("out.r32"))
        .unwrap()
        .as_chunks()
        .0
        .iter()
        .map(|&bytes| f32::from_le_bytes(bytes))
        .collect()
}

#[test]
fn a_stroke_is_one_undo_step_and_is_saved_and_exported() {
    let dir = TestDir::new();
    let mut session = in_hills(&dir);
    let bare = session.scene().clone();
    paint(&mut session, "Raise", 0.8);
    let raised = session.scene().clone();
    paint(&mut session, "Smooth", 0.8);
    assert!(names(&session) == ["Paint 1"] && session.scene() != &raised);

    session.click(&["Edit", "Undo smooth"]);
    assert_eq!(session.scene(), &raised);
    session.click(&["Edit", "Undo raise"]);
    assert_eq!(session.scene(), &bare);
    session.click(&["Edit", "Redo raise"]);
    session.press(Modifiers::COMMAND, Key::S);

    let land = dir.bake_folder("hills").land;
    let [x, z] = land.modifiers[0].shape.file().unwrap().area.min.map(f64::round);
    let grid = Grid { origin_m: [x, z], step_m: 16.0, count: [129; 2] };
    let heights = exported(&dir, "hills", &format!("{x},{z},2048"), 129);
    assert!(heights == Generator::of(&land).sample(&grid).heights_m);
    let natural = Generator::new(&land.terrain).sample(&grid).heights_m;
    assert!(heights.iter().zip(natural).any(|(painted, natural)| painted - natural > 3.0));
}

#[test]
fn a_stamp_is_placed_moved_and_scaled_by_its_handles() {
    let dir = TestDir::new();
    let mut session = in_hills(&dir);
    session.click(&["Add", "Landform", "Volcano"]);
    session.drag(&[session.in_view(0.5, 0.75)]);
    let stamp = |session: &Session| match session.scene().features[..] {
        [farfield_formats::document::Modifier { shape: Shape::Stamp(stamp), .. }] => stamp,
        ref other => panic!("{other:?}"),
    };
    let placed = stamp(&session);
    assert_eq!(placed.kind, Landform::Volcano);

    let pull = |session: &mut Session, handle: &str| {
        let from = session.0.get_by_label(handle).rect().center();
        session.drag(&[0.0, 15.0, 30.0, 45.0].map(|step| from + vec2(step, 0.0)));
        stamp(session)
    };
    let moved = pull(&mut session, "Drag to move");
    assert!(moved.at_m != placed.at_m && moved.radius_m == placed.radius_m);
    let scaled = pull(&mut session, "Turn and scale");
    assert!(
        scaled.at_m == moved.at_m
            && (scaled.radius_m, scaled.turn_deg) != (moved.radius_m, moved.turn_deg)
    );
    for expected in [moved, placed] {
        session.press(Modifiers::COMMAND, Key::Z);
        assert_eq!(stamp(&session), expected);
    }
}

#[test]
fn layers_are_drawn_named_hidden_reordered_and_deleted() {
    let dir = TestDir::new();
    let mut session = in_hills(&dir);
    paint(&mut session, "Lower", 0.8);
    session.click(&["Add", "Ridge"]);
    for across in [0.3, 0.5, 0.7] {
        session.drag(&[session.in_view(across, 0.8)]);
    }
    session.press(Modifiers::NONE, Key::Enter);
    assert!(
        matches!(&session.scene().features[1].shape, Shape::Path(path) if path.kind == PathKind::Ridge && path.points_m.len() == 3)
    );

    paint(&mut session, "Raise", 0.7);
    assert_eq!(names(&session), ["Paint 1", "Ridge 1", "Paint 2"]);
    session.press(Modifiers::NONE, Key::Delete);

    session.click(&["Move", "Ridge 1"]);
    session.enter("Name", "Brook");
    session.click(&["Move up", "Hidden"]);
    assert!(names(&session) == ["Brook", "Paint 1"] && session.scene().features[0].hidden);
    session.press(Modifiers::NONE, Key::Delete);
    assert_eq!(names(&session), ["Paint 1"]);
}

#[test]
fn a_damaged_layer_is_named_and_survives_more_painting_and_a_save() {
    let dir = TestDir::new();
    let mut session = in_hills(&dir);
    paint(&mut session, "Raise", 0.8);
    session.press(Modifiers::COMMAND, Key::S);
    let name = session.scene().features[0].shape.file().unwrap().clone();
    let file = name.under(&dir.path("hills"));
    fs::write(&file, "cut").unwrap();
    let refusal = dir.command("check hills").output().unwrap();
    assert!(
        !refusal.status.success()
            && String::from_utf8_lossy(&refusal.stderr).contains(&name.to_string())
    );

    let mut session = open(&dir);
    assert!(session.wait_for("is damaged").contains(&name.to_string()));
    paint(&mut session, "Lower", 0.7);
    session.press(Modifiers::COMMAND, Key::S);
    let saved = Scene::load(&dir.path("hills")).unwrap();
    assert!(saved.features.len() == 2 && saved.features[0].shape.file() == Some(&name));
    assert_eq!(fs::read(file).unwrap(), b"cut");
}

#[test]
fn a_raw_file_that_could_be_read_several_ways_is_asked_about() {
    let dir = TestDir::new();
    fs::write(dir.path("level.raw"), [7; 60 * 40 * 2]).unwrap();
    let mut session = in_hills(&dir);
    let refusal = dir.command("inspect level.raw").output().unwrap();
    assert!(
        !refusal.status.success() && String::from_utf8_lossy(&refusal.stderr).contains("--width")
    );
    let report: serde_json::Value =
        serde_json::from_str(&dir.run("inspect level.raw --width 60 --sample u16 --json")).unwrap();
    assert_eq!(
        ["width", "height", "min", "max"].map(|key| report[key].as_f64().unwrap()),
        [60.0, 40.0, 1799.0, 1799.0]
    );

    fs::rename(dir.path("level.raw"), dir.path("level.r16")).unwrap();
    session.drop_file(dir.path("level.r16"));
    session.wait_for("How is this heightmap laid out?");
    session.enter("Samples a row", "60");
    session.click(&["Read it so"]);
    session.wait_for("60 × 40");
}

#[test]
fn the_painted_valley_survives_export_and_import_into_another_scene() {
    let dir = TestDir::new();
    dir.run("new valley --from valley");
    dir.run("new dunes --from dunes");
    let region = "-2000,-5000,1280";
    let before = exported(&dir, "valley", region, 129);
    dir.run("import dunes out.r32");
    let after = exported(&dir, "dunes", region, 129);
    assert!(before.iter().zip(after).all(|(before, after)| (before - after).abs() < 0.005));
}

#[test]
fn a_brush_shows_its_settings_when_it_is_picked_and_keeps_its_own_strength() {
    let mut session = in_hills(&TestDir::new());
    session.click(&["History", "Raise"]);
    session.enter("Strength", "0.9");
    session.enter("Brush radius", "77");
    let settings = |session: &mut Session, brush| {
        session.click(&["History", brush]);
        ["Strength", "Brush radius"].map(|label| session.widget(label).value().unwrap())
    };
    assert_eq!(settings(&mut session, "Erode"), ["0.4", "77 m"]);
    session.enter("Strength", "0.1");
    assert_eq!(settings(&mut session, "Raise"), ["0.9", "77 m"]);
    assert_eq!(settings(&mut session, "Erode"), ["0.1", "77 m"]);
}

#[test]
fn every_axis_of_a_paths_point_can_be_typed() {
    let mut session = in_hills(&TestDir::new());
    session.click(&["Add", "Road"]);
    for across in [0.3, 0.7] {
        session.drag(&[session.in_view(across, 0.8)]);
    }
    session.press(Modifiers::NONE, Key::Enter);
    for (axis, text) in [("X", "-120.5"), ("Y", "40"), ("Z", "300")] {
        session.enter(&format!("Point 2 {axis}"), text);
    }
    let Shape::Path(path) = &session.scene().features[0].shape else { panic!("it is no path") };
    assert_eq!(path.points_m[1], [-120.5, 40.0, 300.0]);
}

#[test]
fn water_that_is_ticked_comes_into_view_and_says_so_when_it_is_under_the_ground() {
    let dir = TestDir::new();
    let table =
        "features: [(shape: Stamp(kind: Mesa, radius_m: 9000, height_m: 300, ruggedness: 0))]";
    write_plain(&dir, "high", &format!("{table}, views: [(eye_m: (0, 200, 0), pitch_deg: -60)]"));
    let mut session = Session::open(&dir, "high");
    let level_m = |session: &Session| session.scene().sea.unwrap().level_m;
    session.click(&["Sea", "Water"]);
    let ground_m = Generator::of(&dir.bake_folder("high").land).height_at(0.0, -115.0);
    assert!((level_m(&session) - ground_m).abs() < 5.0 && !session.has("Raise it into view"));

    let ticked_m = level_m(&session);
    session.enter("Level", "20");
    session.wait_for("No water shows here");
    assert_eq!(level_m(&session), 20.0);
    session.click(&["Raise it into view"]);
    assert!((level_m(&session) - ticked_m).abs() <= 1.0 && !session.has("Raise it into view"));
}
