//! The bar at the bottom: problems, the latest message, and the work in the background.

use egui::{Align, Button, Label, Layout, ProgressBar, Ui};

use super::action::{Action, WindowAction};
use super::icons::{self, Icon};
use super::log::{Log, Severity};
use super::panes::Pane;
use super::project::Project;
use super::task::Activity;

pub(super) fn ui(
    ui: &mut Ui,
    project: &Project,
    publishing: Option<Activity>,
    log: &Log,
    actions: &mut Vec<Action>,
) {
    let problems = project.problems();
    let worst = problems
        .iter()
        .map(|problem| problem.severity)
        .chain(log.failures.first().map(|_| Severity::Error))
        .min();
    let text = match problems.len() + log.failures.len() {
        0 => "No problems".into(),
        1 => "1 problem".into(),
        count => format!("{count} problems"),
    };
    let icon = icons::glyph(if worst.is_some() { Icon::TriangleAlert } else { Icon::Check }, 13.0);
    let icon = icon
        .color(worst.map_or(ui.visuals().weak_text_color(), |worst| worst.colour(ui.visuals())));
    if icons::named(ui.add(Button::selectable(false, (icon, &text))), &text).clicked() {
        actions.push(Action::Window(WindowAction::Toggle(Pane::Problems)));
    }
    if icons::button(ui, Icon::ScrollText, "All messages", 20.0, false)
        .on_hover_text("All messages")
        .clicked()
    {
        actions.push(Action::Window(WindowAction::Toggle(Pane::Messages)));
    }
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        if project.state.document.is_saving() {
            ui.label("Saving…");
        } else if project.state.document.is_autosaved() {
            ui.weak("Autosaved")
                .on_hover_text("After a crash, the next start offers these edits back");
        }
        for Activity { kind, what, percent } in project.activities().chain(publishing) {
            let name = format!("Cancel {}", format!("{kind:?}").to_lowercase());
            if icons::button(ui, Icon::X, &name, 20.0, false).on_hover_text(name).clicked() {
                actions.push(Action::Cancel(kind));
            }
            ui.add(
                ProgressBar::new(f32::from(percent) / 100.0)
                    .desired_width(90.0)
                    .desired_height(6.0),
            );
            ui.label(format!("{what}: {percent}%"));
        }
        if let Some(latest) = log.latest(ui.visuals()) {
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                ui.add(Label::new(latest).truncate())
            });
        }
    });
}
