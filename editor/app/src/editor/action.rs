//! What the interface can ask for. Panels emit these, and the editor carries them out.

use std::path::PathBuf;

use farfield_bake::Tool;
use farfield_formats::document::{AssetPath, Role, Scatter};
use farfield_formats::features::procedural_materials::BuiltIn;
use farfield_formats::world::{CameraMode, Sky};
use farfield_samples::Sample;
use glam::DVec3;

use super::document::Edit;
use super::layout::{Pane, Workspace};
use super::theme::Theme;
use super::tools::{Template, ToolSwitch, Transform};
use super::viewport::Switch;

#[derive(Clone, Debug)]
pub(super) enum Action {
    /// Leaves the open scene, after asking about unsaved edits.
    Leave(Destination),
    Choose(Purpose),
    Chosen(Purpose, PathBuf),
    Save,
    Undo,
    Redo,
    /// Undoes or redoes until so many steps are done.
    GoToStep(usize),
    /// Takes back the drag that is under way.
    Abandon,
    /// With the label of its step in the history.
    Edit(String, Edit),
    Select(Selection),
    /// The last of them becomes the one that the inspector shows.
    SelectObjects(Vec<usize>, Picking),
    /// Selects what uses that file.
    SelectUsers(AssetPath),
    SelectAll,
    Copy,
    Cut,
    /// With the clipboard's text, where that is known.
    Paste(Option<String>),
    /// Lets the user type another name for what is selected.
    Rename,
    Renamed(Selection, String),
    /// Hides that or shows it again. With none, it is all that is selected.
    Hide(Option<Selection>),
    ShowAll,
    DropToGround,
    /// Adds an object of that model: at a point, or else where it shows well.
    Place(AssetPath, Option<DVec3>),
    /// Gives all of an object the material of that index.
    Dress {
        object: usize,
        material: usize,
    },
    Add(Addition),
    /// Takes the terrain of that preset.
    Preset(Sample),
    NewSeed,
    /// Makes the selected view, or else the camera's, the one that visitors start at.
    StartHere,
    GoToView(usize),
    Transform(Transform),
    Brush(Tool),
    PaintSky,
    SwitchTool(ToolSwitch),
    Switch(Switch),
    Camera(CameraMode),
    /// Starts that, or stops it if it is running.
    Rehearse(Rehearsal),
    Cancel(Job),
    Window(Window),
    /// Points the camera at what is selected.
    Frame,
    /// Takes the camera out to where it sees the whole planet.
    ShowPlanet,
    /// Opens the LOD inspector on the selected object, or closes it.
    InspectLevels,
    AddFeature(Template),
    /// Lets clicks add points to the selected path.
    DrawPath,
    /// Pins the painted layer of that index where it now is.
    PinPaint(usize),
    /// Gives the scene the material that the selected object's file has under that name.
    CopyMaterial(String),
    /// Reads the scene's files again, and takes them as they are.
    Reload,
    AddSky(Box<Sky>),
    /// It gets an id of its own.
    AddScatter(Box<Scatter>),
    /// Takes up the brush for the scatter layer with that id.
    Sow {
        layer: u8,
        clears: bool,
    },
    Duplicate,
    Delete,
    Publish {
        draws_picture: bool,
    },
    Share(Sharing),
}

/// What can be done with a scene once it is published.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Sharing {
    Show,
    OnLan(bool),
    RollBack(u32),
    Prune,
    Zip(PathBuf),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Picking {
    Only,
    Also,
    /// Those that were selected no longer are.
    Toggle,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Addition {
    Layer,
    Zone,
    View,
    Material(Option<BuiltIn>),
}

/// A way to see the scene as visitors will.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Rehearsal {
    Play,
    Tour,
    /// The load, at so many Mbit/s.
    Replay(u8),
}

/// Work in the background that can be cancelled.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Job {
    Import,
    Bake,
    Publish,
}

/// What concerns the editor, and no scene.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Window {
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
    DiscardLeftover(PathBuf),
}

#[derive(Clone, Debug)]
pub(super) enum Destination {
    Gallery,
    /// A copy of a sample, or a new scene.
    Untitled(Option<Sample>),
    Scene(PathBuf),
    /// The unsaved work in that draft.
    Leftover(PathBuf),
    Exit,
}

/// What a path is asked for.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Purpose {
    Open,
    SaveAs,
    Import,
    Heightmap,
    Picture(Target),
    /// A photograph, for the palettes of the sky of that index.
    Photograph(usize),
    SaveSky(usize),
    /// A file to pack the site into.
    Zip,
    /// A file of skies, or another scene.
    AddSkies,
    /// A file to take the place of that one.
    Relink(AssetPath),
}

/// What an imported picture is for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Target {
    /// One of the ground's surfaces.
    Surface(usize),
    /// With no role, the file's name tells it.
    Material(usize, Option<Role>),
    /// The material that its name tells, which may be a new one.
    ByName,
}

/// What the inspector shows. It is not part of the document.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Selection {
    Scene,
    Planet,
    Terrain,
    Layer(usize),
    Feature(usize),
    /// A zone of the ground, or the cliffs after the last of them.
    Surface(usize),
    Scatter(usize),
    Sea,
    Sky(usize),
    Material(usize),
    View(usize),
    /// Others may be selected with it.
    Object(usize),
}

impl Selection {
    pub(super) fn object(self) -> Option<usize> {
        if let Self::Object(index) = self { Some(index) } else { None }
    }

    pub(super) fn feature(self) -> Option<usize> {
        if let Self::Feature(index) = self { Some(index) } else { None }
    }
}

impl Action {
    pub(super) fn edit(label: &str, edit: Edit) -> Self {
        Self::Edit(label.into(), edit)
    }
}
