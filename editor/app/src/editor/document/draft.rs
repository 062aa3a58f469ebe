//! A private folder for each open scene, where its unsaved work outlasts a crash.
//!
//! An editor holds a lock on it for as long as it lives. So a folder that can be locked, and has work
//! in it, was left by one that died.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result};
use farfield_bake::Library;
use farfield_formats::document::{Scene, SceneLock, write_atomically};
use serde::{Deserialize, Serialize};

const LOCK_FILE: &str = "lock";

/// This file is written after the work and removed before it, so it vouches for that.
const ORIGIN_FILE: &str = "origin.ron";

/// Whose work it is.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(in crate::editor) struct Origin {
    pub(in crate::editor) name: String,
    /// `None` for a scene that was never saved, whose files are in the draft too.
    pub(in crate::editor) home: Option<PathBuf>,
}

pub(in crate::editor) struct Draft {
    pub(in crate::editor) folder: PathBuf,
    lock: File,
}

/// The draft of an editor that died with unsaved work.
pub(in crate::editor) struct Recovery {
    pub(in crate::editor) draft: Draft,
    pub(in crate::editor) origin: Origin,
    /// Since it was written.
    pub(in crate::editor) age: Duration,
}

fn age_of(path: &Path) -> Option<Duration> {
    Some(path.metadata().ok()?.modified().ok()?.elapsed().unwrap_or_default())
}

impl Draft {
    /// In `drafts`, or among the temporary files where that cannot be written.
    pub(super) fn new(drafts: &Path) -> Result<Self> {
        let folder = fs::create_dir_all(drafts)
            .and_then(|()| tempfile::Builder::new().prefix("").tempdir_in(drafts))
            .or_else(|_| tempfile::tempdir())
            .with_context(|| {
                format!("{}: no folder for unsaved work can be made", drafts.display())
            })?
            .keep();
        let lock =
            File::create(folder.join(LOCK_FILE)).with_context(|| folder.display().to_string())?;
        // Where the file system has no locks, nothing is offered for recovery either.
        _ = lock.try_lock();
        Ok(Self { folder, lock })
    }

    /// Where a scene that was never saved has its files.
    pub(super) fn scratch(&self, name: &str) -> PathBuf {
        self.folder.join("untitled").join(name)
    }

    /// Where the scene is kept as it was last edited, with its paint.
    pub(super) fn autosave(&self) -> PathBuf {
        self.folder.join("autosave")
    }

    /// The work of keeping a scene, for any thread to do.
    pub(super) fn keeping(
        &self,
        scene: Arc<Scene>,
        paint: Library,
        origin: Origin,
    ) -> impl FnOnce() -> Result<()> + use<> {
        let (autosave, file) = (self.autosave(), self.folder.join(ORIGIN_FILE));
        move || {
            paint.save_like(&scene, &[], &SceneLock::acquire(&autosave)?)?;
            write_atomically(&file, ron::to_string(&origin)?.as_bytes())
                .with_context(|| file.display().to_string())
        }
    }

    /// There is no unsaved work now.
    pub(super) fn clear(&self) {
        _ = fs::remove_file(self.folder.join(ORIGIN_FILE));
    }

    /// What stays behind is swept up by a later start.
    pub(in crate::editor) fn discard(self) {
        self.clear();
        // On some of Windows' file systems, an open file keeps its folder from being removed.
        drop(self.lock);
        _ = fs::remove_dir_all(&self.folder);
    }
}

impl Recovery {
    /// The newest first. Drafts of dead editors that hold no work are removed.
    pub(in crate::editor) fn all_in(drafts: &Path) -> Vec<Self> {
        let folders = fs::read_dir(drafts).into_iter().flatten().flatten();
        let mut found: Vec<Self> = folders.filter_map(|entry| Self::of(entry.path())).collect();
        found.sort_by_key(|recovery| recovery.age);
        found
    }

    fn of(folder: PathBuf) -> Option<Self> {
        let lock = File::options().write(true).open(folder.join(LOCK_FILE)).ok()?;
        lock.try_lock().ok()?;
        let (file, draft) = (folder.join(ORIGIN_FILE), Draft { folder, lock });
        if let Some(age) = age_of(&file) {
            let origin = ron::from_str(&fs::read_to_string(&file).ok()?).ok()?;
            return Some(Self { draft, origin, age });
        }
        // A new one may be about to be locked.
        if age_of(&draft.folder)? > Duration::from_secs(60) {
            draft.discard();
        }
        None
    }
}
