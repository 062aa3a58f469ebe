//! Opens the editor's window.

use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};
use eframe::NativeOptions;
use egui::ViewportBuilder;

use super::document::Document;
use super::{Editor, Environment};

pub(crate) fn run(scene: Option<&Path>) -> Result<()> {
    let document = scene.map(Document::open).transpose()?;
    ensure!(
        farfield_player::has_display(),
        "there is no display to open the editor on. `farfield serve` shows the samples in a \
         browser, and `farfield --help` lists what else works without one"
    );
    let environment = Environment {
        program: std::env::current_exe().context("the editor cannot find its own program")?,
        site: dirs::data_dir().unwrap_or_else(std::env::temp_dir).join("farfield").join("site"),
        cache: crate::site::user_cache(),
        system_dialogs: true,
    };
    let viewport = ViewportBuilder::default()
        .with_app_id("farfield")
        .with_inner_size([1440.0, 860.0])
        .with_min_inner_size([860.0, 520.0]);
    let create: eframe::AppCreator = Box::new(|creation| {
        let mut editor = Editor::new(&creation.egui_ctx, environment);
        if let Some(document) = document {
            editor.show(&creation.egui_ctx, document);
        }
        Ok(Box::new(editor))
    });
    eframe::run_native("Farfield", NativeOptions { viewport, ..NativeOptions::default() }, create)
        .map_err(|cause| anyhow!("the editor's window did not open: {cause}"))
}
