//! The baked assets of a scene.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use farfield_formats::document::{Lod, Scene};
use farfield_formats::stream::BlobId;
use rayon::prelude::*;

use crate::features::models::GroundHeightCache;
use crate::features::modifiers::ModifierStack;
use crate::{Asset, BakeContext, Baked, Result, Source};

/// Bakes every asset of the scene in `folder`.
pub fn bake(scene: &Scene, folder: &Path, context: BakeContext) -> Result<Baked> {
    Library::default().complete(scene, folder, context)
}

/// Baked assets, kept from one edit to the next. With them, a manifest takes no time to make.
#[derive(Clone, Debug, Default)]
pub struct Library {
    /// What has been baked so far.
    pub assets: BTreeMap<Source, Asset>,
    /// The ground of the scene that was assembled last.
    pub stack: ModifierStack,
    /// Files that could not be read, and have a placeholder until they can.
    pub unread: BTreeSet<Source>,
    pub(crate) ground_heights: GroundHeightCache,
}

impl Library {
    /// What the scene uses that is not here, or was baked with other settings.
    pub fn lacking(&self, scene: &Scene) -> Vec<(Source, Lod)> {
        let is_lacking = |(source, lod): &(Source, Lod)| {
            self.assets.get(source).is_none_or(|asset| asset.content.is_stale(lod))
        };
        let with_lod = |source: Source| (source.clone(), scene.lod_of(source.path()));
        Source::all_of(scene).into_iter().map(with_lod).filter(is_lacking).collect()
    }

    /// Bakes files of the scene in `folder`, on every core.
    pub fn bake_each(
        sources: Vec<(Source, Lod)>,
        folder: &Path,
        context: BakeContext,
    ) -> Vec<(Source, Result<Asset>)> {
        const STEPS: f32 = 1000.0;
        let (all_done, count) = (AtomicU32::new(0), sources.len());
        let bake = |(source, lod): (Source, Lod)| {
            let own_done = AtomicU32::new(0);
            let progress = |share: f32| {
                let steps = (share * STEPS) as u32;
                let more = steps.saturating_sub(own_done.fetch_max(steps, Relaxed));
                let all = all_done.fetch_add(more, Relaxed) + more;
                (context.progress)(all as f32 / STEPS / count as f32);
            };
            let asset = source.bake(folder, &lod, BakeContext { progress: &progress, ..context });
            progress(1.0);
            (source, asset)
        };
        sources.into_par_iter().with_max_len(1).map(bake).collect()
    }

    /// The asset, or else its placeholder.
    pub(crate) fn shown(&self, source: &Source) -> Option<&Asset> {
        self.assets.get(source).or_else(|| self.unread.get(source)?.placeholder())
    }

    /// Bakes what it lacks, and assembles the scene. If several files fail, the error is the first's.
    pub fn complete(mut self, scene: &Scene, folder: &Path, context: BakeContext) -> Result<Baked> {
        for (source, asset) in Self::bake_each(self.lacking(scene), folder, context) {
            self.assets.insert(source, asset?);
        }
        Ok(self.assemble(scene))
    }

    /// The blobs that each of the scene's files gives, as it was assembled last.
    pub fn blobs_by_source(&self, scene: &Scene) -> BTreeMap<Source, Vec<BlobId>> {
        let mut found = BTreeMap::new();
        for source in Source::all_of(scene) {
            if let Some(blobs) = self.assets.get(&source).and_then(|asset| asset.content.blob_ids())
            {
                found.insert(source, blobs);
            }
        }
        for (source, blobs) in self.stack.blobs_by_source(scene) {
            found.entry(source).or_default().extend(blobs.iter().map(|blob| blob.id));
        }
        found
    }
}
