//! Lakes, rivers and drainage in the editor.

use egui::{Key, Modifiers, vec2};
use farfield_formats::document::{Crossing, Scene};
use farfield_formats::features::modifiers::Shape;
use farfield_formats::world::CameraMode;

use super::session::Session;
use super::*;

/// The camera looks down from the south.
fn open_plain(dir: &TestDir, fields: &str) -> Session {
    write_plain(
        dir,
        "plain",
        &format!("views: [(eye_m: (0, 500, 300), pitch_deg: -60)], {fields}"),
    );
    Session::open(dir, "plain")
}

fn pull(session: &mut Session, handle: &str, by: [f32; 2]) {
    let from = session.widget(handle).rect().center();
    session.drag(&[0.0, 0.25, 0.5, 0.75, 1.0].map(|share| from + vec2(by[0], by[1]) * share));
}

#[test]
fn one_click_fills_a_hollow_and_its_level_is_dragged_no_higher_than_where_it_spills() {
    let dir = TestDir::new();
    let mut session =
        open_plain(&dir, "features: [(shape: Stamp(kind: Crater, radius_m: 150, height_m: 40))]");
    session.click(&["Add", "Lake"]);
    session.drag(&[session.in_view(0.52, 0.5)]);
    let level_m = |session: &Session| session.scene().lakes[0].level_m.unwrap();
    let full_m = level_m(&session);
    assert!(
        session.scene().lakes[0].outline_m.is_empty()
            && session.wait_for("Spills here at").ends_with(" m")
    );
    pull(&mut session, "Drag to set the level", [0.0, 40.0]);
    assert!(level_m(&session) < full_m - 1.0);
    pull(&mut session, "Drag to set the level", [0.0, -120.0]);
    assert!((level_m(&session) - full_m).abs() < 0.5, "{} and {full_m}", level_m(&session));
    session.click(&["Edit", "Undo level"]);
    assert!(level_m(&session) < full_m - 1.0);
}

#[test]
fn a_river_is_drawn_into_a_dug_lake_and_a_road_over_it_gets_a_bridge() {
    let dir = TestDir::new();
    let mut session = open_plain(&dir, "");
    let draw = |session: &mut Session, what, points: &[[f32; 2]]| {
        session.click(&["Add", what]);
        points.iter().for_each(|&[across, down]| session.drag(&[session.in_view(across, down)]));
        session.press(Modifiers::NONE, Key::Enter);
    };
    draw(&mut session, "Lake", &[[0.75, 0.5]]);
    draw(&mut session, "River", &[[0.2, 0.5], [0.45, 0.5]]);
    session.wait_for("It soaks away");
    let gap = session.in_view(0.75, 0.5) - session.in_view(0.45, 0.5);
    pull(&mut session, "Point 2", gap.into());
    session.wait_for("It runs from its higher end");
    session.enter("Width", "20");
    draw(&mut session, "Road", &[[0.4, 0.3], [0.4, 0.7]]);
    session.press(Modifiers::COMMAND, Key::S);
    session.wait_until(|_| {
        Scene::load(&dir.path("plain")).is_ok_and(|scene| !scene.features.is_empty())
    });
    assert!(fs::read_to_string(dir.path("plain/scene.ron")).unwrap().contains("version: 2"));
    let (saved, baked) = (Scene::load(&dir.path("plain")).unwrap(), dir.bake_folder("plain"));
    assert_eq!((saved.features[0].crossing, saved.rivers[0].width_m), (Some(Crossing::Auto), 20.0));
    assert_eq!((baked.manifest.fresh_water.drawn.len(), baked.manifest.models.len()), (2, 1));
}

#[test]
fn a_point_that_is_dragged_from_the_water_onto_land_does_not_jump() {
    let deep = "(shape: Area(points_m: [(-900, -900), (-50, -900), (-50, 900), (-900, 900)], level_m: -72))";
    for (pinned, y, expected) in [(true, -3, 0.0), (false, 69, 0.0), (true, -70, 2.0)] {
        let ridge = format!(
            "(name: \"Spit\", pinned: {pinned}, shape: Path(kind: Ridge, points_m: [(-120, {y}, 0), (-120, {y}, -100)], width_m: 2))"
        );
        let dir = TestDir::new();
        let mut session =
            open_plain(&dir, &format!("sea: (level_m: -3), features: [{deep}, {ridge}]"));
        session.click(&["Spit"]);
        let across = session.in_view(0.7, 0.5).x - session.widget("Point 1").rect().center().x;
        let from = session.widget("Point 1").rect().center();
        session.drag(&[from, from + vec2(8.0, 0.0), from + vec2(across, 0.0)]);
        let Shape::Path(path) = &session.scene().features[1].shape else { panic!("it is a path") };
        assert!(
            path.points_m[0][0] > 0.0 && (path.points_m[0][1] - expected).abs() < 0.02,
            "{pinned} {y}: {path:?}"
        );
    }
}

#[test]
fn a_painted_river_is_upgraded_only_when_asked() {
    let dir = TestDir::new();
    let mut session = Session::in_valley(&dir);
    let old = session.scene().clone();
    session.click(&["River", "Upgrade this river"]);
    let (new, river) = (session.scene(), &session.scene().rivers[0]);
    assert_eq!(
        (new.features.len(), river.name.as_str(), river.width_m, river.points_m[0]),
        (2, "River", 34.0, [-420.0, -2420.0])
    );
    session.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(session.scene(), &old);
    session.click(&["Tools", "Upgrade painted rivers"]);
    assert_eq!(session.scene().rivers.len(), 1);
}

#[test]
fn drainage_is_switched_on_and_a_generated_river_is_taken_over() {
    let dir = TestDir::new();
    dir.run("new highlands --from highlands");
    let mut scene = Scene::load(&dir.path("highlands")).unwrap();
    let drainage = scene.drainage.take().unwrap();
    // It looks straight down on the river.
    scene.views.retain(|view| view.name == "bank");
    (scene.views[0].eye_m[1], scene.views[0].pitch_deg, scene.views[0].mode) =
        (900.0, -89.0, CameraMode::Fly);
    scene.save(&dir.path("highlands")).unwrap();
    let mut session = Session::open(&dir, "highlands");
    session.click(&["Drainage", "Rivers from the seed"]);
    session.enter("Wetness", &drainage.wetness.to_string());
    session.enter("River size", &drainage.river_size.to_string());
    assert_eq!(session.scene().drainage, Some(drainage));
    session.click(&["Take over a river"]);
    session.drag(&[session.in_view(0.5, 0.5)]);
    let taken = session.scene().rivers.last().unwrap();
    assert!(taken.takes_over && taken.points_m.len() > 20, "{taken:?}");
}

#[test]
fn a_world_with_drainage_is_not_made_round() {
    let dir = TestDir::new();
    let mut session = open_plain(&dir, "drainage: ()");
    session.click(&["Planet", "Round world"]);
    session.wait_for("works only in a flat world");
    assert!(session.scene().planet.is_none());
}
