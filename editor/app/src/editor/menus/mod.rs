//! Every action has one command. The menus, the keys and the search all read that one list.

mod catalogue;
mod menu;
mod search;

pub(super) use menu::menu_bar;
pub(super) use search::Search;

use egui::{Event, Key, KeyboardShortcut};

use super::action::Action;
use super::command::Command;
use super::document::Recovery;
use super::preferences::Preferences;
use super::project::Project;
use super::recent::Recent;

/// What the commands depend on.
#[derive(Clone, Copy)]
pub(super) struct MenuContext<'a> {
    pub(super) project: Option<&'a Project>,
    pub(super) preferences: &'a Preferences,
    pub(super) recent: &'a Recent,
    pub(super) recoveries: &'a [Recovery],
    pub(super) is_publishing: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Menu {
    File,
    Edit,
    Add,
    Tools,
    View,
    Window,
}

impl Menu {
    const ALL: [Self; 6] =
        [Self::File, Self::Edit, Self::Add, Self::Tools, Self::View, Self::Window];

    fn commands(self, menu_context: MenuContext) -> Vec<Command> {
        match (self, menu_context.project) {
            (Self::File, _) => catalogue::file(menu_context),
            (Self::Window, _) => catalogue::window(menu_context),
            (_, None) => Vec::new(),
            (Self::Edit, Some(project)) => catalogue::edit(&project.state),
            (Self::Add, Some(project)) => catalogue::add(&project.state),
            (Self::Tools, Some(project)) => catalogue::tools(project, menu_context.preferences),
            (Self::View, Some(project)) => catalogue::view(project),
        }
    }
}

/// Turns this frame's keys into actions.
pub(super) fn take_keys(ctx: &egui::Context, menu_context: MenuContext, actions: &mut Vec<Action>) {
    let is_news = |event: &Event| {
        matches!(
            event,
            Event::Key { pressed: true, .. } | Event::Copy | Event::Cut | Event::Paste(_)
        )
    };
    if !ctx.input(|input| input.events.iter().any(is_news)) {
        return;
    }
    let menus = Menu::ALL.into_iter().filter(|&menu| menu != Menu::Add);
    let commands: Vec<Command> = menus.flat_map(|menu| menu.commands(menu_context)).collect();
    let mut bound: Vec<_> = commands
        .iter()
        .enumerate()
        .flat_map(|(index, command)| command.keys.iter().map(move |keys| (*keys, index)))
        .collect();
    // egui lets Ctrl+Z match Ctrl+Shift+Z, and H match Alt+H, so the longer are tried first.
    bound.sort_by_key(|(keys, _)| !(keys.modifiers.shift || keys.modifiers.alt));
    let mut commands: Vec<_> = commands.into_iter().map(Some).collect();
    for (keys, index) in bound {
        let is_pressed = |command: &mut Command| {
            !is_needed_elsewhere(ctx, menu_context.project, &keys, &command.action)
                && ctx.input_mut(|input| input.consume_shortcut(&keys))
        };
        if let Some(command) = commands[index].take_if(is_pressed)
            && command.is_enabled
        {
            actions.push(command.action);
        }
    }
    // The window system turns these three into events of their own.
    #[expect(clippy::wildcard_enum_match_arm, reason = "egui has many other events")]
    let of_clipboard = |event: &Event| match event {
        Event::Copy => Some(Action::Copy),
        Event::Cut => Some(Action::Cut),
        Event::Paste(text) => Some(Action::Paste(Some(text.clone()))),
        _ => None,
    };
    if !ctx.text_edit_focused() {
        ctx.input(|input| actions.extend(input.events.iter().filter_map(of_clipboard)));
    }
}

/// Whether a text field, play mode or the camera now takes the keys that would ask for `action`.
fn is_needed_elsewhere(
    ctx: &egui::Context,
    project: Option<&Project>,
    keys: &KeyboardShortcut,
    action: &Action,
) -> bool {
    let key = keys.logical_key;
    let is_plain = !keys.modifiers.command && !matches!(key, Key::F3 | Key::F5 | Key::F6);
    let edits_text = matches!(
        action,
        Action::Undo
            | Action::Redo
            | Action::SelectAll
            | Action::Copy
            | Action::Cut
            | Action::Paste(_)
    );
    let by_field = ctx.text_edit_focused() && (is_plain || edits_text);
    let by_play_mode = project.is_some_and(Project::is_in_play_mode) && key != Key::Space;
    let by_camera = project.is_some_and(|project| project.state.viewport.takes_letters(ctx))
        && matches!(key, Key::W | Key::E);
    by_field || is_plain && (by_play_mode || by_camera)
}
