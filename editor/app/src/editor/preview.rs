//! Keeps the baked form of the scene up to date, in memory, for the viewport's engine.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Context;
use egui::mutex::Mutex;
use farfield_bake::{Asset, Library, Source};
use farfield_formats::stream::{BlobId, Manifest};
use farfield_player::Blobs;

use super::document::Document;
use super::log::Log;
use super::task::Task;

#[derive(Default)]
pub(super) struct Preview {
    pub(super) library: Library,
    pub(super) world: Manifest,
    blobs: Arc<Mutex<BTreeMap<BlobId, Arc<[u8]>>>>,
    /// The revision of the scene that `world` was assembled from.
    assembled: Option<u64>,
    baking: Option<(Source, Task<Asset>)>,
    failed: BTreeSet<Source>,
}

impl Preview {
    /// True if `world` has changed. Settings show at once; files are baked one by one meanwhile.
    pub(super) fn update(
        &mut self,
        ctx: &egui::Context,
        document: &Document,
        log: &mut Log,
    ) -> bool {
        match Task::finished(&mut self.baking) {
            Some((source, Ok(asset))) => self.add(source, asset, log),
            Some((source, Err(error))) => {
                log.error(&error);
                self.failed.insert(source);
                self.assembled = None;
            }
            None => {}
        }
        if self.assembled.replace(document.history.revision()) == Some(document.history.revision())
        {
            return false;
        }
        let lacking = |source: &Source| {
            !self.library.assets.contains_key(source) && !self.failed.contains(source)
        };
        if let (None, Some(source)) =
            (&self.baking, Source::all_of(document.scene()).into_iter().find(lacking))
        {
            let folder = document.folder().to_owned();
            self.baking =
                Some((source.clone(), Task::spawn(ctx, move || Ok(source.bake(&folder)?))));
        }
        let baked = self.library.assemble(document.scene());
        (self.world, *self.blobs.lock()) = (baked.manifest, baked.blobs);
        true
    }

    pub(super) fn add(&mut self, source: Source, asset: Asset, log: &mut Log) {
        asset.warnings.iter().for_each(|warning| log.warning(warning));
        self.library.assets.insert(source, asset);
        self.assembled = None;
    }

    /// Follows the scene to another folder. Both paths are canonical.
    pub(super) fn rebase(&mut self, from: &Path, to: &Path) {
        for file in self.library.assets.values_mut().flat_map(|asset| &mut asset.files) {
            *file = file.strip_prefix(from).map_or_else(|_| file.clone(), |name| to.join(name));
        }
    }

    /// Every file that a baked asset was made from.
    pub(super) fn files(&self) -> Vec<PathBuf> {
        self.library.assets.values().flat_map(|asset| asset.files.clone()).collect()
    }

    pub(super) fn baking(&self) -> Option<&Source> {
        self.baking.as_ref().map(|(source, _)| source)
    }

    pub(super) fn blobs(&self) -> Blobs {
        let blobs = self.blobs.clone();
        Arc::new(move |id| {
            Ok(blobs.lock().get(&id).context("it is no longer in the scene")?.to_vec())
        })
    }
}
