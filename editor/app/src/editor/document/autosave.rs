//! Keeps a document's draft up with its unsaved edits, in the background.

use std::time::{Duration, Instant};

use farfield_bake::Library;

use super::Document;
use super::draft::Origin;
use crate::editor::log::Log;
use crate::editor::task::Task;

/// The least time from one autosave to the next.
const PAUSE: Duration = Duration::from_secs(2);

#[derive(Default)]
pub(super) struct Autosave {
    /// The revision that the draft holds, or failed to take.
    tried: Option<u64>,
    has_failed: bool,
    /// Whether the scene has moved to another folder than the draft names.
    pub(super) is_misfiled: bool,
    began: Option<Instant>,
    running: Option<((), Task<()>)>,
}

impl Document {
    pub(in crate::editor) fn autosave(
        &mut self,
        ctx: &egui::Context,
        library: &Library,
        log: &mut Log,
    ) {
        if let Some(((), outcome)) = Task::finished(&mut self.autosave.running) {
            let had_failed = std::mem::replace(&mut self.autosave.has_failed, outcome.is_err());
            if let (Err(error), false) = (outcome, had_failed) {
                log.error(&error.context("unsaved edits would not outlast a crash"));
            }
        }
        let wanted = self.history.has_unsaved_edits().then(|| self.history.revision());
        let is_busy =
            self.autosave.running.is_some() || ctx.input(|input| input.pointer.any_down());
        if wanted == self.autosave.tried && !self.autosave.is_misfiled || is_busy {
            return;
        }
        match self.autosave.began.and_then(|began| PAUSE.checked_sub(began.elapsed())) {
            _ if wanted.is_none() => self.draft.clear(),
            Some(wait) => return ctx.request_repaint_after(wait),
            None => {
                self.autosave.running = Some(((), Task::spawn(ctx, self.keeping(library))));
                self.autosave.began = Some(Instant::now());
            }
        }
        (self.autosave.tried, self.autosave.is_misfiled) = (wanted, false);
    }

    /// Whether there are unsaved edits, and a crash would lose none of them.
    pub(in crate::editor) fn is_autosaved(&self) -> bool {
        let Autosave { tried, has_failed, running, .. } = &self.autosave;
        *tried == Some(self.history.revision()) && running.is_none() && !has_failed
    }

    fn keeping(&self, library: &Library) -> impl FnOnce() -> anyhow::Result<()> + use<> {
        let origin = Origin { name: self.name.clone(), home: self.home().map(Into::into) };
        self.draft.keeping(self.history.scene().snapshot(), library.paint_alone(), origin)
    }

    /// Closes it, and gives up what is not saved.
    pub(in crate::editor) fn discard(mut self) {
        _ = self.autosave.running.take().map(|((), task)| task.wait());
        self.draft.discard();
    }

    /// Closes it where the user cannot be asked: what is not saved is offered at the next start.
    pub(in crate::editor) fn close_keeping_draft(
        mut self,
        library: &Library,
    ) -> anyhow::Result<()> {
        // A save that has failed leaves its edits unsaved, and so they are kept.
        _ = self.wait_for_save();
        _ = self.autosave.running.take().map(|((), task)| task.wait());
        if self.history.has_unsaved_edits() {
            return self.keeping(library)();
        }
        self.draft.discard();
        Ok(())
    }
}
