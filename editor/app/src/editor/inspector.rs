//! The fields of what is selected. Each kind changes a copy, and the difference becomes an edit.

use egui::{Align, Layout, ScrollArea, Ui};

use super::action::Action;
use super::document::Edit;
use super::plugin::InspectorContext;
use super::property_grid::PropertyGrid;
use super::registry::{self, EntityRef};
use super::state::EditorState;

pub(super) fn ui(ui: &mut Ui, state: &mut EditorState, actions: &mut Vec<Action>) {
    if let Some(settings) = state.tool.and_then(|tool| registry::tool(tool)?.settings) {
        settings(ui, state, actions);
    }
    let entity = registry::active(state);
    ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if entity.can_remove() && ui.button("Remove").clicked() {
                actions.push(Action::Delete);
            }
            let name = match state.selection.placed().len() {
                0 | 1 => entity.label(),
                count => format!("{count} objects"),
            };
            let heading = egui::Label::new(egui::RichText::new(name).heading()).truncate();
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| ui.add(heading));
        });
    });
    ui.separator();
    // Each entity has widgets of its own: text that is being typed must not move on to the next.
    ScrollArea::vertical().id_salt(entity.id).auto_shrink(false).show(ui, |ui| {
        ui.push_id(entity.id, |ui| {
            let (mut grid, mut after) = (PropertyGrid { ui, changed: None }, Vec::new());
            let cx = InspectorContext {
                state,
                scene: state.scene(),
                id: entity.id,
                index: entity.index,
            };
            let mut edit = entity.kind.inspect(&mut grid, cx, &mut after);
            if entity.kind.info().has_order_buttons {
                edit = order_buttons(&mut grid, entity, &mut after).or(edit);
            }
            actions.extend(grid.changed.zip(edit).map(|(label, edit)| Action::Edit(label, edit)));
            actions.append(&mut after);
        });
    });
}

fn order_buttons(
    grid: &mut PropertyGrid,
    entity: EntityRef,
    after: &mut Vec<Action>,
) -> Option<Edit> {
    let EntityRef { id, index, .. } = entity;
    let buttons =
        [("Frame", true), ("Move up", index > 0), ("Move down", index + 1 < entity.count())];
    let first = usize::from(!entity.can_frame());
    grid.ui.add_space(8.0);
    match grid.buttons(&buttons[first..]).map(|pressed| first + pressed) {
        Some(0) => after.push(Action::Frame),
        Some(1) => return Some(Edit::Reorder { id, index: index - 1 }),
        Some(_) => return Some(Edit::Reorder { id, index: index + 1 }),
        None => entity.kind.info().order_note.into_iter().for_each(|note| grid.note(note)),
    }
    None
}
