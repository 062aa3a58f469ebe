//! Keeps the baked form of the scene up to date, in memory, for the viewport's engine.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use anyhow::Context;
use egui::mutex::Mutex;
use farfield_bake::{Asset, Cache, Library, Source};
use farfield_formats::document::Lod;
use farfield_formats::stream::{BlobId, Manifest};
use farfield_player::Blobs;
use farfield_world::Land;

use super::document::Document;
use super::log::Log;
use super::task::Task;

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
    /// Not tried again until their settings change.
    failed: Batch,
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
        let is_edited =
            std::mem::replace(&mut self.revision, document.history.revision()) != self.revision;
        if std::mem::replace(&mut self.is_assembled, true) && !is_edited {
            return None;
        }
        let mut batch = self.library.lacking(document.scene());
        batch.retain(|wanted| !self.failed.contains(wanted));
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

    fn take_in(&mut self, mut batch: Batch, outcomes: anyhow::Result<Outcomes>, log: &mut Log) {
        for (source, outcome) in outcomes.inspect_err(|error| log.error(error)).unwrap_or_default()
        {
            match outcome {
                Ok(asset) => {
                    batch.retain(|(wanted, _)| *wanted != source);
                    self.add(source, asset, log);
                }
                Err(error) => log.error(&error.into()),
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
