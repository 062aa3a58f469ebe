//! Finds the files that a model names, as written on whatever machine exported it.

use std::path::{Path, PathBuf};

use crate::error::InFile;
use crate::{Error, Result};

pub(crate) struct Finder {
    /// Canonical. Nothing outside it is found.
    fence: Option<PathBuf>,
}

pub(super) fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

impl Finder {
    /// For a file that the user has just picked.
    pub(crate) fn anywhere() -> Self {
        Self { fence: None }
    }

    /// For a scene, which may be someone else's: it must not get private files published.
    pub(crate) fn confined_to(folder: &Path) -> Result<Self> {
        Ok(Self { fence: Some(folder.canonicalize().in_file(folder)?) })
    }

    /// The canonical path of `file`, if it exists and is allowed.
    pub(crate) fn admit(&self, file: &Path) -> Result<PathBuf> {
        let real = file.canonicalize().in_file(file)?;
        match &self.fence {
            Some(fence) if !real.starts_with(fence) => {
                Err(Error::new(file, "it links to a file outside the scene's folder"))
            }
            _ if !real.is_file() => Err(Error::new(file, "it is not a file")),
            _ => Ok(real),
        }
    }

    /// Tries `written` and then its bare name, beside each of the `referrers`, in any letter case.
    pub(crate) fn find(&self, written: &str, referrers: &[&Path]) -> Option<PathBuf> {
        let path = written.trim_matches('"').replace('\\', "/");
        let bare_name = path.rsplit('/').next()?;
        let folders = || referrers.iter().map(|file| folder_of(file));
        // Windows would log in to the host of such a path before the fence could refuse it.
        let is_local = self.fence.is_none() || !path.starts_with("//");
        let mut exact = Vec::new();
        if is_local {
            exact.extend(folders().map(|folder| folder.join(&path)));
        }
        let loose = [&path, bare_name]
            .into_iter()
            .flat_map(|path| folders().filter_map(move |folder| in_any_case(folder, path)));
        exact.into_iter().chain(loose).find_map(|candidate| self.admit(&candidate).ok())
    }
}

fn in_any_case(folder: &Path, path: &str) -> Option<PathBuf> {
    path.split('/').filter(|name| !name.is_empty()).try_fold(
        folder.to_path_buf(),
        |folder, name| {
            Some(folder.join(name)).filter(|exact| exact.exists()).or_else(|| {
                let entries = folder.read_dir().ok()?.flatten();
                let alike = entries.filter(|entry| {
                    entry.file_name().to_string_lossy().to_lowercase() == name.to_lowercase()
                });
                alike.map(|entry| entry.path()).min()
            })
        },
    )
}
