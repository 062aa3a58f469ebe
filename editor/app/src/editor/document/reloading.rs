//! What becomes of an open scene when another program changes its `scene.ron`.

use std::path::Path;
use std::sync::Arc;

use farfield_formats::document::{SCENE_FILE, Scene, SceneError, decode_text, scene_file};

use super::{Document, Edit};
use crate::editor::log::Log;
use crate::editor::task::Task;

/// How the file stands to what was last read from it or saved in it.
#[derive(Default)]
pub(super) enum FileState {
    #[default]
    AsKnown,
    /// It holds another scene, and there are unsaved edits. With its bytes.
    Conflict(Box<Scene>, Vec<u8>),
    Unreadable(SceneError),
}

/// What the file holds, beside what it was known to hold.
pub(super) enum Reading {
    AsKnown,
    /// The same scene in other bytes, such as with a new comment.
    Reworded(Vec<u8>),
    Changed(Box<Scene>, Vec<u8>),
    Unreadable(SceneError),
}

impl Reading {
    pub(super) fn of(file: &Path, known: &[u8]) -> Self {
        if std::fs::read(file).is_ok_and(|bytes| bytes == known) {
            return Self::AsKnown;
        }
        let is_known =
            |scene: &Scene| Scene::parse(&decode_text(known), file).is_ok_and(|it| it == *scene);
        match Scene::read(file) {
            Err(error) => Self::Unreadable(error),
            Ok((scene, bytes)) if is_known(&scene) => Self::Reworded(bytes),
            Ok((scene, bytes)) => Self::Changed(scene.into(), bytes),
        }
    }
}

/// A reading of the file in the background.
#[derive(Default)]
pub(super) struct FileCheck {
    is_due: bool,
    /// With the bytes that it compares the file to.
    running: Option<(Arc<Vec<u8>>, Task<Reading>)>,
}

impl Document {
    /// Reads the file again, at once. A scene with no unsaved edits follows it, as one step of the history.
    pub(in crate::editor) fn check_file(&mut self, log: &mut Log) {
        self.take_reading(Reading::of(&scene_file(&self.folder), &self.known), log);
    }

    /// Does what [`Self::check_file`] does in the background, whenever the file `is_touched`. It runs every frame.
    pub(in crate::editor) fn watch_file(
        &mut self,
        ctx: &egui::Context,
        is_touched: bool,
        log: &mut Log,
    ) {
        self.file_check.is_due |= is_touched;
        // Until a save has been taken in, its own file would pass for another program's.
        if self.is_saving() {
            return;
        }
        match Task::finished(&mut self.file_check.running) {
            Some((known, Ok(reading))) if Arc::ptr_eq(&known, &self.known) => {
                self.take_reading(reading, log);
                self.file_trouble().inspect(|trouble| log.alarm(trouble));
            }
            // A save or a reload has come between.
            Some((_, Ok(_))) => self.file_check.is_due = true,
            Some((_, Err(error))) => log.error(&error),
            None => {}
        }
        if self.file_check.running.is_none() && std::mem::take(&mut self.file_check.is_due) {
            let (file, known) = (scene_file(&self.folder), self.known.clone());
            let task = Task::spawn(ctx, move || Ok(Reading::of(&file, &known)));
            self.file_check.running = Some((self.known.clone(), task));
        }
    }

    pub(super) fn take_reading(&mut self, reading: Reading, log: &mut Log) {
        self.file_state = FileState::AsKnown;
        match reading {
            Reading::AsKnown => {}
            Reading::Reworded(bytes) => self.known = bytes.into(),
            Reading::Changed(scene, bytes)
                if self.history.has_unsaved_edits() && *scene != *self.scene() =>
            {
                self.file_state = FileState::Conflict(scene, bytes);
            }
            Reading::Changed(scene, bytes) => self.follow(*scene, bytes, log),
            Reading::Unreadable(error) => self.file_state = FileState::Unreadable(error),
        }
    }

    fn follow(&mut self, scene: Scene, bytes: Vec<u8>, log: &mut Log) {
        self.history.end_gesture();
        match self.history.apply("Reload", Edit::scene(scene)) {
            Ok(_) => log.note(format!("Reloaded {SCENE_FILE}, which another program has changed")),
            Err(invalid) => return log.error(&invalid.into()),
        }
        self.history.mark_saved();
        self.known = bytes.into();
    }

    /// Whether the user has yet to say which version counts.
    pub(in crate::editor) fn has_conflict(&self) -> bool {
        matches!(self.file_state, FileState::Conflict(..))
    }

    /// Why the file cannot be read, while that is so.
    pub(in crate::editor) fn file_trouble(&self) -> Option<String> {
        let FileState::Unreadable(error) = &self.file_state else { return None };
        Some(format!("{error}. The scene stays as it is here"))
    }

    /// Follows the conflicting file, or else leaves it for the next save to replace.
    pub(in crate::editor) fn resolve_conflict(&mut self, follows_file: bool, log: &mut Log) {
        match std::mem::take(&mut self.file_state) {
            FileState::Conflict(scene, bytes) if follows_file => self.follow(*scene, bytes, log),
            FileState::Conflict(_, bytes) => {
                self.known = bytes.into();
                self.history.mark_lost();
            }
            other @ (FileState::AsKnown | FileState::Unreadable(_)) => self.file_state = other,
        }
    }
}
