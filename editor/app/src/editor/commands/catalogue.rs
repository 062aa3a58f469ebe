//! The commands of each menu, with their keys.

use egui::{Key, Modifiers};
use farfield_samples::{PLANETS, PRESETS};

use super::{Command, Situation};
use crate::editor::action::{Action, Destination, Purpose, Rehearsal, Selection, Sharing, Window};
use crate::editor::budget::LINES_MBIT;
use crate::editor::layout::{Pane, Workspace};
use crate::editor::preferences::Preferences;
use crate::editor::project::Project;
use crate::editor::theme::Theme;
use crate::editor::things;
use crate::editor::tools::{BRUSHES, ToolSwitch, Transform};
use crate::editor::viewport::{MODES, Switch};

const BARE: Modifiers = Modifiers::NONE;
const CTRL: Modifiers = Modifiers::COMMAND;
const CTRL_SHIFT: Modifiers = CTRL.plus(Modifiers::SHIFT);

const DIGITS: [Key; 9] = [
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

pub(super) fn file(
    Situation { project, recent, leftovers, is_publishing, .. }: Situation,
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
    commands.extend(leftovers.iter().map(|leftover| {
        let draft = Destination::Leftover(leftover.draft.folder.clone());
        Command::new(&leftover.origin.name, leave(draft)).under("Recover unsaved work")
    }));
    let of_a_scene = [
        Command::new("Save", Action::Save).key(CTRL, Key::S).apart(),
        Command::new("Save as…", Action::Choose(Purpose::SaveAs)).key(CTRL_SHIFT, Key::S),
        Command::new("Import…", Action::Choose(Purpose::Import)).key(CTRL, Key::I).apart(),
        Command::new("Reload files", Action::Reload).key(CTRL, Key::R),
        Command::new("Publish and serve", Action::Publish { draws_picture: false })
            .key(CTRL, Key::P)
            .when(!is_publishing),
        Command::new("Sharing and versions…", Action::Share(Sharing::Show)).when(!is_publishing),
        Command::new("Export the site as a zip…", Action::Choose(Purpose::Zip))
            .when(!is_publishing),
    ];
    commands.extend(of_a_scene.map(|command| command.when(is_open)));
    commands.push(Command::new("Quit", leave(Destination::Exit)).key(CTRL, Key::Q).apart());
    commands
}

pub(super) fn edit(project: &Project) -> Vec<Command> {
    let (history, scene, selection) =
        (&project.document.history, project.document.scene(), project.selection);
    let step = |verb: &str, what: Option<&str>, action| {
        let label = what.map_or(verb.into(), |what| format!("{verb} {}", what.to_lowercase()));
        Command::new(label, action).when(what.is_some())
    };
    let (is_listed, is_removable) =
        (things::is_named(selection), things::can_remove(scene, selection));
    let (is_object, hidden) =
        (matches!(selection, Selection::Object(_)), things::is_hidden(scene, selection));
    let has_place = is_object
        || matches!(selection, Selection::View(_) | Selection::Feature(_) | Selection::Planet);
    vec![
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
            .when(!scene.objects.is_empty())
            .apart(),
        Command::new(if hidden == Some(true) { "Show" } else { "Hide" }, Action::Hide(None))
            .key(BARE, Key::H)
            .when(hidden.is_some()),
        Command::new("Show all objects", Action::ShowAll)
            .key(Modifiers::ALT, Key::H)
            .when(scene.objects.iter().any(|object| object.hidden)),
        Command::new("Drop to ground", Action::DropToGround)
            .key(BARE, Key::End)
            .key(BARE, Key::PageDown)
            .when(is_object),
        Command::new("Frame selection", Action::Frame).key(BARE, Key::F).when(has_place).apart(),
        Command::new("Inspect levels", Action::InspectLevels).key(BARE, Key::L).when(is_object),
    ]
}

pub(super) fn tools(project: &Project, preferences: &Preferences) -> Vec<Command> {
    let tools = &project.tools;
    let transforms =
        Transform::ALL.into_iter().zip([Key::W, Key::E, Key::R]).map(|(transform, key)| {
            Command::new(format!("{transform:?}"), Action::Transform(transform))
                .key(BARE, key)
                .on(tools.holds(transform))
        });
    let switches = ToolSwitch::ALL.map(|switch| {
        let command = Command::new(switch.caption().0, Action::SwitchTool(switch));
        Command {
            starts_section: switch == ToolSwitch::ALL[0],
            ..command.on(tools.is_on(switch, &preferences.snapping))
        }
    });
    let brushes = BRUSHES.map(|brush| {
        let command =
            Command::new(brush.name, Action::Brush(brush.tool)).on(tools.paints_with(brush.tool));
        command.under("Brush").apart()
    });
    let presets = PRESETS
        .into_iter()
        .chain(PLANETS)
        .map(|preset| Command::new(preset.name, Action::Preset(preset)).under("Terrain preset"));
    let others = [
        Command::new("New seed", Action::NewSeed),
        Command::new("Paint the sky", Action::PaintSky),
    ];
    transforms.chain(switches).chain(brushes).chain(presets).chain(others).collect()
}

pub(super) fn view(project: &Project) -> Vec<Command> {
    let (scene, viewport) = (project.document.scene(), &project.viewport);
    let rehearse = |label: String, what| {
        Command::new(label, Action::Rehearse(what)).on(project.rehearses(what))
    };
    let mut commands = vec![
        rehearse("Play".into(), Rehearsal::Play).key(BARE, Key::F5),
        rehearse("Tour the views".into(), Rehearsal::Tour)
            .key(BARE, Key::F6)
            .when(scene.views.len() > 1),
    ];
    commands.extend(LINES_MBIT.map(|mbit| {
        rehearse(format!("Replay the load at {mbit} Mbit/s"), Rehearsal::Replay(mbit))
    }));
    commands.push(Command::new("Start visitors here", Action::StartHere).apart());
    commands.push(
        Command::new("Show the whole planet", Action::ShowPlanet).when(scene.planet.is_some()),
    );
    for index in 0..scene.views.len() {
        let command =
            Command::new(things::name_of(scene, Selection::View(index)), Action::GoToView(index));
        commands.push(
            DIGITS
                .get(index)
                .into_iter()
                .fold(command.under("Go to view"), |command, &key| command.key(BARE, key)),
        );
    }
    commands.extend(MODES.map(|(mode, name)| {
        Command::new(name, Action::Camera(mode)).on(viewport.controls.mode == mode).under("Camera")
    }));
    commands.extend(Switch::ALL.map(|switch| {
        let command =
            Command::new(switch.caption().0, Action::Switch(switch)).on(viewport.is_on(switch));
        Command { starts_section: switch == Switch::ALL[0], ..command }
    }));
    commands
}

pub(super) fn window(Situation { project, preferences, .. }: Situation) -> Vec<Command> {
    let command = |label: String, window| Command::new(label, Action::Window(window));
    let workspaces = Workspace::ALL.into_iter().zip(DIGITS).map(|(workspace, key)| {
        command(format!("{workspace:?}"), Window::Workspace(workspace))
            .key(CTRL, key)
            .on(preferences.workspace == workspace)
            .under("Workspace")
    });
    let panels = Pane::PANELS.map(|pane| {
        command(format!("{pane:?} panel"), Window::Toggle(pane))
            .on(preferences.layout().shows(pane))
    });
    let of_a_scene = workspaces.chain(panels).chain([
        command("Reset the layout".into(), Window::ResetLayout).apart(),
        command("Hide the interface".into(), Window::HideInterface)
            .key(Modifiers::SHIFT, Key::Space),
    ]);
    let themes = Theme::ALL.map(|theme| {
        command(format!("{theme:?}"), Window::Theme(theme))
            .on(preferences.theme == theme)
            .under("Theme")
    });
    let sizes = [
        command("Larger".into(), Window::Zoom(1)).key(CTRL, Key::Plus).key(CTRL, Key::Equals),
        command("Smaller".into(), Window::Zoom(-1)).key(CTRL, Key::Minus),
        command("Usual".into(), Window::Zoom(0)).key(CTRL, Key::Num0),
    ];
    let search = command("Search commands…".into(), Window::Search)
        .key(CTRL, Key::K)
        .key(BARE, Key::F3)
        .key(CTRL_SHIFT, Key::P);
    (of_a_scene.map(|command| command.when(project.is_some())))
        .chain(themes)
        .chain(sizes.map(|size| size.under("Interface size")))
        .chain([
            command("Built-in file dialog".into(), Window::OwnDialogs)
                .on(preferences.has_own_dialogs),
            search.apart(),
        ])
        .collect()
}
