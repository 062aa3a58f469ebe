//! Joins a scene's settings and its baked assets into a manifest.

use std::cell::RefCell;
use std::collections::BTreeMap;

use farfield_formats::document::{AssetPath, Object, Scatter, Scene};
use farfield_formats::features::materials::{self, TextureLevel};
use farfield_formats::features::models::{self, Instance, MeshLevel, Slot};
use farfield_formats::stream::{BlobId, Manifest};
use farfield_formats::world::Ground;
use farfield_world::Floor;
use farfield_world::space::Space;
use glam::{DVec3, EulerRot, Quat, Vec3Swizzles};

use crate::library::projected_m;
use crate::listing::Listing;
use crate::stand::stand_of;
use crate::{Baked, BakedModel, BakedSlot, Blob, Library, Source, plant_limits};

/// Objects that are drawn together: they have the same file and the same materials, laid on alike.
struct Batch<'a> {
    file: &'a AssetPath,
    /// For each slot that does not keep its own, the name of one of the scene's.
    materials: &'a BTreeMap<String, String>,
    /// Their indices in the scene.
    objects: Vec<usize>,
}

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
        let mut baked = self.assemble_land(scene);
        let floor = Floor::new(&baked.land, scene.sea);
        let batches: Vec<_> = batches_of(scene)
            .into_iter()
            .flat_map(|batch| self.split_by_projection(scene, batch))
            .collect();
        if !is_hasty {
            let (sphere, sea_m) = (baked.land.sphere, scene.sea.map(|sea| sea.level_m));
            self.footings.follow((
                sphere,
                scene.terrain.clone(),
                baked.manifest.modifiers.clone(),
                sea_m,
            ));
        }
        let feet_m = self.feet_m(scene, &batches, floor.space());
        self.footings.survey(&baked.land, scene.sea, feet_m);

        let mut listing = Listing::default();
        baked.manifest.ground = self.list_ground(scene, &mut listing);
        baked.placed = vec![None; scene.objects.len()];
        let mut scattered = BTreeMap::new();
        for batch in &batches {
            let Some(model) = self.shown_model(batch.file) else { continue };
            if batch.materials.is_empty() {
                scattered.insert(batch.file, (baked.manifest.models.len() as u32, &**model));
            }
            for warning in self.warnings_of(batch) {
                if !baked.warnings.contains(&warning) {
                    baked.warnings.push(warning);
                }
            }
            let slots = self.list_slots(scene, batch, model, &mut listing);
            let instances = self.instances(scene, batch, model, floor.space());
            baked.add_model(model, &batch.objects, instances, slots);
        }
        for layer in shown_layers(scene) {
            let model = layer.model().and_then(|file| scattered.get(file).copied());
            let Some(mut stand) = stand_of(layer, model) else { continue };
            baked.warnings.extend(plant_limits::limit_overlap(&mut stand, layer));
            baked.manifest.scatter_layers.push(stand);
        }
        baked.add_listed(listing);
        baked.warnings.extend(plant_limits::memory_warning(&baked.manifest, &scene.scatter));
        baked
    }

    /// The width at which a material is projected can depend on its object's scale. Objects that differ
    /// in that get batches of their own.
    fn split_by_projection<'a>(&self, scene: &Scene, batch: Batch<'a>) -> Vec<Batch<'a>> {
        let Some(model) = self.shown_model(batch.file).filter(|_| !batch.materials.is_empty())
        else {
            return vec![batch];
        };
        let chosen = |slot: &'_ BakedSlot| scene.material(batch.materials.get(&slot.name)?);
        let replaced: Vec<_> = (model.slots.iter())
            .filter_map(|slot| {
                chosen(slot).map(|material| (slot, material, self.material(material)))
            })
            .collect();
        let mut by_widths: BTreeMap<Vec<Option<u32>>, Vec<usize>> = BTreeMap::new();
        for &index in &batch.objects {
            let widths = replaced.iter().map(|(slot, material, baked)| {
                projected_m(material, baked, slot, scene.objects[index].scale).map(f32::to_bits)
            });
            by_widths.entry(widths.collect()).or_default().push(index);
        }
        by_widths.into_values().map(|objects| Batch { objects, ..batch }).collect()
    }

    /// The scene's settings and its features, with nothing on the ground yet.
    fn assemble_land(&mut self, scene: &Scene) -> Baked {
        let mut stack = std::mem::take(&mut self.stack);
        stack.follow(scene, self);
        self.stack = stack;
        let mut baked =
            Baked { land: self.stack.land(), manifest: settings_of(scene), ..Baked::default() };
        baked.manifest.modifiers = self.stack.publish(|blob| _ = baked.add(blob));
        let maps = scene
            .features
            .iter()
            .filter_map(|feature| self.assets.get(&Source::of_shape(&feature.shape)?));
        baked.warnings.extend(maps.flat_map(|asset| asset.warnings.iter().cloned()));
        baked
    }

    /// The places where objects stand on the ground.
    fn feet_m(&self, scene: &Scene, batches: &[Batch], space: &Space) -> Vec<DVec3> {
        let mut feet_m = Vec::new();
        for batch in batches {
            let Some(model) = self.shown_model(batch.file) else { continue };
            let objects = batch.objects.iter().map(|&index| &scene.objects[index]);
            let standing = objects.filter(|object| object.on_ground);
            feet_m.extend(standing.map(|object| foot_m(object, model.bounds, space)));
        }
        feet_m
    }

    fn list_ground(&self, scene: &Scene, listing: &mut Listing) -> Ground<u32, u32> {
        let listing = RefCell::new(listing);
        scene.ground.indexed(
            |path| {
                let texture = self.shown(&Source::Picture(path.clone()))?.as_texture()?;
                Some(listing.borrow_mut().texture(texture))
            },
            |name| Some(listing.borrow_mut().material(&self.material(scene.material(name)?))),
        )
    }

    /// Those of its file, and one for each material that it replaces in vain.
    fn warnings_of(&self, &Batch { file, materials, .. }: &Batch) -> Vec<String> {
        let own = self.shown(&Source::Model(file.clone())).map(|asset| asset.warnings.clone());
        let is_unknown = |name: &&String| {
            self.model(file).is_some_and(|model| model.slots.iter().all(|slot| slot.name != **name))
        };
        let unknown = materials.keys().filter(is_unknown).map(|name| {
            format!(
                "{file}: an object replaces its material {name:?}, but it has none of that name"
            )
        });
        own.into_iter().flatten().chain(unknown).collect()
    }

    fn list_slots(
        &self,
        scene: &Scene,
        batch: &Batch,
        model: &BakedModel,
        listing: &mut Listing,
    ) -> Vec<Slot> {
        let slots = model.slots.iter().map(|slot| {
            let chosen = batch.materials.get(&slot.name).and_then(|name| scene.material(name));
            // The objects of a batch all have their materials projected alike.
            let chosen = chosen.map(|material| {
                self.material_on(material, slot, scene.objects[batch.objects[0]].scale)
            });
            Slot {
                material: listing.material(chosen.as_ref().unwrap_or(&slot.material)),
                // A palette covers no area, and must be sharp however small the model is.
                repeat_size: slot.repeat_size.unwrap_or(f32::MAX),
            }
        });
        slots.collect()
    }

    fn instances(
        &self,
        scene: &Scene,
        batch: &Batch,
        model: &BakedModel,
        space: &Space,
    ) -> Vec<Instance> {
        let is_read = self.model(batch.file).is_some();
        let instances = batch.objects.iter().map(|&index| {
            let height_m = |foot_m| self.footings.height_m(foot_m);
            let placed = instance(&scene.objects[index], model.bounds, space, height_m);
            // A stand-in is in metres, whatever the model's unit was.
            Instance { scale: if is_read { placed.scale } else { 1.0 }, ..placed }
        });
        instances.collect()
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

    /// `objects` are the indices in the scene of those that the `instances` stand for.
    fn add_model(
        &mut self,
        model: &BakedModel,
        objects: &[usize],
        instances: Vec<Instance>,
        slots: Vec<Slot>,
    ) {
        for (rank, &index) in objects.iter().enumerate() {
            self.placed[index] = Some([self.manifest.models.len(), rank]);
        }
        let links = model.blobs.iter().zip(&model.chain.links);
        let levels = links
            .map(|(blob, link)| MeshLevel { blob: self.add(blob), error: link.error })
            .collect();
        self.manifest.models.push(models::Model { instances, levels, bounds: model.bounds, slots });
    }

    fn add_listed(&mut self, listing: Listing) {
        for texture in listing.textures {
            let level =
                |(blob, side): &(Blob, u16)| TextureLevel { blob: self.add(blob), side: *side };
            let levels = texture.levels.iter().map(level).collect();
            self.manifest.textures.push(materials::Texture { average: texture.average, levels });
        }
        self.manifest.materials = listing.materials;
    }
}

/// A manifest with only what needs no baking.
fn settings_of(scene: &Scene) -> Manifest {
    // A player has no use for names, or for layers that are off.
    let mut terrain = scene.terrain.clone();
    terrain.layers.retain(|layer| layer.enabled);
    terrain.layers.iter_mut().for_each(|layer| layer.name.clear());
    Manifest {
        planet: scene.planet,
        terrain,
        sea: scene.sea,
        skies: scene.skies.clone(),
        day: scene.day,
        drawing: scene.drawing,
        views: scene.views.clone(),
        ..Manifest::default()
    }
}

fn shown_layers(scene: &Scene) -> impl Iterator<Item = &Scatter> {
    scene.scatter.iter().filter(|layer| !layer.hidden)
}

/// In a fixed order. A model that is only scattered has one with no objects.
fn batches_of(scene: &Scene) -> Vec<Batch<'_>> {
    static OWN_MATERIALS: BTreeMap<String, String> = BTreeMap::new();
    let mut batches: BTreeMap<_, Vec<usize>> = BTreeMap::new();
    for (index, object) in scene.objects.iter().enumerate().filter(|(_, object)| !object.hidden) {
        batches.entry((&object.model, &object.materials)).or_default().push(index);
    }
    for file in shown_layers(scene).filter_map(Scatter::model) {
        batches.entry((file, &OWN_MATERIALS)).or_default();
    }
    batches
        .into_iter()
        .map(|((file, materials), objects)| Batch { file, materials, objects })
        .collect()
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
