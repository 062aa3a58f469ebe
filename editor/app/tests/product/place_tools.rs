//! Hotspots, actions, sounds and the visitors' rules in the editor, and its Play.

use egui::{Event, Key, Modifiers};
use egui_kittest::kittest::Queryable;
use farfield_formats::document::{Scene, TriggerAction};
use farfield_formats::world::CameraMode;

use super::session::Session;
use super::square::{wav, write_square};
use super::*;

fn undo(session: &mut Session) {
    session.press(Modifiers::COMMAND, Key::Z);
}

pub(crate) fn baked(dir: &TestDir, name: &str) -> Session {
    let mut session = Session::sized(dir, [1280.0, 1400.0]);
    session.drop_file(dir.path(name));
    session.wait_for("Models workspace");
    session.click(&["Models workspace"]);
    session.wait_until(|session| !session.has("Cancel bake"));
    session
}

#[test]
fn a_hotspot_is_put_on_an_object_or_the_ground_and_its_actions_follow_a_new_name() {
    let dir = TestDir::new();
    write_yard(&dir, [[0, 0]]);
    let mut session = baked(&dir, "yard");
    let before = session.scene().clone();
    for down in [0.9, 0.52] {
        session.click(&["Place a hotspot"]);
        session.drag(&[session.in_view(0.5, down)]);
    }
    let [on_ground, on_box] = &session.scene().hotspots[..] else {
        panic!("{:?}", session.scene().hotspots)
    };
    assert!(on_ground.on_ground && on_ground.position_m[2] > 5.0, "{on_ground:?}");
    assert_eq!(on_box.object.as_deref(), Some("Box 0"));

    session.enter("Name", "Label");
    session.enter("Text", "Words");
    session.click(&["Add an action on a click", "Hide an object", "Box 0"]);
    session.enter("Name", "Crate");
    let hotspot = &session.scene().hotspots[1];
    assert_eq!((hotspot.text.trim(), hotspot.object.as_deref()), ("Words", Some("Crate")));
    assert_eq!(hotspot.on_click, [TriggerAction::Hide("Crate".into())]);

    session.press(Modifiers::COMMAND, Key::S);
    assert_eq!(Scene::load(&dir.path("yard")).unwrap(), *session.scene());
    let text = fs::read_to_string(dir.path("yard/scene.ron")).unwrap();
    assert!(text.contains("version: 2") && text.contains("// The boxes"), "{text}");
    undo(&mut session);
    assert_eq!(session.scene().hotspots[1].on_click, [TriggerAction::Hide("Box 0".into())]);
    (0..6).for_each(|_| undo(&mut session));
    assert_eq!(*session.scene(), before);
}

#[test]
fn zones_sounds_boundaries_modes_and_captions_are_authored_and_undone() {
    let dir = TestDir::new();
    write_yard(&dir, [[0, 0]]);
    fs::write(dir.path("surf.wav"), wav(130)).unwrap();
    let mut session = baked(&dir, "yard");
    let before = session.scene().clone();
    session.drop_file(dir.path("surf.wav"));
    session.wait_until(|session| session.has("At a place"));
    session.click(&["At a place"]);
    assert!(session.has("Move along X"));
    session.click(&["Add a trigger zone", "Add an action on entering", "Play a sound"]);
    assert!(session.has("Move along X"));
    session.click(&[
        "Add a boundary",
        "Has a ceiling",
        "Visitors",
        "May orbit",
        "May fly",
        "May walk",
        "Starts by itself",
    ]);
    session.click(&["Box 0", "Solid", "Path", "In the tour"]);

    let scene = session.scene();
    assert!(
        scene.sounds[0].position_m.is_some() && scene.navigation.boundaries[0].ceiling_m.is_some()
    );
    assert_eq!(scene.zones[0].on_enter, [TriggerAction::PlaySound("surf".into())]);
    assert_eq!(scene.navigation.modes, [CameraMode::Walk], "one mode always stays");
    assert!(scene.tour.plays && !scene.objects[0].solid && !scene.views[1].in_tour);
    session.click(&["surf", "Remove"]);
    session.wait_for("1 problem");
    (0..12).for_each(|_| undo(&mut session));
    assert_eq!(*session.scene(), before);
}

#[test]
fn play_shows_labels_cards_and_captions_and_changes_nothing() {
    let dir = TestDir::new();
    write_square(&dir);
    let mut session = baked(&dir, "square");
    let before = session.scene().clone();
    // The outliner has the names of the hotspots too.
    session.press(Modifiers::SHIFT, Key::Space);
    session.press(Modifiers::NONE, Key::F5);
    session.wait_for("You are ");
    assert!(
        !session.has("Only from afar")
            && !session.has("Under the well's label")
            && !session.has("Wick")
    );
    session.click(&["Well <b>"]);
    session.wait_for("<img src=x onerror=alert(1)>");
    session.press(Modifiers::NONE, Key::Escape);
    assert!(session.0.query_by_label_contains("onerror").is_none() && session.has("Mute"));

    session.press(Modifiers::NONE, Key::Period);
    session.click(&["Next stop"]);
    session.wait_for("From the tower");
    session.press(Modifiers::NONE, Key::Num0);
    session.0.event(Event::PointerMoved(session.in_view(0.5, 0.5)));
    session.0.key_down(Key::W);
    session.wait_for("Welcome");
    session.0.key_up(Key::W);
    (0..2).for_each(|_| session.press(Modifiers::NONE, Key::Escape));
    assert!(!session.has("Mute") && *session.scene() == before);
}
