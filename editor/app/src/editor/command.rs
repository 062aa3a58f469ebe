//! An action as the menus, the keys, the search and the toolbars offer it.

use std::borrow::Cow;

use egui::{Button, Key, KeyboardShortcut, Modifiers, Ui};

use super::action::Action;
use super::icons::{self, Icon};
use super::key_names;

pub(super) const DIGITS: [Key; 9] = [
    Key::Num1,
    Key::Num2,
    Key::Num3,
    Key::Num4,
    Key::Num5,
    Key::Num6,
    Key::Num7,
    Key::Num8,
    Key::Num9,
];

pub(super) struct Command {
    pub(super) label: String,
    pub(super) action: Action,
    /// Menus show the first.
    pub(super) keys: Vec<KeyboardShortcut>,
    pub(super) is_enabled: bool,
    /// For a switch, whether it is on.
    pub(super) is_on: Option<bool>,
    /// Empty for one that is in the menu itself.
    pub(super) submenu: &'static str,
    /// Whether a line is drawn over it.
    pub(super) starts_section: bool,
    /// For its button, if a toolbar has one.
    pub(super) icon: Option<Icon>,
    /// Its tooltip in a toolbar.
    pub(super) help: Cow<'static, str>,
}

impl Command {
    pub(super) fn new(label: impl Into<String>, action: Action) -> Self {
        Self {
            label: label.into(),
            action,
            keys: Vec::new(),
            is_enabled: true,
            is_on: None,
            submenu: "",
            starts_section: false,
            icon: None,
            help: "".into(),
        }
    }

    pub(super) fn key(mut self, modifiers: Modifiers, key: Key) -> Self {
        self.keys.push(KeyboardShortcut::new(modifiers, key));
        self
    }

    pub(super) fn when(self, is_possible: bool) -> Self {
        Self { is_enabled: self.is_enabled && is_possible, ..self }
    }

    pub(super) fn on(self, is_on: bool) -> Self {
        Self { is_on: Some(is_on), ..self }
    }

    pub(super) fn under(self, submenu: &'static str) -> Self {
        Self { submenu, ..self }
    }

    pub(super) fn apart(self) -> Self {
        Self { starts_section: true, ..self }
    }

    pub(super) fn icon(self, icon: Icon) -> Self {
        Self { icon: Some(icon), ..self }
    }

    pub(super) fn help(self, help: &'static str) -> Self {
        Self { help: key_names::localised(help), ..self }
    }

    pub(super) fn keys_text(&self, ctx: &egui::Context) -> String {
        self.keys.first().map(|keys| ctx.format_shortcut(keys)).unwrap_or_default()
    }
}

/// The inside of a menu.
pub(super) fn entries(ui: &mut Ui, mut commands: Vec<Command>, actions: &mut Vec<Action>) {
    ui.set_min_width(if commands.iter().all(|command| command.keys.is_empty()) {
        150.0
    } else {
        230.0
    });
    let has_ticks =
        commands.iter().any(|command| command.submenu.is_empty() && command.is_on.is_some());
    while let Some(&Command { submenu, starts_section, .. }) = commands.first() {
        if starts_section {
            ui.separator();
        }
        if submenu.is_empty() {
            entry(ui, commands.remove(0), has_ticks, actions);
            continue;
        }
        let run = commands
            .drain(..commands.iter().take_while(|command| command.submenu == submenu).count());
        let mut atoms = egui::Atoms::new(submenu);
        if has_ticks {
            atoms.push_left(tick(false));
        }
        let button = ui.menu_button(atoms, |ui| {
            for command in run {
                let is_switch = command.is_on.is_some();
                entry(ui, command, is_switch, actions);
            }
        });
        icons::named(button.response, submenu);
    }
}

fn tick(is_on: bool) -> egui::RichText {
    let tick = icons::glyph(Icon::Check, 12.0);
    if is_on { tick } else { tick.color(egui::Color32::TRANSPARENT) }
}

fn entry(ui: &mut Ui, command: Command, has_ticks: bool, actions: &mut Vec<Action>) {
    let (mut atoms, keys) = (egui::Atoms::new(&command.label), command.keys_text(ui.ctx()));
    if has_ticks {
        atoms.push_left(tick(command.is_on == Some(true)));
    }
    let button = ui.add_enabled(command.is_enabled, Button::new(atoms).shortcut_text(&keys));
    ui.ctx().accesskit_node_builder(button.id, |node| node.set_keyboard_shortcut(keys));
    if icons::named(button, &command.label).clicked() {
        actions.push(command.action);
    }
}
