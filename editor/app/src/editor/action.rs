//! What the interface can ask for. Panels emit these, and the editor carries them out.

use std::path::PathBuf;

use anyhow::Result;
use farfield_bake::Source;
use farfield_formats::document::{AssetPath, Role};
use farfield_formats::world::CameraMode;
use farfield_samples::Sample;

use super::document::{Edit, EntityId};
use super::imports::Request;
use super::log::Log;
use super::panes::{Pane, Workspace};
use super::selection::Picking;
use super::state::EditorState;
use super::task::TaskKind;
use super::theme::Theme;
use super::viewport::Switch;

type Operation = Box<dyn FnOnce(&mut EditorState, &mut Log) -> Result<()>>;
type FileOperation = Box<dyn FnOnce(&mut EditorState, PathBuf, &mut Log) -> Result<()>>;

pub(super) enum Action {
    /// Leaves the open scene, after asking about unsaved edits.
    Leave(Destination),
    Choose(Purpose),
    Chosen(Purpose, PathBuf),
    /// Any mix of files, folders and zips.
    Import(Vec<PathBuf>),
    Window(WindowAction),
    Save,
    Publish {
        draws_frame: bool,
    },
    Share(Sharing),
    Cancel(TaskKind),
    /// Reads the scene's files again, and takes them as they are.
    Reload,

    Undo,
    Redo,
    /// Undoes or redoes until so many steps are done.
    GoToStep(usize),
    /// Takes back the drag that is under way.
    Abandon,
    /// With the label of its step in the history.
    Edit(String, Edit),
    /// What only one plugin knows how to do.
    Run(Operation),

    Select(EntityId),
    /// Selects placed entities. The last of them becomes the active one.
    Pick(Vec<EntityId>, Picking),
    /// Selects what uses that file.
    SelectUsers(AssetPath),
    SelectAll,
    /// Points the camera at what is selected.
    Frame,

    Copy,
    Cut,
    /// With the clipboard's text, where that is known.
    Paste(Option<String>),
    Duplicate,
    Delete,
    /// Lets the user type another name for what is selected.
    Rename,
    Renamed(EntityId, String),
    /// Hides an entity or shows it again. With none, it is all that is selected.
    Hide(Option<EntityId>),
    ShowAll,
    DropToGround,
    Grouping(Grouping),

    Gizmo(GizmoMode),
    SwitchGizmo(GizmoSwitch),
    Switch(Switch),
    Camera(CameraMode),
    /// Starts that, or stops it if it is running.
    TogglePlayMode(PlayMode),
}

impl Action {
    pub(super) fn edit(label: &str, edit: Edit) -> Self {
        Self::Edit(label.into(), edit)
    }

    pub(super) fn run(
        operation: impl FnOnce(&mut EditorState, &mut Log) -> Result<()> + 'static,
    ) -> Self {
        Self::Run(Box::new(operation))
    }

    /// An action that cannot fail and has nothing to report, such as a move of the camera.
    pub(super) fn change(change: impl FnOnce(&mut EditorState) + 'static) -> Self {
        Self::run(|state, _| {
            change(state);
            Ok(())
        })
    }

    /// Asks for a picture, and imports it for `target`. Without a target or a role, its name tells them.
    pub(super) fn import_image(target: Option<EntityId>, role: Option<Role>) -> Self {
        Self::with_file(FilePrompt::picture(), move |state, file, _| {
            state.imports.add(Request::picture(file, target, role, state.scene()));
            Ok(())
        })
    }

    /// Asks for a file, and then does `operation` with it.
    pub(super) fn with_file(
        prompt: FilePrompt,
        operation: impl FnOnce(&mut EditorState, PathBuf, &mut Log) -> Result<()> + 'static,
    ) -> Self {
        Self::Choose(Purpose::Plugin(prompt, Box::new(operation)))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum GizmoMode {
    Move,
    Rotate,
    Scale,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum GizmoSwitch {
    Snap,
    OwnAxes,
    Align,
}

/// What changes which entities lie in which groups.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Grouping {
    /// Makes a group of what is selected.
    Group,
    /// Frees the members of the selected groups, and turns the selected copies of prefabs into groups of their own.
    Ungroup,
    /// Puts entities into a group, or into none.
    Move(Vec<EntityId>, Option<EntityId>),
    SetRigid(EntityId, bool),
}

/// What can be done with a scene once it is published.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Sharing {
    Show,
    OnLan(bool),
    RollBack(u32),
    Prune,
    Zip(ZipScope, PathBuf),
    /// Sends the site to the host that the Sharing window names.
    Deploy,
}

/// What goes into a zip.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum ZipScope {
    Site,
    /// The current version of the open scene.
    Scene,
}

/// A way to see the scene as visitors will.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum PlayMode {
    Play,
    Tour,
    /// The load, at so many Mbit/s.
    Replay(u8),
}

/// What concerns the editor, and no scene.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum WindowAction {
    Workspace(Workspace),
    Toggle(Pane),
    ResetLayout,
    Theme(Theme),
    /// Makes the interface larger by so many steps. Zero goes back to its usual size.
    Zoom(i8),
    HideInterface,
    OwnDialogs,
    Search,
    ForgetRecent(PathBuf),
    /// Gives up the unsaved work in that draft.
    DiscardRecovery(PathBuf),
}

#[derive(Clone, Debug)]
pub(super) enum Destination {
    Gallery,
    /// A copy of a sample, or a new scene.
    Untitled(Option<Sample>),
    Scene(PathBuf),
    /// The unsaved work in that draft.
    Recovery(PathBuf),
    Exit,
}

/// What a path is asked for.
pub(super) enum Purpose {
    Open,
    SaveAs,
    Import,
    /// A file to pack that into.
    Zip(ZipScope),
    /// A file to take the place of that one.
    Relink(AssetPath),
    Plugin(FilePrompt, FileOperation),
}

/// What a file dialog says and shows.
#[derive(Clone)]
pub(super) struct FilePrompt {
    pub(super) title: &'static str,
    /// The label of the field for the path.
    pub(super) field: &'static str,
    pub(super) button: &'static str,
    /// What the files that it takes are called.
    pub(super) filter: &'static str,
    pub(super) endings: Vec<&'static str>,
    /// For a file that is to be written, the name to suggest.
    pub(super) save_as: Option<String>,
}

impl FilePrompt {
    pub(super) fn picture() -> Self {
        Self {
            title: "Choose a picture",
            field: "The picture's file",
            button: "Use picture",
            filter: "Pictures",
            endings: Source::IMAGE_ENDINGS.into(),
            save_as: None,
        }
    }
}
