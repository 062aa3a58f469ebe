//! Work is never lost.

use std::time::Duration;

use egui::{Key, Modifiers, ViewportCommand, ViewportEvent, ViewportId};
use farfield_formats::document::Scene;

use super::session::Session;
use super::*;

const FILE: &str = "yard/scene.ron";

fn in_yard(dir: &TestDir) -> Session {
    write_yard(dir, [[0, 0], [8, 0]]);
    Session::open(dir, "yard")
}

fn text(dir: &TestDir) -> String {
    fs::read_to_string(dir.path(FILE)).unwrap()
}

fn edit_by_hand(dir: &TestDir, from: &str, to: &str) {
    assert!(text(dir).contains(from));
    fs::write(dir.path(FILE), text(dir).replacen(from, to, 1)).unwrap();
}

fn paint(session: &mut Session) {
    session.click(&["Raise"]);
    session.drag(&[0.4, 0.45, 0.5].map(|across| session.in_view(across, 0.8)));
}

#[test]
fn the_history_goes_to_any_step_and_the_mark_clears_at_the_saved_one() {
    let dir = TestDir::new();
    let mut session = in_yard(&dir);
    session.enter("Seed", "5");
    session.press(Modifiers::COMMAND, Key::S);
    session.enter("Seed", "6");
    session.click(&["Save this view", "History"]);
    for (step, seed, caption) in [
        ("0: As opened", 1, "yard (edited)"),
        ("3: Save this view", 6, "yard (edited)"),
        ("1: Seed", 5, "yard"),
    ] {
        session.click(&[&format!("Step {step}")]);
        assert!(session.scene().terrain.seed == seed && session.has(caption), "{step}");
    }
}

#[test]
fn closing_the_window_asks_first() {
    let dir = TestDir::new();
    let mut session = in_yard(&dir);
    session.enter("Seed", "5");
    let close = |session: &mut Session| {
        session
            .0
            .input_mut()
            .viewports
            .entry(ViewportId::ROOT)
            .or_default()
            .events
            .push(ViewportEvent::Close);
        session.0.step();
        let is_cancelled = session.0.output().viewport_output[&ViewportId::ROOT]
            .commands
            .contains(&ViewportCommand::CancelClose);
        session.0.run_steps(3);
        is_cancelled
    };
    assert!(close(&mut session));
    session.click(&["Keep editing"]);
    assert!(close(&mut session));
    session.click(&["Save changes"]);
    assert!(session.0.state().scene().is_none() && text(&dir).contains("seed: 5"));
    assert_eq!(fs::read_dir(dir.path("home/drafts")).unwrap().count(), 0);
}

#[test]
fn a_scene_that_was_never_saved_is_recovered_with_its_paint_and_its_imports() {
    let dir = TestDir::new();
    write_model(&dir);
    let mut session = Session::new(&dir);
    session.click(&["New scene"]);
    paint(&mut session);
    session.drop_file(dir.path("box.obj"));
    session.wait_for("Placed box");
    session.wait_for("Autosaved");
    assert!(!Session::new(&dir).has("Recover untitled"), "it is the work of an editor that lives");
    let work = session.scene().clone();
    // It is given no chance to close.
    drop(session);

    let mut session = Session::new(&dir);
    session.click(&["Recover untitled"]);
    assert!(session.scene() == &work && session.has("untitled (edited)"));
    session.press(Modifiers::COMMAND, Key::S);
    session.enter_path("The folder to save into", &dir.path("kept"));
    let world = dir.bake_folder("kept").manifest;
    assert_eq!((world.modifiers.len(), world.models.len(), world.textures.len()), (1, 1, 1));
    drop(session);
    assert!(!Session::new(&dir).has("Recover untitled"));
}

#[test]
fn a_scene_offers_its_unsaved_work_when_it_is_opened_until_that_is_discarded() {
    let dir = TestDir::new();
    let mut session = in_yard(&dir);
    session.enter("Seed", "77");
    session.wait_for("Autosaved");
    drop(session);

    let mut session = Session::open(&dir, "yard");
    session.click(&["Recover yard"]);
    assert_eq!(session.scene().terrain.seed, 77);
    session.press(Modifiers::COMMAND, Key::Z);
    assert!(session.has("yard") && !text(&dir).contains("77"));
    session.press(Modifiers::COMMAND, Key::Y);
    session.wait_for("Autosaved");
    drop(session);

    Session::open(&dir, "yard").click(&["Discard it"]);
    assert!(!Session::open(&dir, "yard").has("Recover yard"));
}

#[test]
#[cfg(unix)]
fn a_read_only_folder_or_file_leaves_the_old_scene_whole_and_says_so() {
    use std::os::unix::fs::PermissionsExt;
    let dir = TestDir::new();
    let mut session = in_yard(&dir);
    let before = text(&dir);
    session.enter("Seed", "5");
    for (name, cause) in [("yard", "its folder is read-only"), (FILE, "it is read-only")] {
        fs::set_permissions(dir.path(name), PermissionsExt::from_mode(0o555)).unwrap();
        session.click(&["File", "New", "Save changes"]);
        assert!(session.wait_for(cause).contains("what was saved before is whole"));
        assert!(text(&dir) == before && session.has("yard (edited)"));
        fs::set_permissions(dir.path(name), PermissionsExt::from_mode(0o755)).unwrap();
    }
    session.press(Modifiers::COMMAND, Key::S);
    assert!(text(&dir).contains("seed: 5") && session.has("No problems"));
}

#[test]
#[cfg(unix)]
fn a_disk_that_fills_during_a_save_leaves_the_old_scene_whole_and_says_so() {
    let dir = TestDir::new();
    write_yard(&dir, (0..200).map(|x| [x, 0]));
    let before = text(&dir);
    // With its signal ignored, a limit on a file's size fails a write halfway, as a full disk does.
    let script = format!(
        "trap '' XFSZ; ulimit -f 8; exec '{}' import yard yard/assets/box.obj",
        support::FARFIELD
    );
    let mut shell = std::process::Command::new("sh");
    let output = shell
        .args(["-c", &script])
        .current_dir(dir.path(""))
        .env("XDG_CACHE_HOME", dir.path("cache"))
        .output()
        .unwrap();
    let report = String::from_utf8_lossy(&output.stderr);
    assert!(!output.status.success() && report.contains("scene.ron: File too large"), "{report}");
    assert_eq!((text(&dir), fs::read_dir(dir.path("yard")).unwrap().count()), (before, 2));
}

#[test]
fn a_change_from_outside_reloads_or_asks_and_saving_keeps_what_was_typed() {
    let dir = TestDir::new();
    let mut session = in_yard(&dir);
    edit_by_hand(&dir, "Box 0", "Shed");
    session.wait_for("Shed");
    assert!(session.has("yard"));

    session.enter("Seed", "5");
    edit_by_hand(&dir, "Shed", "Barn");
    session.wait_for("scene.ron has changed");
    session.click(&["Load the file"]);
    assert!(session.has("Barn") && session.has("yard") && session.scene().terrain.seed == 1);
    session.press(Modifiers::COMMAND, Key::Z);
    assert!(
        session.has("Shed") && session.has("yard (edited)") && session.scene().terrain.seed == 5
    );

    // Saved before the change has been heard of.
    edit_by_hand(&dir, "Barn", "Mill");
    let theirs = text(&dir);
    session.press(Modifiers::COMMAND, Key::S);
    assert_eq!(text(&dir), theirs);
    session.click(&["Keep mine"]);
    edit_by_hand(&dir, "// The boxes", "// My boxes");
    session.press(Modifiers::COMMAND, Key::S);
    let expected = theirs
        .replace("Mill", "Shed")
        .replace("The boxes", "My boxes")
        .replace("(layers:", "(seed: 5, layers:");
    assert_eq!(text(&dir), expected);
}

#[test]
fn a_file_that_is_broken_from_outside_is_a_problem_and_is_kept_when_saved_over() {
    let dir = TestDir::new();
    let mut session = in_yard(&dir);
    let scene = session.scene().clone();
    edit_by_hand(&dir, "scale: 4", "scael: 4");
    assert!(session.wait_for("did you mean `scale`?").contains("scene.ron:4:"));
    assert!(session.scene() == &scene && session.has("1 problem"));
    let broken = text(&dir);
    session.press(Modifiers::COMMAND, Key::S);
    assert_eq!(fs::read_to_string(dir.path("yard/scene.ron.1.bak")).unwrap(), broken);
    assert!(text(&dir) == broken.replace("scael", "scale") && session.has("No problems"));
}

#[test]
fn a_missing_model_has_a_stand_in_outlasts_a_save_and_is_relinked() {
    let dir = TestDir::new();
    write_yard(&dir, [[0, 0], [8, 0]]);
    fs::remove_file(dir.path("yard/assets/box.obj")).unwrap();
    let mut session = Session::open(&dir, "yard");
    session.wait_for("1 problem");
    session.click(&["Show assets/box.obj"]);
    assert!(
        session.has("2 objects") && session.has("Move along Y"),
        "only what is drawn has a gizmo"
    );

    session.enter("Position Y", "3");
    session.click(&["File", "Save as…"]);
    session.enter_path("The folder to save into", &dir.path("copy"));
    assert_eq!(&Scene::load(&dir.path("copy")).unwrap(), session.scene());
    session.click(&["Publish"]);
    session.wait_for("2 problems");

    session.click(&["Dismiss", "Relink assets/box.obj"]);
    session.enter_path("The file to use instead", &dir.path("box.obj"));
    session.wait_for("8 triangles");
    assert!(
        session
            .scene()
            .objects
            .iter()
            .all(|object| object.model.to_string() == "assets/box/box.obj")
    );
    assert!(session.has("No problems"));
}

#[test]
fn missing_pictures_and_paint_lead_to_what_uses_them_and_are_relinked() {
    let dir = TestDir::new();
    let mut session = in_yard(&dir);
    paint(&mut session);
    session.press(Modifiers::COMMAND, Key::S);
    let layer = session.scene().features[0].shape.file().unwrap().clone();
    drop(session);
    fs::rename(layer.under(&dir.path("yard")), dir.path("found.ffp")).unwrap();
    edit_by_hand(
        &dir,
        "// The boxes",
        r#"materials: [(name: "Wall", maps: (colour: "gone.png"))],"#,
    );

    let mut session = Session::open(&dir, "yard");
    session.wait_for("2 problems");
    session.click(&["Show gone.png"]);
    assert!(session.has("Colour map"));
    session.click(&["Relink gone.png"]);
    session.enter_path("The file to use instead", &dir.path("paint.png"));
    session.wait_for("1 problem");
    session.click(&[&format!("Relink {layer}")]);
    session.enter_path("The file to use instead", &dir.path("found.ffp"));
    session.wait_for("No problems");
    session.press(Modifiers::COMMAND, Key::S);
    assert_eq!(dir.bake_folder("yard").manifest.modifiers.len(), 1);
}

/// A model that takes a second or so to bake.
fn write_heavy_model(file: &std::path::Path) {
    const SIDE: u32 = 400;
    let vertex = |at: u32| {
        format!("v {} {} {}\n", at % SIDE, at.wrapping_mul(2_654_435_761) >> 30, at / SIDE)
    };
    let face = |at: u32| format!("f {} {} {} {}\n", at + 1, at + SIDE + 1, at + SIDE + 2, at + 2);
    let faces = (0..SIDE * (SIDE - 1)).filter(|at| at % SIDE < SIDE - 1).map(face);
    fs::write(file, (0..SIDE * SIDE).map(vertex).chain(faces).collect::<String>()).unwrap();
}

#[test]
fn importing_baking_and_publishing_show_their_progress_and_are_cancelled() {
    let dir = TestDir::new();
    write_heavy_model(&dir.path("heavy.obj"));
    let mut session = in_yard(&dir);
    session.drop_file(dir.path("heavy.obj"));
    assert!(session.wait_for("Importing heavy.obj").ends_with('%'));
    session.click(&["Cancel import"]);

    fs::copy(dir.path("heavy.obj"), dir.path("yard/heavy.obj")).unwrap();
    edit_by_hand(&dir, "assets/box.obj", "heavy.obj");
    session.wait_for("Baking heavy.obj");
    session.click(&["Cancel bake", "Publish"]);
    session.wait_for("Publishing: ");
    session.click(&["Cancel publish", "1 problem", "Retry heavy.obj"]);
    session.wait_for("No problems");

    // By now the work that was cancelled would have ended too.
    std::thread::sleep(Duration::from_millis(500));
    session.0.run_steps(3);
    assert_eq!(session.scene().objects.len(), 2);
    assert!(!dir.path("yard/assets/heavy").exists() && !dir.path("site/yard/index.html").exists());
}
