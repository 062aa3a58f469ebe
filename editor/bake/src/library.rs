//! The baked assets of a scene.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;

use farfield_formats::document::{AssetPath, Primitive, Scene};
use farfield_formats::stream::BlobId;
use rayon::prelude::*;

use crate::asset::SharedProgress;
use crate::features::crossings::CrossingCache;
use crate::features::footprints::FootprintCache;
use crate::features::models::{GroundHeightCache, ModelFile};
use crate::features::modifiers::ModifierStack;
use crate::import::Finder;
use crate::{Asset, BakeContext, Baked, Blob, Cache, ModelSettings, Result, SolvedWaters, Source};

/// Bakes every asset of the scene in `folder`.
pub fn bake(scene: &Scene, folder: &Path, context: BakeContext) -> Result<Baked> {
    Library::default().complete(scene, folder, context)
}

fn read_kit(path: &AssetPath, folder: &Path) -> Result<Arc<ModelFile>> {
    let finder = Finder::confined_to(folder)?;
    ModelFile::read(&finder.admit(&path.under(folder))?, &finder).map(Arc::new)
}

/// Baked assets, kept from one edit to the next. With them, a manifest takes no time to make.
#[derive(Clone, Debug, Default)]
pub struct Library {
    /// What has been baked so far.
    pub assets: BTreeMap<Source, Asset>,
    /// The ground of the scene that was assembled last.
    pub stack: ModifierStack,
    /// Its lakes and rivers.
    pub waters: SolvedWaters,
    pub(crate) crossings: CrossingCache,
    /// The waterlines of the last full assembly.
    pub(crate) waterlines: Option<Blob>,
    /// Files that could not be read, and have a placeholder until they can.
    pub unread: BTreeSet<Source>,
    pub(crate) ground_heights: GroundHeightCache,
    /// Those under the stations of repeats.
    pub(crate) station_heights: GroundHeightCache,
    pub(crate) footprints: FootprintCache,
}

impl Library {
    /// What the scene uses that is not here, or was baked with other settings.
    pub fn lacking(&self, scene: &Scene) -> Vec<(Source, ModelSettings)> {
        let mut wanted = Self::wanted_by(scene);
        wanted.retain(|(source, settings)| {
            self.assets.get(source).is_none_or(|asset| asset.content.is_stale(settings))
        });
        wanted
    }

    /// Each file that the scene uses, with the settings that it is baked with if it is a model.
    pub fn wanted_by(scene: &Scene) -> Vec<(Source, ModelSettings)> {
        let mut of_models = ModelSettings::all_of(scene);
        let with_settings = |source: Source| {
            let settings =
                if let Source::Model(path) = &source { of_models.remove(path) } else { None };
            (source, settings.unwrap_or_default())
        };
        Source::all_of(scene).into_iter().map(with_settings).collect()
    }

    /// Bakes files of the scene in `folder`, on every core. The parts of a kit share one reading of its file.
    pub fn bake_each(
        sources: Vec<(Source, ModelSettings)>,
        folder: &Path,
        context: BakeContext,
    ) -> Vec<(Source, Result<Asset>)> {
        let shared = SharedProgress::new(context, sources.len());
        let bake = |(source, settings): &(Source, ModelSettings), kit: Option<&Arc<ModelFile>>| {
            let asset = shared.run(|context| match kit {
                Some(kit) => Asset::model(kit.clone(), source.path().part(), settings, context),
                None => source.bake(folder, settings, context),
            });
            (source.clone(), asset)
        };
        let are_of_one_kit = |(a, _): &(Source, _), (b, _): &(Source, _)| matches!((a, b), (Source::Model(a), Source::Model(b)) if a.file() == b.file());
        let groups: Vec<_> = sources.chunk_by(are_of_one_kit).collect();
        let bake_group = |group: &[(Source, ModelSettings)]| {
            // If the kit cannot be read, each part finds that out and says why.
            let kit = (group.len() > 1).then(|| read_kit(group[0].0.path(), folder).ok()).flatten();
            group
                .par_iter()
                .with_max_len(1)
                .map(|each| bake(each, kit.as_ref()))
                .collect::<Vec<_>>()
        };
        groups.into_par_iter().with_max_len(1).flat_map_iter(bake_group).collect()
    }

    /// Bakes the primitives that are among `sources`, and takes those out. They need no file, and next to no time.
    pub fn bake_primitives(&mut self, sources: &mut Vec<(Source, ModelSettings)>) {
        let context = BakeContext { cache: &Cache::default(), progress: &|_| {} };
        sources.retain(|(source, settings)| {
            let baked = Primitive::of(source.path())
                .and_then(|primitive| Asset::primitive(primitive, settings, context).ok());
            baked.map(|asset| self.assets.insert(source.clone(), asset)).is_none()
        });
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
