//! Follows the scene's files: what has changed, what has failed, and what is being baked.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use farfield_bake::{Asset, Library, Source};
use farfield_formats::document::{AssetPath, Scene, is_scene_file};

use super::watch::Watch;
use super::{Batch, Outcomes, Preview};
use crate::editor::document::Document;
use crate::editor::log::{Log, Problem, Severity};
use crate::editor::task::{Activity, TaskKind};

const KEPT: &str = "The last good version is kept";

impl Preview {
    /// Reads all files again.
    pub(in crate::editor) fn reload(&mut self) {
        let read = self.library.assets.iter().filter(|(_, asset)| !asset.files.is_empty());
        self.stale.extend(read.map(|(source, _)| source.clone()));
        self.takes_anything = true;
        self.retry();
    }

    /// Tries the files that failed again.
    pub(in crate::editor) fn retry(&mut self) {
        (self.failed, self.is_assembled) = (Vec::new(), false);
    }

    pub(super) fn watch_files(&mut self, ctx: &egui::Context, document: &Document, log: &mut Log) {
        let mut warn = |error: &notify::Error| {
            log.warning(&format!(
                "changed files will show only after File > Reload files: {error}"
            ));
        };
        let Ok(watch) = self.watch.get_or_insert_with(|| Watch::new(ctx).inspect_err(&mut warn))
        else {
            return;
        };
        let mut files: Vec<PathBuf> =
            self.library.assets.values().flat_map(|asset| asset.files.clone()).collect();
        for source in self.sources.iter().filter(|source| !self.library.assets.contains_key(source))
        {
            files.extend(source.paths().map(|path| path.under(document.folder())));
        }
        // The folder of a missing file may be missing too, and come back.
        let inside = files
            .iter()
            .flat_map(|file| file.ancestors().skip(1))
            .filter(|folder| folder.starts_with(document.folder()));
        let folders: BTreeSet<&Path> = files
            .iter()
            .filter_map(|file| file.parent())
            .chain(inside)
            .chain([document.folder()])
            .collect();
        _ = watch
            .keep_to(folders.into_iter().filter_map(|folder| folder.canonicalize().ok()).collect())
            .inspect_err(warn);
    }

    pub(super) fn outdate(&mut self, saved: &[PathBuf]) {
        // Only a file that was not found can be missed without being among an asset's files.
        let may_be_missed = |file: &PathBuf| {
            Source::ends_in(file, Source::IMAGE_ENDINGS) || Source::ends_in(file, &["mtl"])
        };
        for (source, asset) in &self.library.assets {
            let is_touched = |file: &PathBuf| {
                asset.files.contains(file) || !asset.warnings.is_empty() && may_be_missed(file)
            };
            self.stale.extend(saved.iter().any(is_touched).then(|| source.clone()));
        }
        let has_news = |source: &Source| {
            let is_saved = |path: &AssetPath| {
                let path = PathBuf::from(path.to_string());
                let mut own = path.ancestors().filter(|part| part.file_name().is_some());
                own.any(|part| saved.iter().any(|file| file.ends_with(part)))
            };
            source.paths().any(is_saved)
                || matches!(source, Source::Model(_))
                    && saved.iter().any(|file| Source::ends_in(file, &["bin"]))
        };
        self.failed.retain(|(source, _)| !has_news(source));
        self.is_assembled &= saved.iter().all(|file| is_scene_file(file));
    }

    /// The changed files that the scene uses. The others are dropped, and baked again if an undo brings them back.
    pub(super) fn take_stale(&mut self, scene: &Scene) -> Batch {
        let mut stale = std::mem::take(&mut self.stale);
        let mut batch = if stale.is_empty() { Vec::new() } else { Library::wanted_by(scene) };
        batch.retain(|(source, _)| stale.remove(source));
        self.library.assets.retain(|source, _| !stale.contains(source));
        batch
    }

    pub(super) fn take_in(
        &mut self,
        mut batch: Batch,
        outcomes: anyhow::Result<Outcomes>,
        log: &mut Log,
    ) {
        for (source, outcome) in outcomes.inspect_err(|error| log.error(error)).unwrap_or_default()
        {
            match (outcome, self.library.assets.get(&source)) {
                (Ok(asset), last) => {
                    let is_new =
                        |doubt: &&String| last.is_some_and(|last| !last.doubts.contains(doubt));
                    if !self.takes_anything
                        && let Some(doubt) = asset.doubts.iter().find(is_new)
                    {
                        log.warning(&format!("{doubt}, so it may be half written. {KEPT}; File > Reload files takes it as it is"));
                        continue;
                    }
                    if batch.iter().any(|(own, settings)| {
                        *own == source
                            && last.is_some_and(|last| {
                                last.as_model().is_none_or(|model| model.settings == *settings)
                            })
                    }) {
                        log.note(format!("Reloaded {}", source.path()));
                    }
                    batch.retain(|(wanted, _)| *wanted != source);
                    self.add(source, asset, log);
                }
                (Err(error), Some(_)) => {
                    log.warning(&format!("{error}. {KEPT}"));
                    self.faults.insert(source, format!("{error}. {KEPT}"));
                }
                (Err(error), None) => {
                    log.alarm(&error.to_string());
                    self.give_up(source, error.to_string());
                }
            }
        }
        self.failed.append(&mut batch);
        self.is_assembled = false;
    }

    /// That file is in the library after all.
    pub(in crate::editor) fn forgive(&mut self, source: &Source) {
        self.faults.remove(source);
    }

    fn give_up(&mut self, source: Source, why: String) {
        self.library.unread.insert(source.clone());
        self.faults.insert(source, why);
    }

    pub(in crate::editor) fn cancel(&mut self) {
        for (source, settings) in self.baking.take().into_iter().flat_map(|(batch, _)| batch) {
            self.give_up(source.clone(), format!("{}: its baking was cancelled", source.path()));
            self.failed.push((source, settings));
        }
        self.is_assembled = false;
    }

    pub(in crate::editor) fn add(&mut self, source: Source, asset: Asset, log: &mut Log) {
        // Each part of a kit has the warnings of its file.
        let is_told =
            |warning| self.library.assets.values().any(|other| other.warnings.contains(warning));
        asset
            .warnings
            .iter()
            .filter(|warning| !is_told(warning))
            .for_each(|warning| log.warning(warning));
        self.forgive(&source);
        self.arrivals.insert(source.clone(), self.edition);
        self.library.assets.insert(source, asset);
        self.is_assembled = false;
    }

    /// Follows the scene to another folder. Both paths are canonical.
    pub(in crate::editor) fn rebase(&mut self, from: &Path, to: &Path) {
        for file in self.library.assets.values_mut().flat_map(|asset| &mut asset.files) {
            *file = file.strip_prefix(from).map_or_else(|_| file.clone(), |name| to.join(name));
        }
        self.is_assembled = false;
    }

    pub(in crate::editor) fn activity(&self) -> Option<Activity> {
        let (batch, task) = self.baking.as_ref()?;
        let what = match &batch[..] {
            [(only, _)] => format!("Baking {}", only.path()),
            _ => format!("Baking {} files", batch.len()),
        };
        Some(Activity { kind: TaskKind::Bake, what, percent: task.percent() })
    }

    pub(in crate::editor) fn problems(&self) -> impl Iterator<Item = Problem> {
        let faults = self.faults.iter().filter(|(source, _)| self.sources.contains(source));
        let faults = faults.map(|(source, why)| {
            // A texture may be made from two pictures.
            let named = source.paths().find(|path| why.contains(&path.to_string()));
            Problem {
                severity: Severity::Error,
                text: why.clone(),
                file: Some(named.unwrap_or(source.path()).clone()),
            }
        });
        faults.chain(self.warnings.iter().map(|warning| {
            let has_it = |source: &&Source| {
                warning.starts_with(&source.path().to_string())
                    || self
                        .library
                        .assets
                        .get(source)
                        .is_some_and(|asset| asset.warnings.contains(warning))
            };
            let file = self.sources.iter().find(has_it).map(|source| source.path().clone());
            Problem { severity: Severity::Warning, text: warning.clone(), file }
        }))
    }
}
