//! Opens the editor's window.

use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};
use eframe::{EventLoopBuilder, NativeOptions, UserEvent};
use egui::ViewportBuilder;
use farfield_formats::document::{Scene, scene_folder};

use super::action::Destination;
use super::preferences::Preferences;
use super::{Editor, Environment};

pub(crate) fn run(scene: Option<&Path>) -> Result<()> {
    // A scene that cannot be opened is the command's failure, and no window opens for it.
    scene.map(|scene| Scene::load(scene_folder(scene))).transpose()?;
    ensure!(
        farfield_player::has_display(),
        "there is no display to open the editor on. `farfield serve` shows the samples in a \
         browser, and `farfield --help` lists what else works without one"
    );
    let home = dirs::data_dir().unwrap_or_else(std::env::temp_dir).join("farfield");
    let environment = Environment {
        program: std::env::current_exe().context("the editor cannot find its own program")?,
        site: home.join("site"),
        home: home.join("editor"),
        cache: crate::site::user_cache(),
        system_dialogs: true,
    };
    let viewport = ViewportBuilder::default()
        .with_app_id("farfield")
        .with_inner_size(Preferences::load(&environment.home).window_size)
        .with_min_inner_size([860.0, 520.0]);
    let create: eframe::AppCreator = Box::new(|creation| {
        let mut editor = Editor::new(&creation.egui_ctx, environment);
        editor.leaving = scene.map(|scene| Destination::Scene(scene.into()));
        Ok(Box::new(editor))
    });
    let event_loop_builder = Some(Box::new(leave_quitting_to_the_editor) as _);
    let options = NativeOptions { viewport, event_loop_builder, ..NativeOptions::default() };
    eframe::run_native("Farfield", options, create)
        .map_err(|cause| anyhow!("the editor's window did not open: {cause}"))
}

/// On macOS, the default menu takes Cmd+Q and ends the program without asking the window to close, so unsaved work would
/// get no question. Without that menu the keys reach the editor's own Quit.
#[cfg_attr(not(target_os = "macos"), expect(unused_variables, reason = "only macOS has that menu"))]
fn leave_quitting_to_the_editor(events: &mut EventLoopBuilder<UserEvent>) {
    #[cfg(target_os = "macos")]
    winit::platform::macos::EventLoopBuilderExtMacOS::with_default_menu(events, false);
}
