//! What becomes of an open scene when another program changes its `scene.ron`.

use std::io::ErrorKind;

use anyhow::Result;
use farfield_formats::document::{SCENE_FILE, Scene, SceneError, decode_text, scene_file};

use super::{Document, Edit};
use crate::editor::log::Log;

/// How the file stands to what was last read from it or saved in it.
#[derive(Default)]
pub(super) enum FileState {
    #[default]
    AsKnown,
    /// It holds another scene, and there are unsaved edits. With its bytes.
    Conflict(Box<Scene>, Vec<u8>),
    Unreadable(SceneError),
}

impl Document {
    /// Reads the file again. A scene with no unsaved edits follows it, as one step of the history.
    pub(in crate::editor) fn check_file(&mut self, log: &mut Log) {
        let file = scene_file(&self.folder);
        if std::fs::read(&file).is_ok_and(|bytes| bytes == self.known) {
            self.file_state = FileState::AsKnown;
            return;
        }
        let known = Scene::parse(&decode_text(&self.known), &file).ok();
        self.file_state = match Scene::read(&file) {
            Err(error) => FileState::Unreadable(error),
            // Such as a new comment.
            Ok((scene, bytes)) if known.as_ref() == Some(&scene) => {
                self.known = bytes;
                FileState::AsKnown
            }
            Ok((scene, bytes)) if self.history.has_unsaved_edits() && scene != *self.scene() => {
                FileState::Conflict(scene.into(), bytes)
            }
            Ok((scene, bytes)) => {
                self.follow(scene, bytes, log);
                FileState::AsKnown
            }
        };
    }

    fn follow(&mut self, scene: Scene, bytes: Vec<u8>, log: &mut Log) {
        self.history.end_gesture();
        match self.history.apply("Reload", Edit::scene(scene)) {
            Ok(_) => log.note(format!("Reloaded {SCENE_FILE}, which another program has changed")),
            Err(invalid) => return log.error(&invalid.into()),
        }
        self.history.mark_saved();
        self.known = bytes;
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

    /// Keeps a file that cannot be read beside the one that is about to replace it.
    pub(super) fn set_aside_unreadable(&self, log: &mut Log) -> Result<()> {
        match &self.file_state {
            FileState::Unreadable(SceneError::Io { cause, .. })
                if cause.kind() == ErrorKind::NotFound => {}
            FileState::Unreadable(_) => {
                let names =
                    (1..).map(|number| self.folder.join(format!("{SCENE_FILE}.{number}.bak")));
                let aside = names.into_iter().find(|name| !name.exists()).unwrap_or_default();
                std::fs::copy(scene_file(&self.folder), &aside)
                    .map_err(|cause| anyhow::anyhow!("{}: {cause}", aside.display()))?;
                log.warning(&format!(
                    "the file that could not be read is kept as {}",
                    aside.display()
                ));
            }
            FileState::AsKnown | FileState::Conflict(..) => {}
        }
        Ok(())
    }

    /// Follows the conflicting file, or else leaves it for the next save to replace.
    pub(in crate::editor) fn resolve_conflict(&mut self, follows_file: bool, log: &mut Log) {
        match std::mem::take(&mut self.file_state) {
            FileState::Conflict(scene, bytes) if follows_file => self.follow(*scene, bytes, log),
            FileState::Conflict(_, bytes) => {
                self.known = bytes;
                self.history.mark_lost();
            }
            other @ (FileState::AsKnown | FileState::Unreadable(_)) => self.file_state = other,
        }
    }
}
