//! The selection, tools, drags and background work stay with their entity when its list changes.

use egui::{Event, Key, Modifiers, vec2};
use egui_kittest::kittest::Queryable;
use farfield_formats::document::Scene;
use farfield_formats::features::modifiers::Shape;

use super::session::{Session, drag_events};
use super::*;

/// `yard` with three boxes, and three of each of several other kinds.
fn in_yard(dir: &TestDir) -> Session {
    write_yard(dir, [[-8, 0], [0, 0], [8, 0]]);
    let lists = r#"(version: 1,
        terrain: (layers: [(name: "Low", height_m: 0), (name: "Mid", height_m: 0), (name: "High", height_m: 0)]),
        skies: [(name: "Dawn"), (name: "Noon"), (name: "Dusk")],
        materials: [(name: "Clay"), (name: "Slate"), (name: "Tar")],
        features: [(name: "Under", shape: Paint(None)), (name: "Over", shape: Paint(None))],"#;
    let lists = Scene::parse(&format!("{lists})"), "lists".as_ref()).unwrap();
    let mut scene = Scene::load(&dir.path("yard")).unwrap();
    (scene.terrain, scene.skies) = (lists.terrain, lists.skies);
    (scene.materials, scene.features) = (lists.materials, lists.features);
    scene.save(&dir.path("yard")).unwrap();
    Session::open(dir, "yard")
}

/// Changes the file as another program would, and waits until the editor has followed.
fn change_outside(dir: &TestDir, session: &mut Session, change: impl FnOnce(&mut Scene)) {
    let mut scene = Scene::load(&dir.path("yard")).unwrap();
    change(&mut scene);
    scene.save(&dir.path("yard")).unwrap();
    session.wait_until(|session| *session.scene() == scene);
    session.0.run_steps(3);
}

/// The name in the inspector.
fn selected(session: &Session) -> String {
    session.0.get_by_label("Name").value().unwrap()
}

fn undo(session: &mut Session) {
    session.press(Modifiers::COMMAND, Key::Z);
}

fn redo(session: &mut Session) {
    session.press(Modifiers::COMMAND, Key::Y);
}

#[test]
fn the_selection_stays_when_an_earlier_entity_comes_back_and_goes_again() {
    let dir = TestDir::new();
    let mut session = in_yard(&dir);
    for (earlier, kept) in [("Low", "Mid"), ("Dawn", "Noon"), ("Clay", "Slate"), ("Under", "Over")]
    {
        session.click(&[earlier, "Remove", kept]);
        undo(&mut session);
        assert!(session.has(earlier) && selected(&session) == kept, "{kept}");
        redo(&mut session);
        assert!(!session.has(earlier) && selected(&session) == kept, "{kept}");
    }
}

#[test]
fn the_selection_follows_its_entity_through_a_reordering_and_its_undo() {
    let dir = TestDir::new();
    let mut session = in_yard(&dir);
    for (name, button) in [
        ("Mid", "Move up"),
        ("Under", "Move down"),
        ("Path", "Start here"),
        ("Dusk", "Start with this sky"),
    ] {
        let before = session.scene().clone();
        session.click(&[name]);
        session.0.get_by_label(button).click_accesskit();
        session.0.run_steps(4);
        assert!(*session.scene() != before && selected(&session) == name, "{name}");
        undo(&mut session);
        assert!(*session.scene() == before && selected(&session) == name, "{name}");
    }
}

#[test]
fn a_removed_entity_gives_way_to_its_successor_and_the_last_to_its_parent() {
    let dir = TestDir::new();
    let mut session = in_yard(&dir);
    session.click(&["Mid", "Remove"]);
    assert_eq!(selected(&session), "High");
    session.click(&["Remove"]);
    assert!(session.has("New seed"));
}

#[test]
fn undoing_a_removal_selects_what_comes_back() {
    let dir = TestDir::new();
    let mut session = in_yard(&dir);
    for name in ["Low", "Dawn", "Clay", "Under", "Box 1"] {
        session.click(&[name]);
        session.press(Modifiers::NONE, Key::Delete);
        assert!(!session.has(name), "{name}");
        undo(&mut session);
        assert_eq!(selected(&session), name);
    }
    session.click(&["Low", "Remove", "Remove"]);
    for name in ["Mid", "Low"] {
        undo(&mut session);
        assert_eq!(selected(&session), name);
    }
}

#[test]
fn clicks_and_keys_that_fall_within_one_slow_frame_act_in_their_order() {
    let dir = TestDir::new();
    let mut session = in_yard(&dir);
    session.click(&["Box 2"]);
    let mut events = drag_events(Modifiers::NONE, &[session.widget("Box 1").rect().center()]);
    for (modifiers, key) in [(Modifiers::NONE, Key::H), (Modifiers::COMMAND, Key::D)] {
        let event =
            |pressed| Event::Key { key, physical_key: None, pressed, repeat: false, modifiers };
        events.extend([true, false].map(event));
    }
    session.0.input_mut().events.extend(events);
    session.0.run_steps(6);
    let hidden: Vec<_> = session.scene().objects.iter().map(|object| object.hidden).collect();
    assert_eq!(hidden, [false, true, true, false]);
}

#[test]
fn the_viewport_keeps_its_sky_when_the_skies_are_reordered() {
    let dir = TestDir::new();
    let mut session = in_yard(&dir);
    session.click(&["Noon", "Sea"]);
    change_outside(&dir, &mut session, |scene| scene.skies.rotate_right(1));
    session.click(&["Save this view"]);
    assert_eq!(session.scene().views[2].sky.as_deref(), Some("Noon"));
}

#[test]
fn the_selection_outlasts_changes_from_outside() {
    let dir = TestDir::new();
    let mut session = in_yard(&dir);
    session.command("select Box 1");
    change_outside(&dir, &mut session, |scene| {
        scene.objects.remove(0);
        scene.objects[0].scale = 5.0;
    });
    assert_eq!(selected(&session), "Box 1");
    undo(&mut session);
    assert!(session.scene().objects.len() == 3 && selected(&session) == "Box 1");
    redo(&mut session);
    change_outside(&dir, &mut session, |scene| scene.objects.reverse());
    assert_eq!(selected(&session), "Box 1");
    change_outside(&dir, &mut session, |scene| scene.objects[1].name = "Well".into());
    assert_eq!(selected(&session), "Well");

    session.press(Modifiers::COMMAND, Key::A);
    change_outside(&dir, &mut session, |scene| {
        let shed =
            farfield_formats::document::Object { name: "Shed".into(), ..scene.objects[0].clone() };
        scene.objects.insert(0, shed);
    });
    session.press(Modifiers::NONE, Key::Delete);
    assert!(matches!(&session.scene().objects[..], [only] if only.name == "Shed"));
}

#[test]
fn a_drag_keeps_its_object_when_an_earlier_one_is_removed_from_outside() {
    let dir = TestDir::new();
    let mut session = in_yard(&dir);
    session.command("select Box 1");
    session.wait_for("Move along Y");
    let from = session.widget("Move along Y").rect().center();
    session.0.hover_at(from);
    session.0.drag_at(from);
    session.0.hover_at(from - vec2(0.0, 10.0));
    session.0.run_steps(3);
    // With unsaved edits, the editor would ask before it follows the file. Ctrl is not held for
    // this save, since that would snap the drag.
    let modifiers = Modifiers::COMMAND;
    session.0.event(Event::Key {
        key: Key::S,
        physical_key: None,
        pressed: true,
        repeat: false,
        modifiers,
    });
    session.wait_for("Saved ");
    let halfway_m = session.scene().objects[1].position_m[1];
    change_outside(&dir, &mut session, |scene| drop(scene.objects.remove(0)));
    session.0.hover_at(from - vec2(0.0, 40.0));
    session.0.run_steps(3);
    session.0.drop_at(from - vec2(0.0, 40.0));
    session.0.run_steps(3);
    let raised = session
        .scene()
        .objects
        .iter()
        .map(|object| (object.name.as_str(), object.position_m[1] > halfway_m));
    assert_eq!(raised.collect::<Vec<_>>(), [("Box 1", true), ("Box 2", false)]);
}

#[test]
fn a_stroke_ends_in_the_layer_that_it_began_in() {
    let dir = TestDir::new();
    let mut session = in_yard(&dir);
    session.click(&["Under", "Raise"]);
    let at = session.in_view(0.5, 0.8);
    session.0.hover_at(at);
    session.0.drag_at(at);
    session.0.run_steps(3);
    change_outside(&dir, &mut session, |scene| scene.features.reverse());
    session.0.drop_at(at);
    session.0.run_steps(4);
    let painted = session
        .scene()
        .features
        .iter()
        .map(|layer| (layer.name.as_str(), layer.shape != Shape::Paint(None)));
    assert_eq!(painted.collect::<Vec<_>>(), [("Over", false), ("Under", true)]);
}

#[test]
fn a_picture_goes_to_the_material_that_asked_for_it() {
    let dir = TestDir::new();
    let mut session = in_yard(&dir);
    session.click(&["Slate"]);
    session.0.get_by_label("Colour map").click_accesskit();
    session.wait_for("Choose a picture");
    change_outside(&dir, &mut session, |scene| drop(scene.materials.remove(0)));
    session.enter_path("The picture's file", &dir.path("paint.png"));
    session.wait_for("is the colour map of Slate");
}

#[test]
fn the_folded_sections_of_release_1_preferences_are_kept() {
    let (dir, file) = (TestDir::new(), "home/preferences.ron");
    in_yard(&dir).click(&["Fold Materials"]);
    let text = fs::read_to_string(dir.path(file)).unwrap();
    assert!(text.contains(r#"folded:["Materials"]"#), "{text}");
    fs::write(dir.path(file), text.replace(r#"folded:["Materials"]"#, "folded:[Skies,Views]"))
        .unwrap();
    let session = Session::open(&dir, "yard");
    assert!(
        ["Unfold Skies", "Unfold Views", "Fold Materials"].iter().all(|label| session.has(label))
    );
}
