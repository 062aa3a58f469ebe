//! Joins a scene's settings and its baked assets into a manifest.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use farfield_formats::document::{AssetPath, Lod, Material, Object, Scatter, Scene};
use farfield_formats::sheet::Sheet;
use farfield_formats::stream::{
    self, BlobId, Instance, Manifest, Map, MeshLevel, Slot, TextureLevel,
};
use farfield_formats::world::{BuiltIn, Finish, Heightmap, Shape};
use farfield_world::{Floor, Land};
use glam::{DVec3, EulerRot, Quat, Vec3Swizzles};
use rayon::prelude::*;

use crate::listing::Listing;
use crate::stand::stand_of;
use crate::{
    Asset, BakedHeightmap, BakedMaterial, BakedModel, BakedSlot, Blob, Error, Oven, Painting,
    Result, Source, Stack,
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
    /// From all of the scene's assets.
    pub warnings: Vec<String>,
}

/// Bakes every asset of the scene in `folder`.
pub fn bake(scene: &Scene, folder: &Path, oven: Oven) -> Result<Baked> {
    Library::default().complete(scene, folder, oven)
}

/// Baked assets, kept from one edit to the next. With them, a manifest takes no time to make.
#[derive(Clone, Debug, Default)]
pub struct Library {
    /// What has been baked so far.
    pub assets: BTreeMap<Source, Asset>,
    /// The ground of the scene that was assembled last.
    pub stack: Stack,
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

    /// A scene's material, with those of its textures that are baked.
    pub fn material(&self, material: &Material) -> BakedMaterial {
        BakedMaterial::new(material, |recipe| {
            self.assets.get(&Source::Map(recipe.clone()))?.as_texture()
        })
    }

    /// The same as it lies on a slot of an object of that scale: where that has no texture coordinates, it is projected.
    pub fn material_on(&self, material: &Material, slot: &BakedSlot, scale: f32) -> BakedMaterial {
        let mut baked = self.material(material);
        // Coordinates that pick from a palette cover no area either, and a copy of that material needs them.
        let is_palette = slot.material.file(Map::Colour).is_some()
            && slot.material.file(Map::Colour) == baked.file(Map::Colour);
        if slot.repeat_size.is_none() && !is_palette {
            let life_size_m = material.built_in.map_or(PROJECTED_M, BuiltIn::width_m);
            // On a model that has been scaled up to a landmark, life size would not show.
            let extent_m = slot.area.sqrt() as f32 * scale;
            let width_m = if extent_m > 40.0 * life_size_m {
                (extent_m / 6.0).min(*Finish::PROJECTED_M.end())
            } else {
                life_size_m
            };
            baked.settings.finish.projected_m.get_or_insert(width_m);
        }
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
    pub fn complete(mut self, scene: &Scene, folder: &Path, oven: Oven) -> Result<Baked> {
        for (source, asset) in Self::bake_each(self.lacking(scene), folder, oven) {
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

    pub(crate) fn with_data(&self, shape: &Shape<AssetPath>) -> Option<Shape<Sheet>> {
        shape.with_file(|file| match shape {
            Shape::Heightmap(map) => Some(self.heightmap(map)?.sheet.clone()),
            _ => Some(self.painting(file)?.sheet.clone()),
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
            stack: Stack::default(),
        }
    }

    /// Writes the scene into `folder`: first its painted layers, then the document that names them,
    /// and only then removes the layers that the document named before. So wherever it is stopped,
    /// the folder holds one whole scene. A layer that could not be read is left alone.
    pub fn save(&self, scene: &Scene, folder: &Path) -> Result<()> {
        let painted = |scene: &Scene| -> Vec<(AssetPath, &Arc<Painting>)> {
            let files = scene.features.iter().filter_map(|feature| feature.shape.file());
            files.filter_map(|file| Some((file.clone(), self.painting(file)?))).collect()
        };
        let (before, after) =
            (Scene::load(folder).map(|saved| painted(&saved)).unwrap_or_default(), painted(scene));
        after.iter().try_for_each(|(path, painting)| painting.save(&path.under(folder)))?;
        scene.save(folder)?;
        for (path, painting) in
            before.iter().filter(|(path, _)| after.iter().all(|(kept, _)| kept != path))
        {
            let file = path.under(folder);
            if *path == painting.path() && Painting::read(&file).is_ok() {
                // One that stays behind costs only its space.
                _ = std::fs::remove_file(file);
            }
        }
        Ok(())
    }

    /// Whatever is not in the library is left out.
    pub fn assemble(&mut self, scene: &Scene) -> Baked {
        let mut stack = std::mem::take(&mut self.stack);
        stack.follow(scene, self);
        self.stack = stack;
        let mut baked = Baked { land: self.stack.land(), ..Baked::default() };
        let features = self.stack.publish(|blob| _ = baked.add(blob));
        let maps = scene
            .features
            .iter()
            .filter_map(|feature| self.assets.get(&Source::of_shape(&feature.shape)?));
        baked.warnings.extend(maps.flat_map(|asset| asset.warnings.iter().cloned()));
        // Objects of one file are drawn together, unless their materials differ.
        let mut placed: BTreeMap<_, Vec<&Object>> = BTreeMap::new();
        for object in &scene.objects {
            placed.entry((&object.model, &object.materials)).or_default().push(object);
        }

        let (own_materials, layers) =
            (BTreeMap::new(), || scene.scatter.iter().filter(|layer| !layer.hidden));
        for file in layers().filter_map(Scatter::model) {
            placed.entry((file, &own_materials)).or_default();
        }
        let mut scattered = BTreeMap::new();

        let listing = std::cell::RefCell::new(Listing::default());
        let ground = scene.ground.indexed(
            |path| {
                Some(
                    listing
                        .borrow_mut()
                        .texture(self.assets.get(&Source::Picture(path.clone()))?.as_texture()?),
                )
            },
            |name| Some(listing.borrow_mut().material(&self.material(scene.material(name)?))),
        );
        let (floor, mut models, mut listing) =
            (Floor::new(&baked.land, scene.sea), Vec::new(), listing.into_inner());
        for ((path, chosen), objects) in placed {
            let Some(asset) = self.assets.get(&Source::Model(path.clone())) else { continue };
            let Some(model) = asset.as_model() else { continue };
            let unknown =
                chosen.keys().filter(|name| model.slots.iter().all(|slot| slot.name != **name));
            let unknown = unknown.map(|name| {
                format!(
                    "{path}: an object replaces its material {name:?}, but it has none of that name"
                )
            });
            for warning in asset.warnings.iter().cloned().chain(unknown) {
                if !baked.warnings.contains(&warning) {
                    baked.warnings.push(warning);
                }
            }
            let slots = model.slots.iter().map(|slot| {
                let chosen = chosen.get(&slot.name).and_then(|name| scene.material(name));
                let chosen =
                    chosen.map(|material| self.material_on(material, slot, objects[0].scale));
                Slot {
                    material: listing.material(chosen.as_ref().unwrap_or(&slot.material)),
                    // A palette covers no area, and must be sharp however small the model is.
                    repeat_size: slot.repeat_size.unwrap_or(f32::MAX),
                }
            });
            let levels = model.blobs.iter().zip(&model.chain.links);
            scattered.extend(chosen.is_empty().then_some((path, (models.len() as u32, &**model))));
            models.push(stream::Model {
                levels: levels
                    .map(|(blob, link)| MeshLevel { blob: baked.add(blob), error: link.error })
                    .collect(),
                bounds: model.bounds,
                slots: slots.collect(),
                instances: objects
                    .into_iter()
                    .map(|object| instance(object, model.bounds, &floor))
                    .collect(),
            });
        }
        let textures = listing.textures.iter().map(|texture| stream::Texture {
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
            materials: listing.materials,
            planet: scene.planet,
            terrain,
            features,
            ground,
            sea: scene.sea,
            skies: scene.skies.clone(),
            day: scene.day,
            drawing: scene.drawing,
            views: scene.views.clone(),
            models,
            stands: layers()
                .filter_map(|layer| {
                    stand_of(layer, layer.model().and_then(|file| scattered.get(file).copied()))
                })
                .collect(),
        };
        baked
    }

    /// Where an object ends up in the floor's space, and its model's bounds. `None` until the model is baked.
    pub fn place(&self, object: &Object, floor: &Floor) -> Option<(Instance, [[f64; 3]; 2])> {
        let bounds = self.model(&object.model)?.bounds;
        Some((floor.space().show(&instance(object, bounds, floor)), bounds))
    }
}

impl Baked {
    fn add(&mut self, blob: &Blob) -> BlobId {
        self.blobs.insert(blob.id, blob.bytes.clone());
        blob.id
    }
}

/// The turn that an object's `rotation_deg` stands for.
pub fn turn_of(rotation_deg: [f32; 3]) -> Quat {
    let [x, y, z] = rotation_deg.map(f32::to_radians);
    Quat::from_euler(EulerRot::YXZ, y, x, z)
}

fn instance(object: &Object, bounds: [[f64; 3]; 2], floor: &Floor) -> Instance {
    let (mut rotation, site) =
        (turn_of(object.rotation_deg), floor.space().moved_to(object.site_deg));
    let mut position_m = DVec3::from(object.position_m);
    if object.on_ground {
        // Under the middle of the model: its origin may be anywhere.
        let middle = rotation.as_dquat()
            * DVec3::from(bounds[0]).midpoint(bounds[1].into())
            * f64::from(object.scale);
        position_m.y += floor.height_m(floor.space().adopt_place(&site, position_m + middle));
    }
    if site.is_round() {
        rotation = site.attitude_at(position_m.xz()).as_quat() * rotation;
        position_m = site.to_planet(site.bend(position_m));
    }
    Instance { position_m: position_m.into(), rotation: rotation.to_array(), scale: object.scale }
}
