//! Going from one scene to another, with no work lost on the way.

use std::path::Path;

use anyhow::{Context, Result};
use egui::{Id, Modal, ViewportCommand};
use farfield_bake::Library;

use super::action::{Action, Destination};
use super::document::{Document, Recovery};
use super::project::Project;
use super::{Editor, gallery, registry, theme};

impl Editor {
    pub(super) fn has_unsaved_edits(&self) -> bool {
        self.project
            .as_ref()
            .is_some_and(|project| project.state.document.history.has_unsaved_edits())
    }

    /// Goes where the user asked to, or asks what becomes of unsaved edits first.
    pub(super) fn leave(&mut self, ctx: &egui::Context, actions: &mut Vec<Action>) -> Result<()> {
        let has_conflict =
            self.project.as_ref().is_some_and(|project| project.state.document.has_conflict());
        if self.leaving.is_none() || self.dialogs.is_open() || has_conflict || self.is_saving() {
            return Ok(());
        }
        if self.has_unsaved_edits() && !self.confirm_discard(ctx, actions) {
            return Ok(());
        }
        self.leaving.take().map_or(Ok(()), |destination| self.go_to(ctx, destination))
    }

    /// The open scene stays if the next cannot be opened.
    pub(super) fn go_to(&mut self, ctx: &egui::Context, destination: Destination) -> Result<()> {
        let (drafts, storages) = (self.environment.drafts(), registry::storages());
        let next = match destination {
            Destination::Untitled(sample) => {
                Some((Document::untitled(sample, &drafts, &storages)?, Library::default()))
            }
            Destination::Scene(path) => {
                Some((Document::open(&path, &drafts, &storages)?, Library::default()))
            }
            Destination::Recovery(draft) => Some(Document::recover(
                self.take_recovery(&draft).context("that work is gone")?,
                &storages,
            )?),
            Destination::Gallery => None,
            Destination::Exit => {
                ctx.send_viewport_cmd(ViewportCommand::Close);
                None
            }
        };
        if let Some(project) = self.project.take() {
            project.state.document.discard();
        }
        self.publisher.hide_link(&mut self.log);
        self.log.failures.clear();
        (self.gallery, self.is_bare) = (None, false);
        let Some((document, paint)) = next else { return Ok(()) };
        document.home().inspect(|home| self.recent.add(home));
        let home = document.home().and_then(|home| home.canonicalize().ok());
        let is_its_own = |recovery: &&Recovery| {
            home.is_some()
                && recovery.origin.home.as_ref().and_then(|home| home.canonicalize().ok()) == home
        };
        self.offered =
            self.recoveries.iter().find(is_its_own).map(|recovery| recovery.draft.folder.clone());
        self.log.note(format!("Opened {}", document.name));
        let cache = self.environment.cache.clone();
        let project = self.project.insert(Project::new(ctx, document, paint, cache, &mut self.log));
        project.enter(self.preferences.workspace);
        Ok(())
    }

    pub(super) fn take_recovery(&mut self, draft: &Path) -> Option<Recovery> {
        let index = self.recoveries.iter().position(|recovery| recovery.draft.folder == draft)?;
        Some(self.recoveries.remove(index))
    }

    /// For a scene that has just been opened, and has unsaved work from before a crash.
    pub(super) fn offer_recovery(&mut self, ctx: &egui::Context, actions: &mut Vec<Action>) {
        let is_offered =
            |recovery: &&Recovery| Some(&recovery.draft.folder) == self.offered.as_ref();
        let Some(recovery) = self.recoveries.iter().find(is_offered) else { return };
        let before = actions.len();
        let modal = Modal::new(Id::unique("recovery"))
            .show(ctx, |ui| gallery::offer(ui, recovery, actions));
        if modal.should_close() || actions.len() > before {
            self.offered = None;
        }
    }

    fn confirm_discard(&mut self, ctx: &egui::Context, actions: &mut Vec<Action>) -> bool {
        let modal = Modal::new(Id::unique("unsaved")).show(ctx, |ui| {
            ui.heading("Save your changes?");
            ui.label("This scene has edits that are not saved.");
            ui.horizontal(|ui| {
                [
                    ui.add(theme::primary_button("Save changes")),
                    ui.button("Discard changes"),
                    ui.button("Keep editing"),
                ]
            })
            .inner
        });
        let [save, discard, stay] = modal.inner.each_ref().map(egui::Response::clicked);
        if save {
            actions.push(Action::Save);
        }
        if stay || modal.should_close() {
            self.leaving = None;
        }
        discard
    }
}
