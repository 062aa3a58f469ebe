//! `scene.ron`: the document that a designer edits, and how it is read and written.

mod atomic;
mod lod;
mod material;
mod outline;
mod scatter;
mod scene;
mod text;

pub use atomic::write_atomically;
pub use lod::{Lod, Metric};
pub use material::{Maps, Material, Role};
pub use scatter::Scatter;
pub use scene::{AssetPath, Feature, Object, Scene};
pub use text::decode_text;

use std::path::{Path, PathBuf};
use std::{fs, io};

use ron::extensions::Extensions;
use ron::ser::PrettyConfig;

use crate::Invalid;
use crate::check::{Check, Step};
use crate::world::{Finish, Layer, Relief, Sky, View};

/// The name of the document in a scene's folder.
pub const SCENE_FILE: &str = "scene.ron";

/// The ending of a file that holds a state of the sky.
pub const SKY_ENDING: &str = "sky";

/// The version that this build writes, and the newest that it reads.
pub const VERSION: u32 = 1;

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

/// The folder of the scene that `path` names: that folder itself, or its `scene.ron`.
pub fn scene_folder(path: &Path) -> &Path {
    match path.parent() {
        Some(parent) if path.ends_with(SCENE_FILE) && parent.as_os_str().is_empty() => {
            Path::new(".")
        }
        Some(parent) if path.ends_with(SCENE_FILE) => parent,
        _ => path,
    }
}

/// Lets `Stamp(radius_m: 9)` stand for `Stamp((radius_m: 9))`.
const TERSE: Extensions = Extensions::UNWRAP_VARIANT_NEWTYPES;

fn ron_options(more: Extensions) -> ron::Options {
    // The outline has already bounded the depth, with a better message.
    ron::Options::default()
        .with_default_extension(Extensions::IMPLICIT_SOME | more)
        .without_recursion_limit()
}

/// Nesting past `depth` stays on one line.
fn pretty(value: &impl serde::Serialize, depth: usize) -> String {
    let style = PrettyConfig::new().depth_limit(depth).new_line("\n");
    ron_options(TERSE).to_string_pretty(value, style).expect("a scene is plain data")
}

impl Scene {
    /// Reads and validates the scene in `folder`.
    pub fn load(folder: &Path) -> Result<Self, SceneError> {
        Self::read(folder.join(SCENE_FILE))
    }

    fn read(file: PathBuf) -> Result<Self, SceneError> {
        let read = || {
            if fs::metadata(&file)?.len() > MAX_BYTES {
                return Err(io::Error::other("it is larger than the limit of 64 MB"));
            }
            fs::read(&file)
        };
        match read() {
            Ok(bytes) => Self::parse(&decode_text(&bytes), &file),
            Err(cause) => Err(SceneError::Io { file, cause }),
        }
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
            .map_err(|failure| error(place(&failure), failure.code.to_string()))?;
        scene
            .validate()
            .map_err(|invalid| error_at(outline::find(text, &invalid.path), invalid.to_string()))?;
        Ok(scene)
    }

    /// Names the first setting that is out of range, if any.
    pub fn validate(&self) -> Result<(), Invalid> {
        self.check()
    }

    /// The document's text. Each entry of an inner list takes one line, which keeps diffs short.
    pub fn to_text(&self) -> String {
        // These shed their defaults here: serde can leave out fields only for every format at once,
        // and a manifest needs them all.
        let plain = [
            pretty(&Layer::default(), 0),
            pretty(&Finish::default(), 0),
            pretty(&Relief::default(), 0),
            pretty(&View::default(), 0),
        ];
        let defaults = plain.each_ref().map(|text| outline::fields(text));
        let shorten = |line: &str| {
            let mut fields = outline::fields(line);
            let same_names = |plain: &&Vec<&str>| {
                let name = |field: &str| field.split(':').next().map(str::to_owned);
                fields.iter().copied().map(name).eq(plain.iter().copied().map(name))
            };
            let (Some(plain), Some((before, _))) =
                (defaults.iter().find(same_names), line.split_once('('))
            else {
                return format!("{line}\n");
            };
            fields.retain(|field| !plain.contains(field));
            format!("{before}({}),\n", fields.join(", "))
        };
        pretty(self, 3).lines().map(shorten).collect()
    }

    /// Writes the scene into `folder`. If that fails, the earlier document is left whole.
    pub fn save(&self, folder: &Path) -> Result<(), SceneError> {
        let file = folder.join(SCENE_FILE);
        // A document that would not open again must not replace one that does.
        (self.validate().map_err(io::Error::other))
            .and_then(|()| write_atomically(&file, self.to_text().as_bytes()))
            .map_err(|cause| SceneError::Io { file, cause })
    }
}

impl Sky {
    /// The states in a file that [`Self::save`] wrote, or in any scene's document.
    pub fn load_all(file: &Path) -> Result<Vec<Self>, SceneError> {
        Scene::read(file.into()).map(|scene| scene.skies)
    }

    /// Writes it as a scene that has nothing else.
    pub fn save(&self, file: &Path) -> Result<(), SceneError> {
        #[derive(serde::Serialize)]
        struct Alone<'a> {
            version: u32,
            skies: &'a [Sky],
        }
        let text = pretty(&Alone { version: VERSION, skies: std::slice::from_ref(self) }, 3) + "\n";
        write_atomically(file, text.as_bytes())
            .map_err(|cause| SceneError::Io { file: file.into(), cause })
    }
}
