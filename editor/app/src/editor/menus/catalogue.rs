//! The commands of each menu, with their keys.

use egui::{Key, Modifiers};

use super::MenuContext;
use crate::editor::action::{
    Action, Destination, PlayMode, Purpose, Sharing, WindowAction, ZipScope,
};
use crate::editor::budget::LINES_MBIT;
use crate::editor::command::{Command, DIGITS};
use crate::editor::panes::{Pane, Workspace};
use crate::editor::preferences::Preferences;
use crate::editor::project::Project;
use crate::editor::registry;
use crate::editor::state::EditorState;
use crate::editor::theme::Theme;
use crate::editor::viewport::{MODES, Switch};

const BARE: Modifiers = Modifiers::NONE;
const CTRL: Modifiers = Modifiers::COMMAND;
const CTRL_SHIFT: Modifiers = CTRL.plus(Modifiers::SHIFT);

pub(super) fn file(
    MenuContext { project, recent, recoveries, is_publishing, .. }: MenuContext,
) -> Vec<Command> {
    let (is_open, leave) = (project.is_some(), Action::Leave);
    let mut commands = vec![
        Command::new("New", leave(Destination::Untitled(None))).key(CTRL, Key::N),
        Command::new("Samples", leave(Destination::Gallery)).when(is_open),
        Command::new("Open…", Action::Choose(Purpose::Open)).key(CTRL, Key::O),
    ];
    commands.extend(recent.scenes.iter().map(|scene| {
        Command::new(scene.display().to_string(), leave(Destination::Scene(scene.clone())))
            .under("Open recent")
    }));
    commands.extend(recoveries.iter().map(|recovery| {
        let draft = Destination::Recovery(recovery.draft.folder.clone());
        Command::new(&recovery.origin.name, leave(draft)).under("Recover unsaved work")
    }));
    let of_a_scene = [
        Command::new("Save", Action::Save).key(CTRL, Key::S).apart(),
        Command::new("Save as…", Action::Choose(Purpose::SaveAs)).key(CTRL_SHIFT, Key::S),
        Command::new("Import…", Action::Choose(Purpose::Import)).key(CTRL, Key::I).apart(),
        Command::new("Reload files", Action::Reload).key(CTRL, Key::R),
        Command::new("Publish and serve", Action::Publish { draws_frame: false })
            .key(CTRL, Key::P)
            .when(!is_publishing),
        Command::new("Sharing and versions…", Action::Share(Sharing::Show)).when(!is_publishing),
        Command::new("Export the site as a zip…", Action::Choose(Purpose::Zip(ZipScope::Site)))
            .when(!is_publishing),
        Command::new("Export this scene as a zip…", Action::Choose(Purpose::Zip(ZipScope::Scene)))
            .when(!is_publishing),
    ];
    commands.extend(of_a_scene.map(|command| command.when(is_open)));
    commands.push(Command::new("Quit", leave(Destination::Exit)).key(CTRL, Key::Q).apart());
    commands
}

pub(super) fn edit(state: &EditorState) -> Vec<Command> {
    let (history, active) = (&state.document.history, registry::active(state));
    let step = |verb: &str, what: Option<&str>, action| {
        let label = what.map_or(verb.into(), |what| format!("{verb} {}", what.to_lowercase()));
        Command::new(label, action).when(what.is_some())
    };
    let (is_listed, is_removable, hidden) =
        (active.has_name(), active.can_remove(), active.is_hidden());
    let placed = || registry::entities(state.scene(), registry::placed_kinds());
    let mut commands = vec![
        step("Undo", history.undo_label(), Action::Undo).key(CTRL, Key::Z),
        step("Redo", history.redo_label(), Action::Redo).key(CTRL_SHIFT, Key::Z).key(CTRL, Key::Y),
        Command::new("Cut", Action::Cut).key(CTRL, Key::X).when(is_listed && is_removable).apart(),
        Command::new("Copy", Action::Copy).key(CTRL, Key::C).when(is_listed),
        Command::new("Paste", Action::Paste(None)).key(CTRL, Key::V),
        Command::new("Duplicate", Action::Duplicate).key(CTRL, Key::D).when(is_listed),
        Command::new("Rename", Action::Rename).key(BARE, Key::F2).when(is_listed),
        Command::new("Delete", Action::Delete)
            .key(BARE, if cfg!(target_os = "macos") { Key::Backspace } else { Key::Delete })
            .when(is_removable),
        Command::new("Select all objects", Action::SelectAll)
            .key(CTRL, Key::A)
            .when(placed().next().is_some())
            .apart(),
        Command::new(if hidden == Some(true) { "Show" } else { "Hide" }, Action::Hide(None))
            .key(BARE, Key::H)
            .when(hidden.is_some()),
        Command::new("Show all objects", Action::ShowAll)
            .key(Modifiers::ALT, Key::H)
            .when(placed().any(|entity| entity.is_hidden() == Some(true))),
        Command::new("Drop to ground", Action::DropToGround)
            .key(BARE, Key::End)
            .key(BARE, Key::PageDown)
            .when(registry::is_placed(active.id)),
        Command::new("Frame selection", Action::Frame)
            .key(BARE, Key::F)
            .when(active.can_frame())
            .apart(),
    ];
    commands.extend(registry::plugins().flat_map(|plugin| plugin.edit_menu(state)));
    commands
}

pub(super) fn add(state: &EditorState) -> Vec<Command> {
    let mut sections: Vec<_> = registry::sections().map(|(_, section)| section).collect();
    sections.sort_by_key(|section| section.add_menu.order);
    let mut commands = Vec::new();
    for section in sections {
        let (first, submenu) = (commands.len(), section.add_menu.submenu);
        let own = registry::add_commands(section, state).into_iter();
        commands.extend(
            own.map(|command| if submenu.is_empty() { command } else { command.under(submenu) }),
        );
        if let Some(first) = commands.get_mut(first) {
            first.starts_section = section.add_menu.starts_section;
        }
    }
    commands
}

pub(super) fn tools(
    Project { state, scene_view, .. }: &Project,
    preferences: &Preferences,
) -> Vec<Command> {
    let mut commands = scene_view.mode_buttons(state);
    commands.extend(scene_view.switches(&preferences.snapping));
    commands.extend(registry::plugins().flat_map(|plugin| plugin.tool_switches(state)));
    commands.extend(registry::plugins().flat_map(|plugin| plugin.tool_buttons(state)));
    commands.extend(registry::plugins().flat_map(|plugin| plugin.tools_menu(state)));
    commands
}

pub(super) fn view(project: &Project) -> Vec<Command> {
    let (scene, viewport) = (project.state.scene(), &project.state.viewport);
    let toggle_play_mode = |label: String, what| {
        Command::new(label, Action::TogglePlayMode(what)).on(project.is_playing(what))
    };
    let mut commands = vec![
        toggle_play_mode("Play".into(), PlayMode::Play).key(BARE, Key::F5),
        toggle_play_mode("Tour the views".into(), PlayMode::Tour)
            .key(BARE, Key::F6)
            .when(scene.views.len() > 1),
    ];
    commands.extend(LINES_MBIT.map(|mbit| {
        toggle_play_mode(format!("Replay the load at {mbit} Mbit/s"), PlayMode::Replay(mbit))
    }));
    let mut of_plugins: Vec<_> =
        registry::plugins().flat_map(|plugin| plugin.view_menu(&project.state)).collect();
    // Submenus go together, before the camera's.
    of_plugins.sort_by_key(|command| !command.submenu.is_empty());
    commands.append(&mut of_plugins);
    commands.extend(MODES.map(|(mode, name)| {
        Command::new(name, Action::Camera(mode)).on(viewport.controls.mode == mode).under("Camera")
    }));
    let turns = [
        Command::new("Top view", Action::change(|state| state.viewport.toggle_top_view()))
            .key(BARE, Key::T)
            .on(viewport.is_top_view()),
        Command::new("Face north", Action::change(|state| state.viewport.face_north()))
            .key(BARE, Key::N),
    ];
    commands.extend(turns.map(|turn| turn.when(!project.is_in_play_mode())));
    commands.extend(Switch::ALL.map(|switch| {
        let command =
            Command::new(switch.caption().0, Action::Switch(switch)).on(viewport.is_on(switch));
        Command { starts_section: switch == Switch::ALL[0], ..command }
    }));
    commands
}

pub(super) fn window(MenuContext { project, preferences, .. }: MenuContext) -> Vec<Command> {
    let command = |label: String, window| Command::new(label, Action::Window(window));
    let workspaces = Workspace::ALL.into_iter().zip(DIGITS).map(|(workspace, key)| {
        command(format!("{workspace:?}"), WindowAction::Workspace(workspace))
            .key(CTRL, key)
            .on(preferences.workspace == workspace)
            .under("Workspace")
    });
    let panels = Pane::PANELS.map(|pane| {
        command(format!("{pane:?} panel"), WindowAction::Toggle(pane))
            .on(preferences.layout().shows(pane))
    });
    let of_a_scene = workspaces.chain(panels).chain([
        command("Reset the layout".into(), WindowAction::ResetLayout).apart(),
        command("Hide the interface".into(), WindowAction::HideInterface)
            .key(Modifiers::SHIFT, Key::Space),
    ]);
    let themes = Theme::ALL.map(|theme| {
        command(format!("{theme:?}"), WindowAction::Theme(theme))
            .on(preferences.theme == theme)
            .under("Theme")
    });
    let sizes = [
        command("Larger".into(), WindowAction::Zoom(1)).key(CTRL, Key::Plus).key(CTRL, Key::Equals),
        command("Smaller".into(), WindowAction::Zoom(-1)).key(CTRL, Key::Minus),
        command("Usual".into(), WindowAction::Zoom(0)).key(CTRL, Key::Num0),
    ];
    let search = command("Search commands…".into(), WindowAction::Search)
        .key(CTRL, Key::K)
        .key(BARE, Key::F3)
        .key(CTRL_SHIFT, Key::P);
    (of_a_scene.map(|command| command.when(project.is_some())))
        .chain(themes)
        .chain(sizes.map(|size| size.under("Interface size")))
        .chain([
            command("Built-in file dialog".into(), WindowAction::OwnDialogs)
                .on(preferences.has_own_dialogs),
            search.apart(),
        ])
        .collect()
}
