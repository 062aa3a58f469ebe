//! Joins a scene's settings and its baked assets into a manifest.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use farfield_formats::document::{AssetPath, Lod, Object, Scene};
use farfield_formats::stream::{
    self, BlobId, Instance, Manifest, Material, MeshLevel, TextureLevel,
};
use farfield_world::Floor;
use glam::{DVec3, EulerRot, Quat};
use rayon::prelude::*;

use crate::asset::Content;
use crate::texture::Texture;
use crate::{Asset, BakedModel, Blob, Oven, Result, Source};

/// A scene as a player takes it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Baked {
    /// The world.
    pub manifest: Manifest,
    /// All that the manifest names.
    pub blobs: BTreeMap<BlobId, Arc<[u8]>>,
    /// From all of the scene's assets.
    pub warnings: Vec<String>,
}

/// Bakes every asset of the scene in `folder`. If several fail, the error is that of the first.
pub fn bake(scene: &Scene, folder: &Path, oven: Oven) -> Result<Baked> {
    let mut library = Library::default();
    for (source, asset) in Library::bake_each(library.lacking(scene), folder, oven) {
        library.assets.insert(source, asset?);
    }
    Ok(library.assemble(scene))
}

/// Baked assets, kept from one edit to the next. With them, a manifest takes no time to make.
#[derive(Clone, Debug, Default)]
pub struct Library {
    /// What has been baked so far.
    pub assets: BTreeMap<Source, Asset>,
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
        oven: Oven,
    ) -> Vec<(Source, Result<Asset>)> {
        const STEPS: f32 = 1000.0;
        let done: Vec<_> = sources.iter().map(|_| AtomicU32::new(0)).collect();
        let bake = |((source, lod), own): ((Source, Lod), &AtomicU32)| {
            let progress = |share: f32| {
                own.store((share * STEPS) as u32, Relaxed);
                let all: u32 = done.iter().map(|each| each.load(Relaxed)).sum();
                (oven.progress)(all as f32 / STEPS / done.len() as f32);
            };
            let asset = source.bake(folder, &lod, Oven { progress: &progress, ..oven });
            progress(1.0);
            (source, asset)
        };
        sources.into_par_iter().zip(&done).with_max_len(1).map(bake).collect()
    }

    /// The model in that file, once it is baked.
    pub fn model(&self, path: &AssetPath) -> Option<&Arc<BakedModel>> {
        self.assets.get(&Source::Model(path.clone()))?.as_model()
    }

    /// Whatever is not in the library is left out.
    pub fn assemble(&self, scene: &Scene) -> Baked {
        let mut baked = Baked::default();
        let mut placed: BTreeMap<&AssetPath, Vec<&Object>> = BTreeMap::new();
        for object in &scene.objects {
            placed.entry(&object.model).or_default().push(object);
        }

        let mut textures = Textures::default();
        let ground = scene.ground.map_images(|path| {
            match &self.assets.get(&Source::Picture(path.clone()))?.content {
                Content::Picture(texture) => Some(textures.index_of(texture)),
                Content::Model(_) => None,
            }
        });
        let (floor, mut models) = (Floor::new(&scene.terrain, scene.sea), Vec::new());
        for (path, objects) in placed {
            let Some(asset) = self.assets.get(&Source::Model(path.clone())) else { continue };
            let Some(model) = asset.as_model() else { continue };
            baked.warnings.extend(asset.warnings.iter().cloned());
            let materials = model.materials.iter().map(|material| Material {
                texture: material
                    .texture
                    .map(|own| textures.index_of(&model.textures[own as usize])),
                ..*material
            });
            let levels = model.blobs.iter().zip(&model.chain.links);
            models.push(stream::Model {
                levels: levels
                    .map(|(blob, link)| MeshLevel { blob: baked.add(blob), error: link.error })
                    .collect(),
                bounds: model.bounds,
                materials: materials.collect(),
                instances: objects
                    .into_iter()
                    .map(|object| instance(object, model.bounds, &floor))
                    .collect(),
            });
        }
        let textures = textures.list.into_iter().map(|texture| stream::Texture {
            average: texture.average,
            levels: texture
                .levels
                .iter()
                .map(|(blob, side)| TextureLevel { blob: baked.add(blob), side: *side })
                .collect(),
        });

        // A player has no use for names, or for layers that are off.
        let mut terrain = scene.terrain.clone();
        terrain.layers.retain(|layer| layer.enabled);
        terrain.layers.iter_mut().for_each(|layer| layer.name.clear());
        baked.manifest = Manifest {
            textures: textures.collect(),
            terrain,
            ground,
            sea: scene.sea,
            sky: scene.sky.clone(),
            drawing: scene.drawing,
            views: scene.views.clone(),
            models,
        };
        baked
    }

    /// Where an object ends up, and its model's bounds. `None` until the model is baked.
    pub fn place(&self, object: &Object, floor: &Floor) -> Option<(Instance, [[f64; 3]; 2])> {
        let bounds = self.model(&object.model)?.bounds;
        Some((instance(object, bounds, floor), bounds))
    }
}

impl Baked {
    fn add(&mut self, blob: &Blob) -> BlobId {
        self.blobs.insert(blob.id, blob.bytes.clone());
        blob.id
    }
}

/// Lists each picture once, however many models share it.
#[derive(Default)]
struct Textures<'a> {
    list: Vec<&'a Texture>,
    indices: HashMap<Option<BlobId>, u32>,
}

impl<'a> Textures<'a> {
    fn index_of(&mut self, texture: &'a Texture) -> u32 {
        *self.indices.entry(texture.levels.last().map(|(blob, _)| blob.id)).or_insert_with(|| {
            self.list.push(texture);
            self.list.len() as u32 - 1
        })
    }
}

/// The turn that an object's `rotation_deg` stands for.
pub fn turn_of(rotation_deg: [f32; 3]) -> Quat {
    let [x, y, z] = rotation_deg.map(f32::to_radians);
    Quat::from_euler(EulerRot::YXZ, y, x, z)
}

fn instance(object: &Object, bounds: [[f64; 3]; 2], floor: &Floor) -> Instance {
    let rotation = turn_of(object.rotation_deg);
    let mut position_m = object.position_m;
    if object.on_ground {
        // Under the middle of the model: its origin may be anywhere.
        let middle = rotation.as_dquat()
            * DVec3::from(bounds[0]).midpoint(bounds[1].into())
            * f64::from(object.scale);
        position_m[1] += floor.height_m(DVec3::from(position_m) + middle);
    }
    Instance { position_m, rotation: rotation.to_array(), scale: object.scale }
}
