//! The menu bar, and the shortcuts that it shows.

use egui::{Align, Button, Key, KeyboardShortcut, Layout, MenuBar, Modifiers, Ui};

use super::action::{Action, Destination, Purpose, Selection};
use super::theme::primary_button;
use super::workspace::Workspace;

struct Item {
    label: String,
    shortcut: Option<KeyboardShortcut>,
    action: Action,
    enabled: bool,
}

fn menus(workspace: Option<&Workspace>) -> [(&'static str, Vec<Item>); 2] {
    let (command, shifted, bare) =
        (Modifiers::COMMAND, Modifiers::COMMAND | Modifiers::SHIFT, Modifiers::NONE);
    let item = |label: &str, keys: Option<(Modifiers, Key)>, action, enabled| Item {
        label: label.into(),
        shortcut: keys.map(|(modifiers, key)| KeyboardShortcut::new(modifiers, key)),
        action,
        enabled,
    };
    let step = |verb: &str, what: Option<&str>, keys, action| {
        item(
            &what.map_or(verb.into(), |what| format!("{verb} {}", what.to_lowercase())),
            Some(keys),
            action,
            what.is_some(),
        )
    };
    let (open, history) =
        (workspace.is_some(), workspace.map(|workspace| &workspace.document.history));
    let selection = workspace.map(|workspace| workspace.selection);
    let file = vec![
        item("New", Some((command, Key::N)), Action::Leave(Destination::Untitled(None)), true),
        item("Samples", None, Action::Leave(Destination::Gallery), open),
        item("Open…", Some((command, Key::O)), Action::Choose(Purpose::Open), true),
        item("Save", Some((command, Key::S)), Action::Save, open),
        item("Save as…", Some((shifted, Key::S)), Action::Choose(Purpose::SaveAs), open),
        item("Import…", Some((command, Key::I)), Action::Choose(Purpose::Import), open),
        item("Reload files", Some((command, Key::R)), Action::Reload, open),
        item("Publish and serve", Some((command, Key::P)), Action::Publish, open),
        item("Quit", Some((command, Key::Q)), Action::Leave(Destination::Exit), true),
    ];
    let edit = vec![
        step(
            "Undo",
            history.and_then(|history| history.undo_label()),
            (command, Key::Z),
            Action::Undo,
        ),
        step(
            "Redo",
            history.and_then(|history| history.redo_label()),
            (shifted, Key::Z),
            Action::Redo,
        ),
        item(
            "Duplicate",
            Some((command, Key::D)),
            Action::Duplicate,
            matches!(
                selection,
                Some(
                    Selection::Object(_)
                        | Selection::Feature(_)
                        | Selection::Material(_)
                        | Selection::Scatter(_)
                        | Selection::Sky(_)
                )
            ),
        ),
        item(
            "Delete",
            Some((bare, Key::Delete)),
            Action::Delete,
            workspace.is_some_and(|workspace| workspace.deletion().is_some()),
        ),
        item(
            "Frame selection",
            Some((bare, Key::F)),
            Action::Frame,
            matches!(
                selection,
                Some(Selection::Object(_) | Selection::View(_) | Selection::Feature(_))
            ),
        ),
        item(
            "Inspect levels",
            Some((bare, Key::L)),
            Action::InspectLevels,
            matches!(selection, Some(Selection::Object(_))),
        ),
    ];
    [("File", file), ("Edit", edit)]
}

pub(super) fn shortcuts(
    ctx: &egui::Context,
    workspace: Option<&Workspace>,
    actions: &mut Vec<Action>,
) {
    let mut items: Vec<Item> = menus(workspace).into_iter().flat_map(|(_, items)| items).collect();
    // Ctrl+Y redoes too, as on Windows.
    items.push(Item {
        label: String::new(),
        shortcut: Some(KeyboardShortcut::new(Modifiers::COMMAND, Key::Y)),
        action: Action::Redo,
        enabled: true,
    });
    // egui lets Ctrl+Z match Ctrl+Shift+Z, so those with Shift are tried first.
    items.sort_by_key(|item| item.shortcut.is_some_and(|shortcut| !shortcut.modifiers.shift));
    let typing = ctx.text_edit_focused();
    for Item { shortcut, action, enabled, .. } in items {
        let Some(shortcut) = shortcut else { continue };
        let belongs_to_text =
            shortcut.modifiers.is_none() || matches!(action, Action::Undo | Action::Redo);
        if !(typing && belongs_to_text)
            && ctx.input_mut(|input| input.consume_shortcut(&shortcut))
            && enabled
        {
            actions.push(action);
        }
    }
}

pub(super) fn ui(
    ui: &mut Ui,
    workspace: Option<&Workspace>,
    publishing: bool,
    actions: &mut Vec<Action>,
) {
    MenuBar::new().ui(ui, |ui| {
        for (title, items) in menus(workspace) {
            ui.menu_button(title, |ui| {
                ui.set_min_width(220.0);
                for Item { label, shortcut, action, enabled } in items {
                    let keys = shortcut
                        .map(|shortcut| ui.ctx().format_shortcut(&shortcut))
                        .unwrap_or_default();
                    if ui.add_enabled(enabled, Button::new(label).shortcut_text(keys)).clicked() {
                        actions.push(action);
                    }
                }
            });
        }
        let Some(workspace) = workspace else { return };
        ui.separator();
        ui.weak(workspace.caption());
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let publish = ui.add_enabled(
                !publishing,
                primary_button("Publish").min_size(egui::vec2(88.0, 24.0)),
            );
            if publish.on_hover_text("Bake the scene, serve it, and show its link").clicked() {
                actions.push(Action::Publish);
            }
            if publishing {
                ui.spinner();
            }
        });
    });
}
