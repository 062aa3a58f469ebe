//! One whole run of the real editor, by real events of the mouse and the keys.
#![cfg(target_os = "linux")]

use egui::{Key, Modifiers, vec2};
use farfield_formats::document::Scene;
use farfield_player::Source;

use super::window::Run;
use super::*;

const SIZE: [u32; 2] = [900, 560];

fn viewport(run: &Run) -> RgbImage {
    let (screen, view) =
        (run.window.as_ref().unwrap().picture(), run.twin.widget("Viewport").rect());
    let [x, y, width, height] =
        [view.left(), view.top(), view.width(), view.height()].map(|px| px as u32);
    image::imageops::crop_imm(&screen, x, y, width, height).to_image()
}

#[test]
#[ignore = "needs Xvfb and xdotool: run ./dev test"]
fn from_an_empty_scene_through_a_kill_to_a_published_world() {
    let dirs = [TestDir::new(), TestDir::new()];
    let [dir, twins] = &dirs;
    dirs.iter().for_each(write_model);
    let mut run = Run::start(Some(dir), twins, SIZE);
    run.click(&["Window", "Built-in file dialog", "New scene", "File", "Import…"]);
    run.choose("The file to import", dirs.each_ref().map(|dir| dir.path("box.obj")));
    run.twin.wait_for("8 triangles");
    let outline = |picture: &RgbImage| {
        picture
            .pixels()
            .filter(|Rgb([r, g, b])| *r > 250 && g.abs_diff(158) < 6 && b.abs_diff(38) < 6)
            .count()
    };
    let selected = viewport(&run);
    assert!(
        magenta_pixels(&selected) > 500 && outline(&selected) > 300,
        "{} {}",
        magenta_pixels(&selected),
        outline(&selected)
    );

    let (before, arrow) =
        (run.twin.scene().objects[0].position_m, run.twin.widget("Move along X").rect().center());
    run.drag(&[arrow, arrow + vec2(20.0, 0.0), arrow + vec2(40.0, 0.0)]);
    let moved = run.twin.scene().objects[0].position_m;
    run.click(&["Raise"]);
    run.drag(&[0.3, 0.35, 0.4].map(|across| run.twin.in_view(across, 0.75)));
    assert_eq!(outline(&viewport(&run)), 0);
    run.twin.wait_for("Autosaved");
    let has_paint = |draft: fs::DirEntry| {
        Scene::load(&draft.path().join("autosave")).is_ok_and(|scene| scene.features.len() == 1)
    };
    run.twin.wait_until(|_| {
        fs::read_dir(dir.path("data/farfield/editor/drafts")).unwrap().flatten().any(has_paint)
    });
    drop(run);

    let mut run = Run::start(Some(dir), twins, SIZE);
    run.click(&["Recover untitled"]);
    run.send("key ctrl+s");
    run.twin.press(Modifiers::COMMAND, Key::S);
    run.choose("The folder to save into", dirs.each_ref().map(|dir| dir.path("first")));
    run.click(&["Publish"]);
    let saved = Scene::load(&dir.path("first")).unwrap().objects[0].position_m;
    assert!(
        (saved[0] - moved[0]).abs() < (moved[0] - before[0]) * 0.1 && saved[1..] == before[1..],
        "{before:?} {moved:?} {saved:?}"
    );
    let world = Source::folder(dir.path("data/farfield/site/first")).manifest().unwrap();
    assert_eq!((world.modifiers.len(), world.models.len()), (1, 1));
}
