//! What is wrong with a scene now, each with the way to its cause.

use egui::{Align, Label, Layout, ScrollArea, Ui};

use super::action::{Action, Purpose};
use super::icons::{self, Icon};
use super::log::{Log, Problem, Severity};

pub(super) fn ui(ui: &mut Ui, problems: &[Problem], log: &mut Log, actions: &mut Vec<Action>) {
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        if problems.is_empty() && log.failures.is_empty() {
            ui.weak("Nothing is wrong with this scene.");
        }
        failures(ui, log);
        for Problem { severity, text, file } in problems {
            row(ui, *severity, text, |ui| {
                let mut offer = |label: &str, help: &str, action: Action| {
                    let name = file.as_ref().map_or(label.into(), |file| {
                        format!("{} {file}", label.trim_end_matches('…'))
                    });
                    actions.extend(
                        icons::named(ui.button(label), &name)
                            .on_hover_text(help)
                            .clicked()
                            .then_some(action),
                    );
                };
                if *severity == Severity::Error {
                    offer("Retry", "Read the files again", Action::Reload);
                }
                let Some(file) = file else { return };
                if *severity == Severity::Error {
                    offer(
                        "Relink…",
                        "Choose a file to take its place",
                        Action::Choose(Purpose::Relink(file.clone())),
                    );
                }
                offer("Show", "Select what uses this file", Action::SelectUsers(file.clone()));
            });
        }
    });
}

/// What the user asked for and did not get, the newest first.
pub(super) fn failures(ui: &mut Ui, log: &mut Log) {
    for index in (0..log.failures.len()).rev() {
        let mut is_dismissed = false;
        row(ui, Severity::Error, &log.failures[index], |ui| {
            is_dismissed = ui.button("Dismiss").clicked();
        });
        if is_dismissed {
            log.failures.remove(index);
        }
    }
}

/// `buttons` adds them from the right.
fn row(ui: &mut Ui, severity: Severity, text: &str, buttons: impl FnOnce(&mut Ui)) {
    let icon = if severity == Severity::Error { Icon::CircleX } else { Icon::TriangleAlert };
    ui.horizontal_top(|ui| {
        ui.label(icons::glyph(icon, 16.0).color(severity.colour(ui.visuals())));
        ui.with_layout(Layout::right_to_left(Align::TOP), |ui| {
            buttons(ui);
            ui.with_layout(Layout::top_down(Align::LEFT), |ui| {
                ui.add(Label::new(text).wrap().selectable(true))
            });
        });
    });
    ui.separator();
}
