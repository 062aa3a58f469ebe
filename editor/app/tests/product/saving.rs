//! What the designer and other programs do while a save is under way.

use egui::{Key, Modifiers, ViewportCommand, ViewportEvent, ViewportId};
use farfield_formats::document::{Scene, SceneLock};

use super::session::Session;
use super::*;

/// An editor with the seed 5, whose save of that lasts until the lock is dropped.
fn stuck_saving(dir: &TestDir) -> (Session, SceneLock) {
    write_yard(dir, [[0, 0]]);
    let mut session = Session::open(dir, "yard");
    session.enter("Seed", "5");
    let lock = SceneLock::acquire(&dir.path("yard")).unwrap();
    press(&mut session, Modifiers::COMMAND, Key::S);
    assert!(session.has("Saving…") && session.has("yard (edited)"));
    (session, lock)
}

/// Unlike the session's own, these do not wait for the save.
fn press(session: &mut Session, modifiers: Modifiers, key: Key) {
    session.0.key_press_modifiers(modifiers, key);
    session.0.run_steps(4);
}

fn click(session: &mut Session, label: &str) {
    session.widget(label).click();
    session.0.run_steps(4);
}

fn saved(dir: &TestDir) -> Scene {
    Scene::load(&dir.path("yard")).unwrap()
}

#[test]
fn an_edit_during_a_save_stays_unsaved_and_is_no_conflict() {
    let dir = TestDir::new();
    let (mut session, lock) = stuck_saving(&dir);
    click(&mut session, "New seed");
    let edited = session.scene().clone();
    drop(lock);
    session.wait_for("Saved ");
    assert!(saved(&dir).terrain.seed == 5 && session.has("yard (edited)"));

    // By now the editor has heard of its own file.
    std::thread::sleep(std::time::Duration::from_millis(400));
    session.wait_for("Autosaved");
    assert!(session.scene() == &edited && !session.has("Keep mine"));
    session.press(Modifiers::COMMAND, Key::Z);
    assert!(session.scene().terrain.seed == 5 && session.has("yard"));
}

#[test]
fn a_second_save_follows_the_first() {
    let dir = TestDir::new();
    let (mut session, lock) = stuck_saving(&dir);
    click(&mut session, "New seed");
    press(&mut session, Modifiers::COMMAND, Key::S);
    drop(lock);
    session.settle();
    assert!(
        &saved(&dir) == session.scene() && session.scene().terrain.seed != 5 && session.has("yard")
    );
}

#[test]
fn closing_waits_for_the_save_and_then_asks_only_if_the_scene_differs_from_the_file() {
    for undoes in [false, true] {
        let dir = TestDir::new();
        let (mut session, lock) = stuck_saving(&dir);
        if undoes {
            press(&mut session, Modifiers::COMMAND, Key::Z);
        }
        let root = session.0.input_mut().viewports.entry(ViewportId::ROOT).or_default();
        root.events.push(ViewportEvent::Close);
        session.0.step();
        let commands = &session.0.output().viewport_output[&ViewportId::ROOT].commands;
        assert!(commands.contains(&ViewportCommand::CancelClose));
        session.0.run_steps(4);
        assert!(session.0.state().scene().is_some() && !session.has("Save changes"));
        drop(lock);
        session.settle();
        assert_eq!(saved(&dir).terrain.seed, 5);
        assert_eq!([session.0.state().scene().is_some(), session.has("Save changes")], [undoes; 2]);
    }
}

#[test]
fn an_exit_that_cannot_be_put_off_finishes_the_save_and_keeps_later_edits_as_a_draft() {
    let dir = TestDir::new();
    let (mut session, lock) = stuck_saving(&dir);
    click(&mut session, "New seed");
    let edited = session.scene().clone();
    drop(lock);
    eframe::App::on_exit(session.0.state_mut(), None);
    assert_eq!(saved(&dir).terrain.seed, 5);
    let mut session = Session::open(&dir, "yard");
    session.click(&["Recover yard"]);
    assert_eq!(session.scene(), &edited);
}

#[test]
fn a_change_by_another_program_during_a_save_is_asked_about_and_not_overwritten() {
    let dir = TestDir::new();
    let (mut session, lock) = stuck_saving(&dir);
    let file = dir.path("yard/scene.ron");
    let theirs = fs::read_to_string(&file).unwrap().replace("Box 0", "Shed");
    fs::write(&file, &theirs).unwrap();
    drop(lock);
    session.wait_for("scene.ron has changed");
    assert_eq!(fs::read_to_string(&file).unwrap(), theirs);
}

#[test]
fn a_file_that_is_dropped_during_save_as_is_imported_into_the_new_folder() {
    let dir = TestDir::new();
    write_model(&dir);
    let mut session = Session::new(&dir);
    session.click(&["New scene", "File", "Save"]);
    let lock = SceneLock::acquire(&dir.path("kept")).unwrap();
    session.type_into("The folder to save into", dir.path("kept").to_str().unwrap());
    press(&mut session, Modifiers::NONE, Key::Enter);
    session.drop_file(dir.path("box.obj"));
    session.0.run_steps(20);
    assert!(session.has("Saving…") && session.scene().objects.is_empty());
    drop(lock);
    session.wait_for("Placed box");
    assert!(session.scene().objects[0].model.under(&dir.path("kept")).is_file());
}
