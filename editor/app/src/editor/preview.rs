//! Keeps the baked form of the scene up to date, in memory, for the viewport's engine.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Context;
use egui::mutex::Mutex;
use farfield_bake::{Asset, Cache, Library, Source};
use farfield_formats::document::{AssetPath, Lod, Scene};
use farfield_formats::stream::{BlobId, Manifest};
use farfield_player::Blobs;
use farfield_world::Land;

use super::document::Document;
use super::log::Log;
use super::task::Task;
use super::watch::Watch;

const KEPT: &str = "The last good version is kept";

type Batch = Vec<(Source, Lod)>;
type Outcomes = Vec<(Source, farfield_bake::Result<Asset>)>;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Change {
    Edit,
    /// Files that the scene had all along have been read.
    Baked,
}

#[derive(Default)]
pub(super) struct Preview {
    pub(super) library: Library,
    pub(super) world: Manifest,
    pub(super) land: Land,
    blobs: Arc<Mutex<BTreeMap<BlobId, Arc<[u8]>>>>,
    /// The revision of the scene that `world` was assembled from.
    revision: u64,
    /// Whether `world` has all that the library has.
    is_assembled: bool,
    baking: Option<(Batch, Task<Outcomes>)>,
    /// Not tried again until their settings or their files change.
    failed: Batch,
    /// Made with the first update. It is an error if the system has no more watches to give.
    watch: Option<notify::Result<Watch>>,
    /// Those whose files have changed since they were baked.
    stale: BTreeSet<Source>,
    /// Whether the user has asked for a reload, which takes even a file that looks cut short.
    takes_anything: bool,
}

impl Preview {
    /// Why `world` has changed, if it has. Settings show at once; files are baked meanwhile.
    pub(super) fn update(
        &mut self,
        ctx: &egui::Context,
        document: &Document,
        cache: &Cache,
        log: &mut Log,
    ) -> Option<Change> {
        if let Some((batch, outcomes)) = Task::finished(&mut self.baking) {
            self.take_in(batch, outcomes, log);
        }
        if let Some(Ok(watch)) = &self.watch {
            self.outdate(&watch.saved_files(ctx));
        }
        let is_edited =
            std::mem::replace(&mut self.revision, document.history.revision()) != self.revision;
        if std::mem::replace(&mut self.is_assembled, true) && !is_edited {
            return None;
        }
        let mut batch = self.library.lacking(document.scene());
        batch.retain(|wanted| !self.failed.contains(wanted));
        self.watch_files(ctx, document, log);
        if self.baking.is_none() {
            batch.extend(
                self.take_stale(document.scene())
                    .into_iter()
                    .filter(|stale| !batch.contains(stale))
                    .collect::<Batch>(),
            );
            self.takes_anything &= !batch.is_empty();
        }
        if self.baking.is_none() && !batch.is_empty() {
            let (folder, sources) = (document.folder().to_owned(), batch.clone());
            let task = Task::baking(ctx, cache, move |oven| {
                Ok(Library::bake_each(sources, &folder, oven))
            });
            self.baking = Some((batch, task));
        }
        let baked = self.library.assemble(document.scene());
        (self.world, self.land) = (baked.manifest, baked.land);
        // During a drag, the engine still has the features from before it.
        let mut blobs = self.blobs.lock();
        if !ctx.input(|input| input.pointer.any_down()) {
            blobs.clear();
        }
        blobs.extend(baked.blobs);
        Some(if is_edited { Change::Edit } else { Change::Baked })
    }

    /// Reads all files again.
    pub(super) fn reload(&mut self) {
        let read = self.library.assets.iter().filter(|(_, asset)| !asset.files.is_empty());
        self.stale.extend(read.map(|(source, _)| source.clone()));
        (self.failed, self.takes_anything, self.is_assembled) = (Vec::new(), true, false);
    }

    fn watch_files(&mut self, ctx: &egui::Context, document: &Document, log: &mut Log) {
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
        for source in Source::all_of(document.scene())
            .iter()
            .filter(|source| !self.library.assets.contains_key(source))
        {
            files.extend(source.paths().map(|path| path.under(document.folder())));
        }
        let folders: BTreeSet<&Path> = files.iter().filter_map(|file| file.parent()).collect();
        _ = watch
            .keep_to(folders.into_iter().filter_map(|folder| folder.canonicalize().ok()).collect())
            .inspect_err(warn);
    }

    fn outdate(&mut self, saved: &[PathBuf]) {
        // Only a file that was not found can be missed without being among an asset's files.
        let may_be_missed = |file: &PathBuf| {
            Source::ends_in(file, Source::PICTURE_ENDINGS) || Source::ends_in(file, &["mtl"])
        };
        for (source, asset) in &self.library.assets {
            let is_touched = |file: &PathBuf| {
                asset.files.contains(file) || !asset.warnings.is_empty() && may_be_missed(file)
            };
            self.stale.extend(saved.iter().any(is_touched).then(|| source.clone()));
        }
        let has_news = |source: &Source| {
            let is_saved =
                |path: &AssetPath| saved.iter().any(|file| file.ends_with(path.to_string()));
            source.paths().any(is_saved)
                || matches!(source, Source::Model(_))
                    && saved.iter().any(|file| Source::ends_in(file, &["bin"]))
        };
        self.failed.retain(|(source, _)| !has_news(source));
        self.is_assembled &= saved.is_empty();
    }

    /// Those that the scene uses. The others are dropped, and baked again if an undo brings them back.
    fn take_stale(&mut self, scene: &Scene) -> Batch {
        let (used, mut batch) = (Source::all_of(scene), Vec::new());
        for source in std::mem::take(&mut self.stale) {
            if used.contains(&source) {
                batch.push((source.clone(), scene.lod_of(source.path())));
            } else {
                self.library.assets.remove(&source);
            }
        }
        batch
    }

    fn take_in(&mut self, mut batch: Batch, outcomes: anyhow::Result<Outcomes>, log: &mut Log) {
        for (source, outcome) in outcomes.inspect_err(|error| log.error(error)).unwrap_or_default()
        {
            match (outcome, self.library.assets.get(&source)) {
                (Ok(asset), last) => {
                    let is_new =
                        |doubt: &&String| last.is_some_and(|last| !last.doubts.contains(doubt));
                    if let Some(doubt) =
                        asset.doubts.iter().find(is_new).filter(|_| !self.takes_anything)
                    {
                        log.warning(&format!("{doubt}, so it may be half written. {KEPT}; File > Reload files takes it as it is"));
                        continue;
                    }
                    if batch.iter().any(|(own, lod)| {
                        *own == source
                            && last.is_some_and(|last| {
                                last.as_model().is_none_or(|model| model.lod == *lod)
                            })
                    }) {
                        log.note(format!("Reloaded {}", source.path()));
                    }
                    batch.retain(|(wanted, _)| *wanted != source);
                    self.add(source, asset, log);
                }
                (Err(error), Some(_)) => log.warning(&format!("{error}. {KEPT}")),
                (Err(error), None) => log.error(&error.into()),
            }
        }
        self.failed.append(&mut batch);
        self.is_assembled = false;
    }

    pub(super) fn add(&mut self, source: Source, asset: Asset, log: &mut Log) {
        let told = self.library.assets.get(&source).map_or(&[][..], |earlier| &earlier.warnings);
        asset
            .warnings
            .iter()
            .filter(|warning| !told.contains(warning))
            .for_each(|warning| log.warning(warning));
        self.library.assets.insert(source, asset);
        self.is_assembled = false;
    }

    /// Follows the scene to another folder. Both paths are canonical.
    pub(super) fn rebase(&mut self, from: &Path, to: &Path) {
        for file in self.library.assets.values_mut().flat_map(|asset| &mut asset.files) {
            *file = file.strip_prefix(from).map_or_else(|_| file.clone(), |name| to.join(name));
        }
        self.is_assembled = false;
    }

    /// What is being baked, and how far that is.
    pub(super) fn activity(&self) -> Option<String> {
        self.baking.as_ref().map(|(batch, task)| match &batch[..] {
            [(only, _)] => format!("Baking {}: {}%", only.path(), task.percent()),
            _ => format!("Baking {} files: {}%", batch.len(), task.percent()),
        })
    }

    pub(super) fn blobs(&self) -> Blobs {
        let blobs = self.blobs.clone();
        Arc::new(move |id| {
            Ok(blobs.lock().get(&id).context("it is no longer in the scene")?.to_vec())
        })
    }
}
