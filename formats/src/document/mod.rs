//! `scene.ron`: the document that a designer edits, and how it is read and written.

mod asset_path;
mod atomic;
pub(crate) mod group;
pub(crate) mod limits;
mod lock;
mod outline;
mod revision;
mod scene;
mod spelling;
mod syntax;
mod text;
mod version;
mod writing;

pub use asset_path::AssetPath;
pub use atomic::{sweep_drafts, sweep_drafts_under, write_atomically};
pub use group::{Group, GroupTree, PrefabInstance};
pub use limits::{NAME_CHARACTERS, TEXT_CHARACTERS};
pub use lock::SceneLock;
pub use scene::Scene;
pub(crate) use scene::{is_true, yes};
pub use text::decode_text;
pub use version::VERSION;

pub use crate::features::actions::document::{Card, TriggerAction, TriggerZone};
pub use crate::features::fresh_water::document::{Crossing, Lake, River};
pub use crate::features::hotspots::document::Hotspot;
pub use crate::features::lights::document::Light;
pub use crate::features::materials::channels::{Channel, Channels};
pub use crate::features::materials::document::{Maps, Material, Role, UvTransforms};
pub use crate::features::models::document::Object;
pub use crate::features::models::import_settings::{ImportSettings, Up};
pub use crate::features::models::lod::{Lod, Metric};
pub use crate::features::models::primitive::Primitive;
pub use crate::features::modifiers::document::Modifier;
pub use crate::features::overlays::document::{Drape, PaintedSurface};
pub use crate::features::plants::document::Scatter;
pub use crate::features::repeats::document::{Repeat, Sides};
pub use crate::features::sounds::document::Sound;
pub(crate) use crate::omitted::{is_default, is_one, one};

use std::path::{Path, PathBuf};
use std::{fs, io};

use ron::extensions::Extensions;

use crate::Invalid;
use crate::check::{Check, Step};
use crate::world::Sky;

/// The name of the document in a scene's folder.
pub const SCENE_FILE: &str = "scene.ron";

/// The ending of a file that holds a state of the sky.
pub const SKY_ENDING: &str = "sky";

const MAX_BYTES: u64 = 64 << 20;
const MAX_DEPTH: usize = 64;

/// Why a scene could not be read or written.
#[derive(Debug, thiserror::Error)]
pub enum SceneError {
    /// The file system refused.
    #[error("{}: {cause}", file.display())]
    Io {
        /// The document.
        file: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// Another program saved the document while this one was about to.
    #[error("{}: {}", file.display(), Self::CHANGED)]
    Changed {
        /// The document.
        file: PathBuf,
    },
    /// The text is not a valid scene.
    #[error("{}:{line}:{column}: {cause}", file.display())]
    Text {
        /// The document.
        file: PathBuf,
        /// Counted from 1.
        line: usize,
        /// In characters, counted from 1.
        column: usize,
        /// What is wrong there.
        cause: String,
    },
}

impl SceneError {
    /// The cause of [`Self::Changed`].
    pub const CHANGED: &str =
        "another program has just changed it, so nothing was saved: try again";
}

/// The folders beside [`SCENE_FILE`] that hold a scene's imported files and its paint.
pub const DATA_FOLDERS: [&str; 2] = ["assets", "paint"];

/// Whether the last part of `path` is [`SCENE_FILE`], in any letter case.
pub fn is_scene_file(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.eq_ignore_ascii_case(SCENE_FILE))
}

/// The document of the scene in `folder`, which need not exist. It may be spelled in another letter
/// case, as a scene that comes from Windows or macOS can be.
pub fn scene_file(folder: &Path) -> PathBuf {
    let usual = folder.join(SCENE_FILE);
    if usual.exists() {
        return usual;
    }
    let files = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    files.filter(|file| is_scene_file(file) && file.is_file()).max().unwrap_or(usual)
}

/// The folder of the scene that `path` names: that folder itself, or its document.
pub fn scene_folder(path: &Path) -> &Path {
    if !is_scene_file(path) || path.is_dir() {
        return path;
    }
    let Some(parent) = path.parent() else { return path };
    let folder = if parent.as_os_str().is_empty() { Path::new(".") } else { parent };
    // Where `scene.ron` and `scene.RON` are two files, only the first is the document.
    let is_another_file = path.canonicalize().is_ok_and(|named| {
        scene_file(folder).canonicalize().is_ok_and(|document| document != named)
    });
    if is_another_file { path } else { folder }
}

/// Lets `Stamp(radius_m: 9)` stand for `Stamp((radius_m: 9))`.
const TERSE: Extensions = Extensions::UNWRAP_VARIANT_NEWTYPES;

fn ron_options(more: Extensions) -> ron::Options {
    // The outline has already bounded the depth, with a better message.
    ron::Options::default()
        .with_default_extension(Extensions::IMPLICIT_SOME | more)
        .without_recursion_limit()
}

fn read_limited(file: &Path) -> io::Result<Vec<u8>> {
    if fs::metadata(file)?.len() > MAX_BYTES {
        return Err(io::Error::other("it is larger than the limit of 64 MB"));
    }
    fs::read(file)
}

impl Scene {
    /// Reads and validates the scene in `folder`.
    pub fn load(folder: &Path) -> Result<Self, SceneError> {
        Self::read(&scene_file(folder)).map(|(scene, _)| scene)
    }

    /// Reads and validates a document, and returns its bytes too, for [`Self::save_like`].
    pub fn read(file: &Path) -> Result<(Self, Vec<u8>), SceneError> {
        let bytes = read_limited(file).map_err(|cause| match file.parent() {
            Some(other_file) if other_file.is_file() => SceneError::Io {
                file: other_file.into(),
                cause: io::Error::other(format!(
                    "it is a file, and a scene is a folder with a {SCENE_FILE} in it"
                )),
            },
            _ => SceneError::Io { file: file.into(), cause },
        })?;
        Ok((Self::parse(&decode_text(&bytes), file)?, bytes))
    }

    /// Reads and validates a document. `file` is only for messages.
    pub fn parse(text: &str, file: &Path) -> Result<Self, SceneError> {
        let error =
            |(line, column), cause| SceneError::Text { file: file.into(), line, column, cause };
        let error_at = |offset, cause| error(outline::line_and_column(text, offset), cause);

        if text.trim().is_empty() {
            return Err(error(
                (1, 1),
                format!("it is empty; the least scene is `(version: {VERSION})`"),
            ));
        }
        if let Some(offset) = outline::deeper_than(text, MAX_DEPTH) {
            return Err(error_at(
                offset,
                format!("brackets are nested more than {MAX_DEPTH} deep"),
            ));
        }
        // The version comes first: a newer scene would otherwise fail on a field that is new.
        let version_at = outline::find(text, &[Step::Field("version")]);
        if let Some(version) =
            outline::number_at(text, version_at).filter(|&found| found > VERSION.into())
        {
            let cause = format!(
                "this scene has format version {version}, and this Farfield reads up to version \
                 {VERSION}: update Farfield to open it"
            );
            return Err(error_at(version_at, cause));
        }
        // RON's usual brackets are welcome too. If neither way reads it, the one that got further tells.
        let read = |more| ron_options(more).from_str::<Self>(text);
        let place =
            |failure: &ron::error::SpannedError| (failure.span.start.line, failure.span.start.col);
        let further = |terse, usual| if place(&usual) > place(&terse) { usual } else { terse };
        let scene = read(TERSE)
            .or_else(|terse| read(Extensions::empty()).map_err(|usual| further(terse, usual)))
            .map_err(|failure| error(place(&failure), spelling::explain(&failure.code)))?;
        scene
            .validate()
            .map_err(|invalid| error_at(outline::find(text, &invalid.path), invalid.to_string()))?;
        Ok(scene)
    }

    /// Names the first setting that is out of range, if any.
    pub fn validate(&self) -> Result<(), Invalid> {
        self.check()
    }
}

impl Sky {
    /// The states in a file that [`Self::save`] wrote, or in any scene's document.
    pub fn load_all(file: &Path) -> Result<Vec<Self>, SceneError> {
        Scene::read(file).map(|(scene, _)| scene.skies)
    }
}
