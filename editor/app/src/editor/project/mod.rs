//! An open scene, with its panels and its background work.

mod actions;
mod clipboard;
mod conflict;
mod duplicating;
mod grouping;
mod importing;
mod panes;
mod play_mode;
mod selecting;
mod subscene;
mod visiting;

pub(super) use clipboard::Clipboard;

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::Result;
use farfield_bake::{Cache, Library};

use super::assets::AssetBrowser;
use super::budget::Budget;
use super::document::{Document, SaveOutcome};
use super::imports::Imports;
use super::log::{Log, Problem, Severity};
use super::outliner::Outliner;
use super::panes::Workspace;
use super::preview::Preview;
use super::recent::Recent;
use super::registry;
use super::resources::Resources;
use super::scene_view::SceneView;
use super::selection::Selection;
use super::snapping::Snapping;
use super::state::EditorState;
use super::task::Activity;
use super::viewport::Viewport;
use duplicating::Duplicator;
use play_mode::PlaySession;

pub(super) struct Project {
    pub(super) state: EditorState,
    pub(super) scene_view: SceneView,
    play_session: Option<PlaySession>,
    outliner: Outliner,
    duplicator: Duplicator,
    assets: AssetBrowser,
    budget: Budget,
    cache: Cache,
}

impl Project {
    /// `paint` holds the painted layers that are in no file of the scene yet.
    pub(super) fn new(
        ctx: &egui::Context,
        document: Document,
        paint: Library,
        cache: Cache,
        log: &mut Log,
    ) -> Self {
        let mut preview = Preview::new(paint);
        preview.update(ctx, &document, &cache, log);
        let viewport = Viewport::new(ctx, &preview.world, &preview.land, preview.blobs());
        viewport.ask_for_snapshot();
        let state = EditorState {
            selection: Selection::new(document.history.scene()),
            document,
            preview,
            viewport,
            imports: Imports::default(),
            tool: None,
            wants_scene_view: false,
            snapping: Snapping::default(),
            asset_files: BTreeSet::new(),
            resources: Resources::default(),
        };
        let mut project = Self {
            state,
            scene_view: SceneView::default(),
            play_session: None,
            outliner: Outliner::default(),
            duplicator: Duplicator::default(),
            assets: AssetBrowser::default(),
            budget: Budget::default(),
            cache,
        };
        project.select_default(Workspace::default());
        project
    }

    pub(super) fn caption(&self) -> String {
        let mark = if self.state.document.history.has_unsaved_edits() { " (edited)" } else { "" };
        format!("{}{mark}", self.state.document.name)
    }

    /// What is going on in the background.
    pub(super) fn activities(&self) -> impl Iterator<Item = Activity> {
        self.state.imports.activity().into_iter().chain(self.state.preview.activity())
    }

    pub(super) fn problems(&self) -> Vec<Problem> {
        let of_file = self.state.document.file_trouble().map(|text| Problem {
            severity: Severity::Error,
            text,
            file: None,
        });
        let mut problems: Vec<_> =
            of_file.into_iter().chain(self.state.preview.problems()).collect();
        for problem in &mut problems {
            problem.text = without_folder(&problem.text, self.state.document.folder());
        }
        // One picture can spoil several textures.
        problems.dedup_by(|a, b| a.text == b.text);
        problems
    }

    /// Takes in what the background has finished, and starts what is due.
    pub(super) fn update(&mut self, ctx: &egui::Context, log: &mut Log, recent: &Recent) {
        // An import waits for a save, which may take the scene to another folder.
        if !self.state.document.is_saving()
            && let Some(arrival) =
                self.state.imports.update(ctx, self.state.document.folder(), &self.cache, log)
        {
            self.receive(arrival, log).unwrap_or_else(|error| log.error(&error));
        }
        let is_touched = std::mem::take(&mut self.state.preview.is_file_touched);
        self.state.document.watch_file(ctx, is_touched, log);
        if self.state.document.has_conflict() {
            conflict::ui(ctx, &mut self.state.document, log);
        }
        self.settle();
        for plugin in registry::plugins() {
            plugin.update(ctx, &mut self.state).unwrap_or_else(|error| log.error(&error));
        }
        self.settle();
        if let Some(change) = self.state.preview.update(ctx, &self.state.document, &self.cache, log)
        {
            self.state.viewport.map_frames.clone_from(&self.state.preview.map_frames);
            self.state.viewport.set_world(
                &self.state.preview.world,
                &self.state.preview.land,
                change,
            );
        }
        self.assets.update(ctx, &mut self.state);
        if self.state.preview.is_file_touched {
            ctx.request_repaint();
        }
        self.state.document.autosave(ctx, &self.state.preview.library, log);
        if let Some((picture, home)) =
            self.state.viewport.take_snapshot().zip(self.state.document.home())
        {
            recent.set_image(home, picture);
        }
    }

    /// Whether a tool that has settings has just been chosen. [`Self::settle`] forgets that.
    pub(super) fn has_new_tool_settings(&self) -> bool {
        let tool = self.state.tool.and_then(registry::tool);
        self.state.wants_scene_view && tool.is_some_and(|tool| tool.settings.is_some())
    }

    pub(super) fn library(&self) -> &Library {
        &self.state.preview.library
    }

    pub(super) fn begin_save(&mut self, ctx: &egui::Context, path: &Path) -> Result<()> {
        anyhow::ensure!(
            self.state.imports.activity().is_none(),
            "a file is still being imported: save again when that has finished"
        );
        self.state.document.begin_save(ctx, path, &self.state.preview.library)
    }

    /// Takes in a save that has ended. True if that has written the scene.
    pub(super) fn finish_save(&mut self, log: &mut Log) -> Result<bool> {
        let outcome = self.state.document.finish_save(log).transpose()?;
        // The scene may have followed the file.
        self.settle();
        let Some(SaveOutcome::Saved { moved_from }) = outcome else { return Ok(false) };
        if let Some(before) = moved_from {
            self.state.preview.rebase(&before, &self.state.document.folder().canonicalize()?);
        }
        self.state.viewport.ask_for_snapshot();
        Ok(true)
    }

    /// Closes it, and keeps what is not saved for the next start.
    pub(super) fn close_keeping_draft(self) -> Result<()> {
        self.state.document.close_keeping_draft(&self.state.preview.library)
    }
}

/// Shortens the paths in `text` to what follows `folder`.
fn without_folder(text: &str, folder: &Path) -> String {
    // Baking names files canonically, and one spelling may hold the other: macOS puts `/private`
    // before some, and Windows `\\?\` before all. So the longer goes first.
    let mut spellings: Vec<_> =
        folder.canonicalize().ok().into_iter().chain([folder.to_owned()]).collect();
    spellings.sort_by_key(|folder| std::cmp::Reverse(folder.as_os_str().len()));
    spellings.iter().fold(text.to_owned(), |text, folder| {
        text.replace(&folder.join("").display().to_string(), "")
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_problem_names_a_file_from_its_scene_however_the_folder_is_spelled() {
        let dir = tempfile::tempdir().unwrap();
        std::fs::create_dir(dir.path().join("yard")).unwrap();
        let given = dir.path().join("yard").join("..").join("yard");
        for folder in [given.canonicalize().unwrap(), given.clone()] {
            let text = format!("{}: it is cut short", folder.join("a.obj").display());
            assert_eq!(without_folder(&text, &given), "a.obj: it is cut short");
        }
    }
}
