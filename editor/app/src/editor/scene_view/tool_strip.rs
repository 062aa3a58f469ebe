//! Lays out the tools' buttons down the side of the viewport.

use egui::{Align, Atom, Button, Frame, Layout, Rect, Sense, Ui, UiBuilder, vec2};

use crate::editor::action::Action;
use crate::editor::command::Command;
use crate::editor::icons;

/// The side of a button that has only an icon, and how many of those fill a row of the strip.
const BUTTON: f32 = 32.0;
const COLUMNS: usize = 3;

const NAMED_BUTTON_HEIGHT: f32 = 22.0;

/// The height that the margins and the viewport's hint take.
const RESERVED_HEIGHT: f32 = 76.0;

/// Shows the gizmo's `modes`, and under them the `tools`. Those of a submenu, such as the brushes, are too alike to
/// tell by their icons, so they have their names too where the viewport is tall enough. Returns what it covers.
pub(super) fn ui(
    ui: &mut Ui,
    viewport: Rect,
    modes: Vec<Command>,
    tools: Vec<Command>,
    actions: &mut Vec<Action>,
) -> Rect {
    let (listed, single): (Vec<_>, Vec<_>) =
        tools.into_iter().partition(|tool| !tool.submenu.is_empty());
    let icon_rows = modes.len().div_ceil(COLUMNS) + single.len().div_ceil(COLUMNS);
    let height = icon_rows as f32 * BUTTON + listed.len() as f32 * NAMED_BUTTON_HEIGHT;
    let has_names = height + RESERVED_HEIGHT <= viewport.height();

    let mut ui = ui.new_child(
        UiBuilder::new().max_rect(viewport.shrink(8.0)).layout(Layout::top_down(Align::LEFT)),
    );
    group(&mut ui, modes, false, actions);
    group(&mut ui, listed, has_names, actions);
    group(&mut ui, single, false, actions);
    ui.min_rect()
}

fn group(ui: &mut Ui, mut commands: Vec<Command>, has_names: bool, actions: &mut Vec<Action>) {
    let fill = ui.visuals().panel_fill.gamma_multiply(0.94);
    let frame = Frame::NONE.fill(fill).corner_radius(6).inner_margin(2);
    let columns = if has_names { 1 } else { COLUMNS };
    // It takes the clicks between its buttons too.
    ui.scope_builder(UiBuilder::new().sense(Sense::click_and_drag()), |ui| {
        frame.show(ui, |ui| {
            ui.spacing_mut().item_spacing = vec2(0.0, 0.0);
            ui.spacing_mut().button_padding = vec2(5.0, 0.0);
            while !commands.is_empty() {
                let row = commands.drain(..columns.min(commands.len()));
                ui.horizontal(|ui| row.for_each(|command| button(ui, command, has_names, actions)));
            }
        })
    });
}

fn button(ui: &mut Ui, command: Command, has_name: bool, actions: &mut Vec<Action>) {
    let Command { label, action, is_on, icon: Some(icon), help, .. } = command else { return };
    let is_on = is_on == Some(true);
    let button = if has_name {
        let button =
            Button::selectable(is_on, (icons::glyph(icon, 14.0), label.as_str(), Atom::grow()));
        let size = vec2(BUTTON * COLUMNS as f32, NAMED_BUTTON_HEIGHT);
        icons::named(ui.add(button.min_size(size)), &label)
    } else {
        icons::button(ui, icon, &label, BUTTON, is_on)
    };
    let button = button.on_hover_ui(|ui| {
        ui.strong(&label);
        ui.label(help);
    });
    actions.extend(button.clicked().then_some(action));
}
