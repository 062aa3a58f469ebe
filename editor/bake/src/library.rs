//! The baked assets of a scene.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use farfield_formats::document::{AssetPath, Lod, Material, Scene};
use farfield_formats::features::materials::{Finish, Map};
use farfield_formats::features::modifiers::raster::RasterPyramid;
use farfield_formats::features::modifiers::{Heightmap, Shape};
use farfield_formats::features::procedural_materials::BuiltIn;
use farfield_formats::stream::{BlobId, Manifest};
use farfield_world::Land;
use rayon::prelude::*;

use crate::asset::Content;
use crate::features::Stack;
use crate::footings::GroundHeightCache;
use crate::stand_in::stand_in_for;
use crate::texture::Texture;
use crate::{
    Asset, BakeContext, BakedHeightmap, BakedMaterial, BakedModel, BakedSlot, Error, Painting,
    Result, Source,
};

/// The width of one repeat on faces with no texture coordinates, where the material does not say.
const PROJECTED_M: f32 = 2.0;

/// A scene as a player takes it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Baked {
    /// The world.
    pub manifest: Manifest,
    /// Its ground, with all of its data.
    pub land: Land,
    /// All that the manifest leads to.
    pub blobs: BTreeMap<BlobId, Arc<[u8]>>,
    /// For each of the scene's objects that shows, the index of its model and of its instance there.
    pub placed: Vec<Option<[usize; 2]>>,
    /// From all of the scene's assets.
    pub warnings: Vec<String>,
}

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
    pub stack: Stack,
    /// Files that could not be read, and have a stand-in until they can.
    pub unread: BTreeSet<Source>,
    pub(crate) footings: GroundHeightCache,
}

impl Library {
    /// What the scene uses that is not here, or was baked with other settings.
    pub fn lacking(&self, scene: &Scene) -> Vec<(Source, Lod)> {
        let is_lacking = |(source, lod): &(Source, Lod)| {
            self.assets
                .get(source)
                .is_none_or(|asset| asset.as_model().is_some_and(|model| model.lod != *lod))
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

    /// The asset, or else its stand-in.
    pub(crate) fn shown(&self, source: &Source) -> Option<&Asset> {
        self.assets.get(source).or_else(|| stand_in_for(self.unread.get(source)?))
    }

    /// The model in that file, or else its stand-in.
    pub fn shown_model(&self, path: &AssetPath) -> Option<&Arc<BakedModel>> {
        self.shown(&Source::Model(path.clone()))?.as_model()
    }

    /// The model in that file, once it is baked.
    pub fn model(&self, path: &AssetPath) -> Option<&Arc<BakedModel>> {
        self.assets.get(&Source::Model(path.clone()))?.as_model()
    }

    /// A scene's material, with those of its textures that are baked.
    pub fn material(&self, material: &Material) -> BakedMaterial {
        BakedMaterial::new(material, |recipe| {
            self.shown(&Source::Map(recipe.clone()))?.as_texture()
        })
    }

    /// The same as it lies on a slot of an object of that scale: where that has no texture coordinates, it is projected.
    pub fn material_on(&self, material: &Material, slot: &BakedSlot, scale: f32) -> BakedMaterial {
        let mut baked = self.material(material);
        baked.settings.finish.projected_m = projected_m(material, &baked, slot, scale);
        baked
    }

    /// The material that a model's file gives one of its slots, for the scene in `folder` to hold.
    /// Pictures that are inside that file are written out beside it.
    pub fn copy_material(&self, path: &AssetPath, slot: &str, folder: &Path) -> Result<Material> {
        let asset = self.assets.get(&Source::Model(path.clone()));
        let found = asset.and_then(|asset| {
            Some((asset.as_model()?.slots.iter().find(|own| own.name == slot)?, &asset.files))
        });
        let (slot, files) = found.ok_or_else(|| {
            Error::new(&path.under(folder), format!("it has no material {slot:?}"))
        })?;
        slot.for_scene(folder, files)
    }

    /// Bakes what it lacks, and assembles the scene. If several files fail, the error is the first's.
    pub fn complete(mut self, scene: &Scene, folder: &Path, context: BakeContext) -> Result<Baked> {
        for (source, asset) in Self::bake_each(self.lacking(scene), folder, context) {
            self.assets.insert(source, asset?);
        }
        Ok(self.assemble(scene))
    }

    /// The heightmap, once it is baked.
    pub fn heightmap(&self, map: &Heightmap<AssetPath>) -> Option<&Arc<BakedHeightmap>> {
        self.assets
            .get(&Source::Heightmap(map.file.clone(), map.layout.unwrap_or_default()))?
            .as_heightmap()
    }

    /// The painted layer of that name, once it is read.
    pub fn painting(&self, path: &AssetPath) -> Option<&Arc<Painting>> {
        self.assets.get(&Source::Paint(path.clone()))?.as_painting()
    }

    pub(crate) fn with_data(&self, shape: &Shape<AssetPath>) -> Option<Shape<RasterPyramid>> {
        shape.with_file(|file| match shape {
            Shape::Heightmap(map) => Some(self.heightmap(map)?.pyramid.clone()),
            _ => Some(self.painting(file)?.pyramid.clone()),
        })
    }

    /// Returns the name by which a scene can use it. It is only in memory until it is saved.
    pub fn keep(&mut self, painting: Painting) -> AssetPath {
        let path = painting.path();
        self.assets.insert(Source::Paint(path.clone()), Asset::paint(painting));
        path
    }

    /// Only its painted layers, which may be in no file yet.
    pub fn paint_alone(&self) -> Self {
        let painted = self.assets.iter().filter(|(source, _)| matches!(source, Source::Paint(_)));
        Self {
            assets: painted.map(|(source, asset)| (source.clone(), asset.clone())).collect(),
            ..Self::default()
        }
    }

    /// The blobs that each of the scene's files gives, as it was assembled last.
    pub fn blobs_by_source(&self, scene: &Scene) -> BTreeMap<Source, Vec<BlobId>> {
        let levels =
            |texture: &Texture| texture.levels.iter().map(|(blob, _)| blob.id).collect::<Vec<_>>();
        let mut found = BTreeMap::new();
        for source in Source::all_of(scene) {
            let blobs = match self.assets.get(&source).map(|asset| &asset.content) {
                Some(Content::Picture(texture)) => levels(texture),
                Some(Content::Model(model)) => {
                    let textures =
                        model.slots.iter().flat_map(|slot| slot.material.textures.iter().flatten());
                    model
                        .blobs
                        .iter()
                        .map(|blob| blob.id)
                        .chain(textures.flat_map(levels))
                        .collect()
                }
                _ => continue,
            };
            found.insert(source, blobs);
        }
        for (index, feature) in scene.features.iter().enumerate() {
            let Some(source) = Source::of_shape(&feature.shape) else { continue };
            found
                .entry(source)
                .or_default()
                .extend(self.stack.blobs(index).iter().map(|blob| blob.id));
        }
        found
    }
}

/// The width of one repeat of `material` on that slot of an object of that scale, if it is projected
/// there. `baked` is the material's baked form.
pub(crate) fn projected_m(
    material: &Material,
    baked: &BakedMaterial,
    slot: &BakedSlot,
    scale: f32,
) -> Option<f32> {
    // Coordinates that pick from a palette cover no area either, and a copy of that material needs them.
    let is_palette = slot.material.file(Map::Colour).is_some()
        && slot.material.file(Map::Colour) == baked.file(Map::Colour);
    let authored_m = baked.settings.finish.projected_m;
    if authored_m.is_some() || slot.repeat_size.is_some() || is_palette {
        return authored_m;
    }
    let life_size_m = material.built_in.map_or(PROJECTED_M, BuiltIn::width_m);
    // On a model that has been scaled up to a landmark, life size would not show.
    let extent_m = slot.area.sqrt() as f32 * scale;
    Some(if extent_m > 40.0 * life_size_m {
        to_two_digits(extent_m / 6.0).min(*Finish::PROJECTED_M.end())
    } else {
        life_size_m
    })
}

/// Objects are drawn together only if their materials are equal, so widths that look alike are made so.
fn to_two_digits(width_m: f32) -> f32 {
    format!("{width_m:.1e}").parse().unwrap_or(width_m)
}
