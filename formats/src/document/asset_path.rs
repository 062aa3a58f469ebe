use std::fmt;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

/// The path of a file inside a scene's folder, with forward slashes. After a model's file, `#` and a name stand for
/// one part of it, as in `kit.glb#Barrel`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct AssetPath(String);

impl AssetPath {
    /// How the scene in `folder` names `file`, if it can. Both paths are canonical.
    pub fn of(file: &Path, folder: &Path) -> Option<Self> {
        let parts = file
            .strip_prefix(folder)
            .ok()?
            .iter()
            .map(|part| part.to_str().filter(|part| !part.contains('\\')));
        parts.collect::<Option<Vec<_>>>()?.join("/").try_into().ok()
    }

    /// As a scene spells it.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// The file, for the scene in `folder`.
    pub fn under(&self, folder: &Path) -> PathBuf {
        folder.join(self.split().0)
    }

    /// The endings of the files that can hold a model.
    pub const MODEL_ENDINGS: &[&str] = &["obj", "gltf", "glb", "fbx", "dae", "ply", "stl"];

    /// The path without its part.
    pub fn file(&self) -> Self {
        Self(self.split().0.into())
    }

    /// The name of the part that it stands for, unless it stands for a whole file.
    pub fn part(&self) -> Option<&str> {
        self.split().1
    }

    /// The path of one part of this file. `part` must come from [`Self::part_name`].
    pub fn with_part(&self, part: &str) -> Self {
        Self(format!("{}#{part}", self.split().0))
    }

    /// A node's name, made fit to stand in a path. `None` if nothing is left of it.
    pub fn part_name(name: &str) -> Option<String> {
        let is_unfit = |letter: char| letter.is_control() || "/\\".contains(letter);
        let name = name.trim().replace(is_unfit, "_");
        let name = if has_ending(&name) { name.replace('.', "_") } else { name };
        Some(name).filter(|name| !name.is_empty())
    }

    /// A file may have `#` in its own name. It then ends as files do, which no part's name does.
    fn split(&self) -> (&str, Option<&str>) {
        let is_model = |file: &str| {
            let ending = file.rsplit_once('.').map_or("", |(_, ending)| ending);
            Self::MODEL_ENDINGS.iter().any(|known| known.eq_ignore_ascii_case(ending))
        };
        let cuts = self.0.match_indices('#').map(|(at, _)| (&self.0[..at], &self.0[at + 1..]));
        let mut parts =
            cuts.filter(|(file, part)| is_model(file) && !part.contains('/') && !has_ending(part));
        parts.next().map_or((&self.0, None), |(file, part)| (file, Some(part)))
    }
}

/// Whether it ends like the name of a file. `Barrel.001`, as Blender names a copy, does not.
fn has_ending(name: &str) -> bool {
    let ending = name.rsplit_once('.').map_or("", |(_, ending)| ending);
    ending.starts_with(|letter: char| letter.is_ascii_alphabetic())
}

impl TryFrom<String> for AssetPath {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let path = text.replace('\\', "/");
        let has_drive = path.as_bytes().get(1) == Some(&b':');
        if has_drive || path.split('/').any(|part| part.is_empty() || part == "..") {
            return Err(format!("{text:?} must name a file inside the scene's folder"));
        }
        Ok(Self(path))
    }
}

impl From<AssetPath> for String {
    fn from(path: AssetPath) -> Self {
        path.0
    }
}

impl fmt::Display for AssetPath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
