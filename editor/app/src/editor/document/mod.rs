//! An open scene and its folder.

mod autosave;
mod draft;
mod edit;
mod entities;
mod history;
mod matching;
mod reloading;
mod saving;
mod storage;

pub(super) use draft::Recovery;
pub(super) use edit::{Edit, set};
pub(super) use entities::{EditorScene, EntityId};
pub(super) use history::History;
pub(super) use saving::SaveOutcome;
pub(super) use storage::{Storage, Stored};

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use farfield_bake::Library;
use farfield_formats::document::{Scene, scene_file, scene_folder, write_atomically};
use farfield_samples::Sample;

use autosave::Autosave;
use draft::Draft;
use reloading::{FileCheck, FileState};
use saving::RunningSave;

pub(super) struct Document {
    pub(super) history: History,
    /// What it is published as.
    pub(super) name: String,
    /// A scene that was never saved has one inside its draft, so that it can import like any other.
    folder: PathBuf,
    /// What `scene.ron` held when it was last read or saved.
    known: Arc<Vec<u8>>,
    file_state: FileState,
    file_check: FileCheck,
    saving: Option<RunningSave>,
    draft: Draft,
    autosave: Autosave,
}

impl Document {
    /// `known` is the text that `scene` was read from.
    fn new(
        scene: Scene,
        known: Vec<u8>,
        folder: &Path,
        draft: Draft,
        storages: &[Storage],
    ) -> Self {
        Self {
            history: History::new(scene, storages),
            name: farfield_bake::scene_name(folder).unwrap_or_else(|_| "untitled".into()),
            folder: std::path::absolute(folder).unwrap_or_else(|_| folder.into()),
            known: known.into(),
            file_state: FileState::default(),
            file_check: FileCheck::default(),
            saving: None,
            draft,
            autosave: Autosave::default(),
        }
    }

    /// `drafts` is where unsaved work is kept, and `storages` are the kinds of entity that get ids.
    pub(super) fn open(path: &Path, drafts: &Path, storages: &[Storage]) -> Result<Self> {
        let folder = scene_folder(path);
        let (scene, known) = Scene::read(&scene_file(folder))?;
        Ok(Self::new(scene, known, folder, Draft::new(drafts)?, storages))
    }

    /// A copy of the sample, or a new scene.
    pub(super) fn untitled(
        sample: Option<Sample>,
        drafts: &Path,
        storages: &[Storage],
    ) -> Result<Self> {
        let draft = Draft::new(drafts)?;
        let folder = draft.scratch(sample.map_or("untitled", |sample| sample.name));
        match sample {
            Some(sample) => {
                sample.write_into(&folder).with_context(|| folder.display().to_string())?;
            }
            None => Scene::starter().save(&folder)?,
        }
        let (scene, known) = Scene::read(&scene_file(&folder))?;
        Ok(Self::new(scene, known, &folder, draft, storages))
    }

    /// The scene as it was saved, with the unsaved work as one step on top, and what is painted in that.
    pub(super) fn recover(
        Recovery { draft, origin, .. }: Recovery,
        storages: &[Storage],
    ) -> Result<(Self, Library)> {
        let (work, mut paint) = (Scene::load(&draft.autosave())?, Library::default());
        paint.take_paint(&work, &draft.autosave());
        // If its folder is gone, it starts again as a scene that was never saved.
        let home = origin.home.filter(|home| home.is_dir());
        let folder = home.unwrap_or_else(|| draft.scratch(&origin.name));
        let (saved, known) = Scene::read(&scene_file(&folder)).unwrap_or_default();
        fs::create_dir_all(&folder).with_context(|| folder.display().to_string())?;
        let mut document = Self::new(saved, known, &folder, draft, storages);
        document.history.apply("Recover", Edit::scene(work))?;
        Ok((document, paint))
    }

    pub(super) fn scene(&self) -> &Scene {
        self.history.scene()
    }

    pub(super) fn folder(&self) -> &Path {
        &self.folder
    }

    /// `None` until the user has chosen one.
    pub(super) fn home(&self) -> Option<&Path> {
        (!self.folder.starts_with(&self.draft.folder)).then_some(&self.folder)
    }
}

/// Writes a file, unless one of that name is there. That one must be the same.
pub(super) fn put_file(file: &Path, content: &[u8]) -> Result<()> {
    match fs::read(file) {
        Ok(there) => {
            ensure!(there == content, "{}: a different file is already there", file.display());
        }
        Err(_) => write_atomically(file, content).with_context(|| file.display().to_string())?,
    }
    Ok(())
}

pub(super) fn list_files(folder: &Path, files: &mut Vec<PathBuf>) -> Result<()> {
    if !folder.is_dir() {
        return Ok(());
    }
    for entry in fs::read_dir(folder).with_context(|| folder.display().to_string())? {
        let entry = entry?;
        match entry.file_type()? {
            kind if kind.is_dir() => list_files(&entry.path(), files)?,
            kind if kind.is_file() => files.push(entry.path()),
            _ => {}
        }
    }
    Ok(())
}
