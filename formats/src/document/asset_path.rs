use std::fmt;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

/// The path of a file inside a scene's folder, with forward slashes.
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

    /// The file, for the scene in `folder`.
    pub fn under(&self, folder: &Path) -> PathBuf {
        folder.join(&self.0)
    }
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
