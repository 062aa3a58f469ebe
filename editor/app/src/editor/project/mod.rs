//! An open scene, with its panels and its background work.

mod adding;
mod clipboard;
mod commands;
mod dispute;
mod importing;
mod objects;
mod panes;
mod rehearsing;
mod selecting;
mod skies;
mod stage;

pub(super) use clipboard::Clip;

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::Result;
use farfield_bake::{Cache, Library};
use farfield_formats::world::Sky;

use super::action::Selection;
use super::assets::AssetBrowser;
use super::budget::Budget;
use super::document::Document;
use super::imports::Imports;
use super::lod::LodInspector;
use super::log::{Log, Severity};
use super::material::MaterialPreview;
use super::outliner::Outliner;
use super::preview::Preview;
use super::problems::Problem;
use super::recent::Recent;
use super::scatter::Specimen;
use super::sky::SkyTools;
use super::task::{Activity, Task};
use super::tools::Tools;
use super::viewport::Viewport;
use rehearsing::Rehearsing;

pub(super) struct Project {
    pub(super) document: Document,
    pub(super) selection: Selection,
    /// While an object is selected: that one, and those that are selected with it.
    objects: BTreeSet<usize>,
    /// The object that was selected last, to try materials on.
    last_object: Option<usize>,
    pub(super) viewport: Viewport,
    /// While it is open, it takes the viewport's place.
    levels: Option<LodInspector>,
    /// So does this, while a material is selected.
    material: MaterialPreview,
    /// And this, on request, while a scatter layer is.
    specimen: Specimen,
    rehearsing: Option<Rehearsing>,
    pub(super) tools: Tools,
    /// They take the place of those while a sky is selected.
    sky_tools: SkyTools,
    outliner: Outliner,
    assets: AssetBrowser,
    budget: Budget,
    preview: Preview,
    cache: Cache,
    imports: Imports,
    photograph: Option<((), Task<Sky>)>,
}

impl Project {
    /// `paint` holds the painted layers that are in no file of the scene yet.
    pub(super) fn new(
        ctx: &egui::Context,
        (document, paint): (Document, Library),
        cache: Cache,
        log: &mut Log,
    ) -> Self {
        let mut preview = Preview::new(paint);
        preview.update(ctx, &document, &cache, log);
        let viewport = Viewport::new(ctx, &preview.world, &preview.land, preview.blobs());
        viewport.ask_for_snapshot();
        Self {
            document,
            selection: Selection::Terrain,
            objects: BTreeSet::new(),
            last_object: None,
            viewport,
            levels: None,
            material: MaterialPreview::default(),
            specimen: Specimen::default(),
            rehearsing: None,
            tools: Tools::default(),
            sky_tools: SkyTools::default(),
            outliner: Outliner::default(),
            assets: AssetBrowser::default(),
            budget: Budget::default(),
            preview,
            cache,
            imports: Imports::default(),
            photograph: None,
        }
    }

    pub(super) fn caption(&self) -> String {
        let mark = if self.document.history.has_unsaved_edits() { " (edited)" } else { "" };
        format!("{}{mark}", self.document.name)
    }

    /// What is going on in the background.
    pub(super) fn activities(&self) -> impl Iterator<Item = Activity> {
        self.imports.activity().into_iter().chain(self.preview.activity())
    }

    pub(super) fn problems(&self) -> Vec<Problem> {
        let of_file = self.document.file_trouble().map(|text| Problem {
            severity: Severity::Error,
            text,
            file: None,
        });
        let mut problems: Vec<_> = of_file.into_iter().chain(self.preview.problems()).collect();
        for problem in &mut problems {
            problem.text = without_folder(&problem.text, self.document.folder());
        }
        // One picture can spoil several textures.
        problems.dedup_by(|a, b| a.text == b.text);
        problems
    }

    /// Takes in what the background has finished, and starts what is due.
    pub(super) fn update(&mut self, ctx: &egui::Context, log: &mut Log, recent: &Recent) {
        let arrived = self.imports.update(ctx, self.document.folder(), &self.cache, log);
        let adopted = arrived.map_or(Ok(()), |arrival| self.adopt(arrival, log));
        for outcome in [adopted, self.take_photograph()] {
            outcome.unwrap_or_else(|error| log.error(&error));
        }
        if std::mem::take(&mut self.preview.is_file_touched) {
            self.document.check_file(log);
            self.document.file_trouble().inspect(|trouble| log.alarm(trouble));
        }
        if self.document.is_disputed() {
            dispute::ui(ctx, &mut self.document, log);
        }
        if let Some(change) = self.preview.update(ctx, &self.document, &self.cache, log) {
            self.viewport.set_world(&self.preview.world, &self.preview.land, change);
        }
        if self.preview.is_file_touched {
            ctx.request_repaint();
        }
        self.keep_selection_valid();
        self.document.autosave(ctx, &self.preview.library, log);
        if let Some((picture, home)) = self.viewport.take_snapshot().zip(self.document.home()) {
            recent.set_picture(home, picture);
        }
    }

    pub(super) fn library(&self) -> &Library {
        &self.preview.library
    }

    /// False if the user must first say what becomes of a change to the file.
    pub(super) fn save_in(&mut self, path: &Path, log: &mut Log) -> Result<bool> {
        anyhow::ensure!(
            self.imports.activity().is_none(),
            "a file is still being imported: save again when that has finished"
        );
        let before = self.document.folder().canonicalize().unwrap_or_default();
        let is_saved = self.document.save_in(path, &self.preview.library, log)?;
        self.preview.rebase(&before, &self.document.folder().canonicalize()?);
        self.keep_selection_valid();
        self.viewport.ask_for_snapshot();
        Ok(is_saved)
    }

    /// Closes it, and keeps what is not saved for the next start.
    pub(super) fn put_by(self) -> Result<()> {
        self.document.put_by(&self.preview.library)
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
        let desk = tempfile::tempdir().unwrap();
        std::fs::create_dir(desk.path().join("yard")).unwrap();
        let given = desk.path().join("yard").join("..").join("yard");
        for folder in [given.canonicalize().unwrap(), given.clone()] {
            let text = format!("{}: it is cut short", folder.join("a.obj").display());
            assert_eq!(without_folder(&text, &given), "a.obj: it is cut short");
        }
    }
}
