//! Asks which version counts, when another program has changed a scene that has unsaved edits.

use egui::{Id, Modal};
use farfield_formats::document::SCENE_FILE;

use crate::editor::document::Document;
use crate::editor::log::Log;
use crate::editor::theme::primary_button;

pub(super) fn ui(ctx: &egui::Context, document: &mut Document, log: &mut Log) {
    let modal = Modal::new(Id::unique("conflict")).show(ctx, |ui| {
        ui.set_width(400.0);
        ui.heading(format!("{SCENE_FILE} has changed"));
        ui.label(
            "Another program has changed it, and you have unsaved edits. If you load the file, \
             Undo brings your version back. If you keep yours, the next save replaces the file.",
        );
        ui.horizontal(|ui| [ui.add(primary_button("Load the file")), ui.button("Keep mine")]).inner
    });
    let [loads, keeps] = modal.inner.each_ref().map(egui::Response::clicked);
    if loads || keeps {
        document.resolve_conflict(loads, log);
    }
}
