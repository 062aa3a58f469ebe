//! Saves a snapshot of the scene in the background, while the designer goes on editing.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use farfield_bake::Library;
use farfield_formats::document::{
    SCENE_FILE, Scene, SceneError, SceneLock, scene_file, scene_folder,
};

use super::history::Checkpoint;
use super::reloading::{FileState, Reading};
use super::{Document, list_files, put_file};
use crate::editor::log::Log;
use crate::editor::task::Task;

pub(super) type RunningSave = (SaveTarget, Task<Written>);

pub(super) struct SaveTarget {
    folder: PathBuf,
    /// The state that is being saved.
    checkpoint: Checkpoint,
}

pub(super) enum Written {
    Scene {
        bytes: Vec<u8>,
        /// Where a file that could not be read has been kept.
        backup: Option<PathBuf>,
        moved_from: Option<PathBuf>,
    },
    /// Another program has put another scene in the file.
    Nothing(Reading),
}

pub(in crate::editor) enum SaveOutcome {
    /// With the canonical folder that the scene had, if it now has another.
    Saved { moved_from: Option<PathBuf> },
    /// Another program had changed the file. The scene has followed it, or now has a conflict.
    Overtaken,
}

/// All that a save needs of the document, for another thread to have.
struct SaveJob {
    scene: Arc<Scene>,
    paint: Library,
    known: Arc<Vec<u8>>,
    folder: PathBuf,
    relocation: Option<Relocation>,
}

/// What goes along to a new folder.
struct Relocation {
    /// Canonical.
    from: PathBuf,
    /// Besides all that is in `assets/`.
    files: Vec<PathBuf>,
}

impl Document {
    pub(in crate::editor) fn is_saving(&self) -> bool {
        self.saving.is_some()
    }

    /// Whether a save that is under way will give the scene another folder.
    pub(in crate::editor) fn is_moving(&self) -> bool {
        self.saving.as_ref().is_some_and(|(target, _)| target.folder != self.folder)
    }

    /// Begins to save into the folder at `path`, which is the scene's once that has succeeded. If it is a new one,
    /// `assets/` and the files that the scene uses go with it.
    pub(in crate::editor) fn begin_save(
        &mut self,
        ctx: &egui::Context,
        path: &Path,
        library: &Library,
    ) -> Result<()> {
        ensure!(!self.is_saving(), "another save is under way");
        let folder = std::path::absolute(scene_folder(path))?;
        let here = self.folder.canonicalize().unwrap_or_else(|_| self.folder.clone());
        let is_moving = folder != self.folder && folder.canonicalize().ok().as_ref() != Some(&here);
        ensure!(
            is_moving || here.is_dir(),
            "{}: the scene's folder has been moved or removed. Put it back, or use Save as",
            here.display()
        );
        let job = SaveJob {
            scene: self.history.scene().snapshot(),
            paint: library.paint_alone(),
            known: self.known.clone(),
            folder: folder.clone(),
            relocation: is_moving.then(|| Relocation::of(self.scene(), library, here)),
        };
        let target = SaveTarget { folder, checkpoint: self.history.checkpoint() };
        self.saving = Some((target, Task::spawn(ctx, move || job.run())));
        Ok(())
    }

    /// Takes in the save, once it has ended.
    pub(in crate::editor) fn finish_save(&mut self, log: &mut Log) -> Option<Result<SaveOutcome>> {
        let (target, written) = Task::finished(&mut self.saving)?;
        Some(written.and_then(|written| self.take_written(target, written, log)))
    }

    /// Blocks until a save that is under way has ended, and takes it in.
    pub(super) fn wait_for_save(&mut self) -> Result<()> {
        let Some((target, task)) = self.saving.take() else { return Ok(()) };
        let written = task.wait().context("the save stopped on an internal error")??;
        self.take_written(target, written, &mut Log::default()).map(drop)
    }

    fn take_written(
        &mut self,
        SaveTarget { folder, checkpoint }: SaveTarget,
        written: Written,
        log: &mut Log,
    ) -> Result<SaveOutcome> {
        match written {
            Written::Nothing(reading) => {
                self.take_reading(reading, log);
                Ok(SaveOutcome::Overtaken)
            }
            Written::Scene { bytes, backup, moved_from } => {
                if let Some(backup) = backup {
                    let backup = backup.display();
                    log.warning(&format!("the file that could not be read is kept as {backup}"));
                }
                (self.known, self.file_state) = (bytes.into(), FileState::AsKnown);
                self.history.mark_saved_at(checkpoint);
                self.autosave.is_misfiled |= moved_from.is_some();
                (self.name, self.folder) = (farfield_bake::scene_name(&folder)?, folder);
                Ok(SaveOutcome::Saved { moved_from })
            }
        }
    }
}

impl SaveJob {
    fn run(self) -> Result<Written> {
        let lock = SceneLock::acquire(&self.folder)?;
        let (mut earlier, mut backup) = (self.known, None);
        if let Some(relocation) = &self.relocation {
            let is_taken = lock.file().exists();
            ensure!(!is_taken, "{}: another scene is already there", self.folder.display());
            relocation.copy_into(&self.folder)?;
        } else {
            match Reading::of(lock.file(), &earlier) {
                Reading::AsKnown => {}
                Reading::Reworded(bytes) => earlier = bytes.into(),
                Reading::Changed(scene, bytes) if *scene == *self.scene => earlier = bytes.into(),
                changed @ Reading::Changed(..) => return Ok(Written::Nothing(changed)),
                Reading::Unreadable(SceneError::Io { cause, .. })
                    if cause.kind() == ErrorKind::NotFound => {}
                Reading::Unreadable(_) => backup = Some(back_up(&self.folder)?),
            }
        }
        let bytes = self.paint.save_like(&self.scene, &earlier, &lock)?;
        let moved_from = self.relocation.map(|relocation| relocation.from);
        Ok(Written::Scene { bytes, backup, moved_from })
    }
}

/// Copies the scene's file to the first backup name that is free.
fn back_up(folder: &Path) -> Result<PathBuf> {
    let mut names = (1..).map(|number| folder.join(format!("{SCENE_FILE}.{number}.bak")));
    let backup = names.find(|name| !name.exists()).unwrap_or_default();
    fs::copy(scene_file(folder), &backup).with_context(|| backup.display().to_string())?;
    Ok(backup)
}

impl Relocation {
    fn of(scene: &Scene, library: &Library, from: PathBuf) -> Self {
        let mut files: Vec<PathBuf> =
            library.assets.values().flat_map(|asset| asset.files.clone()).collect();
        files.push(from.join(farfield_bake::THUMBNAIL_FILE));
        // A file that has not been read, or could not be, is still the user's.
        for (source, _) in library.lacking(scene) {
            files.extend(source.paths().map(|path| path.under(&from)));
        }
        Self { from, files }
    }

    fn copy_into(&self, folder: &Path) -> Result<()> {
        let mut files = self.files.clone();
        list_files(&self.from.join("assets"), &mut files)?;
        for file in files.iter().filter_map(|file| file.canonicalize().ok()) {
            let Ok(name) = file.strip_prefix(&self.from) else { continue };
            let content = fs::read(&file).with_context(|| file.display().to_string())?;
            put_file(&folder.join(name), &content)?;
        }
        Ok(())
    }
}
