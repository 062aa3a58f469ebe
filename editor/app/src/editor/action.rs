//! What the interface can ask for. Panels emit these, and the editor carries them out.

use std::path::PathBuf;

use farfield_formats::document::{Role, Scatter};
use farfield_formats::world::Sky;
use farfield_samples::Sample;

use super::edit::Edit;
use super::tools::Template;

#[derive(Clone, Debug)]
pub(super) enum Action {
    /// Leaves the open scene, after asking about unsaved edits.
    Leave(Destination),
    Choose(Purpose),
    Chosen(Purpose, PathBuf),
    Save,
    Undo,
    Redo,
    /// With the label of its step in the history.
    Edit(String, Edit),
    Select(Selection),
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
    Publish,
}

#[derive(Clone, Debug)]
pub(super) enum Destination {
    Gallery,
    /// A copy of a sample, or a new scene.
    Untitled(Option<Sample>),
    Scene(PathBuf),
    Exit,
}

/// What a path is asked for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Purpose {
    Open,
    SaveAs,
    Import,
    Heightmap,
    Picture(Target),
    /// A photograph, for the palettes of the sky of that index.
    Photograph(usize),
    SaveSky(usize),
    /// A file of skies, or another scene.
    AddSkies,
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
    Object(usize),
}

impl Action {
    pub(super) fn edit(label: &str, edit: Edit) -> Self {
        Self::Edit(label.into(), edit)
    }
}
