//! Finds any command, or any entity of the scene, by a few letters.

use egui::{
    Align, Align2, Button, Id, Key, Layout, Modal, Modifiers, RichText, TextEdit, Ui, vec2,
};

use super::{Menu, MenuContext};
use crate::editor::action::Action;
use crate::editor::command::Command;
use crate::editor::{icons, registry};

const SHOWN: usize = 14;

#[derive(Default)]
pub(in crate::editor) struct Search {
    query: String,
    /// The result that Enter takes.
    current: usize,
}

/// A command, and the way to it through the menus.
struct Found {
    path: String,
    command: Command,
}

impl Search {
    /// False once it has closed.
    pub(in crate::editor) fn ui(
        &mut self,
        ctx: &egui::Context,
        menu_context: MenuContext,
        actions: &mut Vec<Action>,
    ) -> bool {
        let id = Id::unique("search");
        let area = Modal::default_area(id).anchor(Align2::CENTER_TOP, vec2(0.0, 70.0));
        let modal = Modal::new(id).area(area).show(ctx, |ui| {
            ui.set_width(480.0);
            let pressed = |key| ui.input_mut(|input| input.consume_key(Modifiers::NONE, key));
            let [up, down, enter] = [Key::ArrowUp, Key::ArrowDown, Key::Enter].map(pressed);
            let field = TextEdit::singleline(&mut self.query)
                .hint_text("A command, or a thing in the scene");
            let field = ui.add(field.desired_width(f32::INFINITY).margin(6));
            ui.ctx().accesskit_node_builder(field.id, |node| node.set_label("Search for"));
            field.request_focus();

            let found = find(&self.query, menu_context);
            let moved = self.current + found.len() + usize::from(down)
                - usize::from(up && !found.is_empty());
            self.current = if field.changed() { 0 } else { moved % found.len().max(1) };
            let clicked = ui
                .with_layout(Layout::top_down_justified(Align::LEFT), |ui| self.results(ui, &found))
                .inner;
            let chosen = clicked
                .or(enter.then_some(self.current))
                .and_then(|index| found.into_iter().nth(index));
            chosen.filter(|found| found.command.is_enabled).map(|found| found.command.action)
        });
        let is_open = modal.inner.is_none() && !modal.should_close();
        actions.extend(modal.inner);
        is_open
    }

    fn results(&self, ui: &mut Ui, found: &[Found]) -> Option<usize> {
        ui.spacing_mut().item_spacing.y = 2.0;
        if found.is_empty() {
            ui.weak("Nothing matches");
        }
        let mut clicked = None;
        for (index, Found { path, command }) in found.iter().enumerate() {
            let is_current = index == self.current;
            let faint = |text: String| {
                if is_current { RichText::new(text) } else { RichText::new(text).weak() }
            };
            let button =
                Button::selectable(is_current, (faint(format!("{path} ›")), &command.label));
            let button = ui.add_enabled(
                command.is_enabled,
                button.right_text(faint(command.keys_text(ui.ctx()))).truncate(),
            );
            clicked = clicked.or(icons::named(button, &format!("{path} › {}", command.label))
                .clicked()
                .then_some(index));
        }
        clicked
    }
}

/// The matches of a query, the best first.
fn find(query: &str, menu_context: MenuContext) -> Vec<Found> {
    let (query, mut found) = (query.trim().to_lowercase(), Vec::new());
    for menu in Menu::ALL {
        found.extend(menu.commands(menu_context).into_iter().map(|command| {
            let path = if command.submenu.is_empty() {
                format!("{menu:?}")
            } else {
                format!("{menu:?} › {}", command.submenu)
            };
            Found { path, command }
        }));
    }
    if let Some(scene) = menu_context.project.map(|project| project.state.scene()) {
        let named = registry::entities(scene, registry::kinds()).map(|entity| Found {
            path: "Select".into(),
            command: Command::new(entity.label(), Action::Select(entity.id)),
        });
        found.extend(named.filter(|found| rank(&query, found).is_some()).take(SHOWN));
    }
    found.retain(|found| rank(&query, found).is_some());
    found.sort_by_cached_key(|found| (!found.command.is_enabled, rank(&query, found)));
    found.truncate(SHOWN);
    found
}

/// Lower is better. `None` unless every word of the query is in the label or the path.
fn rank(query: &str, Found { path, command }: &Found) -> Option<u8> {
    let label = command.label.trim_end_matches('…').to_lowercase();
    let whole = format!("{} {label}", path.to_lowercase());
    let words = || query.split_whitespace().map(|word| word.trim_end_matches('…'));
    let begins_a_word = |part: &str| whole.split(' ').any(|word| word.starts_with(part));
    let tests = [
        label == query,
        label.starts_with(query),
        words().all(begins_a_word),
        words().all(|word| whole.contains(word)),
    ];
    tests.iter().position(|&holds| holds).map(|rank| rank as u8)
}
