//! Joins a scene's settings and its baked assets into a manifest.

use std::collections::BTreeMap;

use farfield_formats::document::{Object, Scatter, Scene};
use farfield_formats::stream::{self, BlobId, Instance, Manifest, MeshLevel, Slot, TextureLevel};
use farfield_world::Floor;
use farfield_world::space::Space;
use glam::{DVec3, EulerRot, Quat, Vec3Swizzles};

use crate::listing::Listing;
use crate::stand::stand_of;
use crate::{Baked, Blob, Library, Source};

impl Library {
    /// Whatever is not in the library is left out.
    pub fn assemble(&mut self, scene: &Scene) -> Baked {
        self.put_together(scene, false)
    }

    /// The same in haste: objects that have not moved stay at their heights, though the ground changes.
    pub fn sketch(&mut self, scene: &Scene) -> Baked {
        self.put_together(scene, true)
    }

    fn put_together(&mut self, scene: &Scene, is_hasty: bool) -> Baked {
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
        let mut placed: BTreeMap<_, Vec<usize>> = BTreeMap::new();
        for (index, object) in scene.objects.iter().enumerate().filter(|(_, object)| !object.hidden)
        {
            placed.entry((&object.model, &object.materials)).or_default().push(index);
        }
        let (floor, mut feet_m) = (Floor::new(&baked.land, scene.sea), Vec::new());
        for (&(path, _), indices) in &placed {
            let Some(model) = self.shown_model(path) else { continue };
            let standing = indices
                .iter()
                .map(|&index| &scene.objects[index])
                .filter(|object| object.on_ground);
            feet_m.extend(standing.map(|object| foot_m(object, model.bounds, floor.space())));
        }
        if !is_hasty {
            let sea_m = scene.sea.map(|sea| sea.level_m);
            self.footings.follow((
                baked.land.sphere,
                scene.terrain.clone(),
                features.clone(),
                sea_m,
            ));
        }
        self.footings.survey(&baked.land, scene.sea, feet_m);
        baked.placed = vec![None; scene.objects.len()];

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
                        .texture(self.shown(&Source::Picture(path.clone()))?.as_texture()?),
                )
            },
            |name| Some(listing.borrow_mut().material(&self.material(scene.material(name)?))),
        );
        let (mut models, mut listing) = (Vec::new(), listing.into_inner());
        for ((path, chosen), indices) in placed {
            let Some(asset) = self.shown(&Source::Model(path.clone())) else { continue };
            let is_read = self.model(path).is_some();
            let Some(model) = asset.as_model() else { continue };
            let unknown = chosen
                .keys()
                .filter(|name| is_read && model.slots.iter().all(|slot| slot.name != **name));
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
                let chosen = chosen.map(|material| {
                    self.material_on(material, slot, scene.objects[indices[0]].scale)
                });
                Slot {
                    material: listing.material(chosen.as_ref().unwrap_or(&slot.material)),
                    // A palette covers no area, and must be sharp however small the model is.
                    repeat_size: slot.repeat_size.unwrap_or(f32::MAX),
                }
            });
            let levels = model.blobs.iter().zip(&model.chain.links);
            scattered.extend(chosen.is_empty().then_some((path, (models.len() as u32, &**model))));
            let instances = indices.iter().enumerate().map(|(rank, &index)| {
                baked.placed[index] = Some([models.len(), rank]);
                let height_m = |foot_m| self.footings.height_m(foot_m);
                let placed = instance(&scene.objects[index], model.bounds, floor.space(), height_m);
                // A stand-in is in metres, whatever the model's unit was.
                Instance { scale: if is_read { placed.scale } else { 1.0 }, ..placed }
            });
            models.push(stream::Model {
                instances: instances.collect(),
                levels: levels
                    .map(|(blob, link)| MeshLevel { blob: baked.add(blob), error: link.error })
                    .collect(),
                bounds: model.bounds,
                slots: slots.collect(),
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
        let bounds = self.shown_model(&object.model)?.bounds;
        let placed = instance(object, bounds, floor.space(), |foot_m| floor.height_m(foot_m));
        Some((floor.space().show(&placed), bounds))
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

/// The place under the middle of an object's model: its origin may be anywhere.
fn foot_m(object: &Object, bounds: [[f64; 3]; 2], space: &Space) -> DVec3 {
    let middle = turn_of(object.rotation_deg).as_dquat()
        * DVec3::from(bounds[0]).midpoint(bounds[1].into())
        * f64::from(object.scale);
    space.adopt_place(&space.moved_to(object.site_deg), DVec3::from(object.position_m) + middle)
}

fn instance(
    object: &Object,
    bounds: [[f64; 3]; 2],
    space: &Space,
    floor_m: impl Fn(DVec3) -> f64,
) -> Instance {
    let (mut rotation, site) = (turn_of(object.rotation_deg), space.moved_to(object.site_deg));
    let mut position_m = DVec3::from(object.position_m);
    if object.on_ground {
        position_m.y += floor_m(foot_m(object, bounds, space));
    }
    if site.is_round() {
        rotation = site.attitude_at(position_m.xz()).as_quat() * rotation;
        position_m = site.to_planet(site.bend(position_m));
    }
    Instance { position_m: position_m.into(), rotation: rotation.to_array(), scale: object.scale }
}
