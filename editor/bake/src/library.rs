//! Joins a scene's settings and its baked assets into a manifest.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;
use std::sync::Arc;

use farfield_formats::document::{AssetPath, Object, Scene};
use farfield_formats::stream::{self, BlobId, Instance, Manifest, Material};
use farfield_world::Floor;
use glam::{DVec3, EulerRot, Quat, Vec3};

use crate::asset::Content;
use crate::texture::Texture;
use crate::{Asset, Blob, Result, Source};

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

/// Bakes every asset of the scene in `folder`. `progress` hears of each before it begins.
pub fn bake(scene: &Scene, folder: &Path, mut progress: impl FnMut(&Source)) -> Result<Baked> {
    let mut library = Library::default();
    for source in Source::all_of(scene) {
        progress(&source);
        library.assets.insert(source.clone(), source.bake(folder)?);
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
            baked.add(&model.mesh);
            let materials = (model.materials.iter()).map(|(colour, texture)| Material {
                colour: *colour,
                texture: texture.as_ref().map(|texture| textures.index_of(texture)),
            });
            models.push(stream::Model {
                mesh: model.mesh.id,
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
            levels: texture.levels.iter().map(|level| baked.add(level)).collect(),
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
    pub fn place(&self, object: &Object, floor: &Floor) -> Option<(Instance, [[f32; 3]; 2])> {
        let bounds = self.assets.get(&Source::Model(object.model.clone()))?.bounds()?;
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
        *self.indices.entry(texture.levels.last().map(|level| level.id)).or_insert_with(|| {
            self.list.push(texture);
            self.list.len() as u32 - 1
        })
    }
}

fn instance(object: &Object, bounds: [[f32; 3]; 2], floor: &Floor) -> Instance {
    let [x, y, z] = object.rotation_deg.map(f32::to_radians);
    let rotation = Quat::from_euler(EulerRot::YXZ, y, x, z);
    let mut position_m = object.position_m;
    if object.on_ground {
        // Under the middle of the model: its origin may be anywhere.
        let middle =
            (rotation * (Vec3::from(bounds[0]) + Vec3::from(bounds[1])) * (object.scale / 2.0))
                .as_dvec3();
        position_m[1] += floor.height_m(DVec3::from(position_m) + middle);
    }
    Instance { position_m, rotation: rotation.to_array(), scale: object.scale }
}
