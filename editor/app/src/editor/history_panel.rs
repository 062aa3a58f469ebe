//! The History panel: every step, done or undone. A click goes there.

use egui::{Align, Button, Layout, RichText, ScrollArea, Ui};

use super::action::Action;
use super::document::History;
use super::icons;

const ROW_HEIGHT: f32 = 20.0;

pub(super) fn ui(ui: &mut Ui, history: &History, actions: &mut Vec<Action>) {
    let states: Vec<_> =
        [("As opened", history.starts_saved())].into_iter().chain(history.steps()).collect();
    ui.spacing_mut().item_spacing.y = 2.0;
    let area = ScrollArea::vertical().auto_shrink(false).stick_to_bottom(true);
    area.show_rows(ui, ROW_HEIGHT, states.len(), |ui, in_sight| {
        ui.with_layout(Layout::top_down_justified(Align::LEFT), |ui| {
            for position in in_sight {
                let (label, is_saved) = states[position];
                let text = if position > history.position() {
                    RichText::new(label).weak().italics()
                } else {
                    label.into()
                };
                let row = Button::selectable(position == history.position(), text)
                    .right_text(if is_saved { "saved" } else { "" });
                let row = ui.add(row.truncate().min_size(egui::vec2(0.0, ROW_HEIGHT)));
                if icons::named(row, &format!("Step {position}: {label}")).clicked() {
                    actions.push(Action::GoToStep(position));
                }
            }
        });
    });
}
