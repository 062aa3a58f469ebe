//! Groups objects into batches. Each batch is one model of the manifest.

use std::collections::BTreeMap;
use std::sync::Arc;

use farfield_formats::document::{AssetPath, Material, Object, Scene};
use farfield_formats::features::models::{self, Instance, MeshLevel, Slot};
use farfield_world::space::Space;
use glam::DVec3;

use super::placing::{foot_m, instance};
use super::projection::projected_m;
use crate::assembly::Assembly;
use crate::features::plants::scattered_models;
use crate::{BakedModel, BakedSlot, Library, Source};

/// Objects that are drawn together: they have the same file and the same materials, projected alike.
pub(super) struct Batch<'a> {
    scene: &'a Scene,
    file: &'a AssetPath,
    /// The model in `file`, or its placeholder.
    model: Arc<BakedModel>,
    /// From the name of a slot to the name of the scene's material that replaces the slot's own.
    overrides: &'a BTreeMap<String, String>,
    /// The indices of the objects in the scene.
    indices: Vec<usize>,
}

impl<'a> Batch<'a> {
    /// The batches of a scene, in a fixed order. A model that is only scattered has one with no objects.
    pub(super) fn all_of(scene: &'a Scene, library: &Library) -> Vec<Self> {
        static NO_OVERRIDES: BTreeMap<String, String> = BTreeMap::new();
        let mut groups: BTreeMap<_, Vec<usize>> = BTreeMap::new();
        for (index, object) in scene.objects.iter().enumerate().filter(|(_, object)| !object.hidden)
        {
            groups.entry((&object.model, &object.materials)).or_default().push(index);
        }
        for file in scattered_models(scene) {
            groups.entry((file, &NO_OVERRIDES)).or_default();
        }
        let batches = groups.into_iter().filter_map(|((file, overrides), indices)| {
            Some(Self {
                scene,
                file,
                model: library.shown_model(file)?.clone(),
                overrides,
                indices,
            })
        });
        batches.flat_map(|batch| batch.split_by_projection(library)).collect()
    }

    fn objects(&self) -> impl Iterator<Item = &'a Object> {
        self.indices.iter().map(|&index| &self.scene.objects[index])
    }

    fn override_for(&self, slot: &BakedSlot) -> Option<&'a Material> {
        self.scene.material(self.overrides.get(&slot.name)?)
    }

    /// The width at which a material is projected can depend on its object's scale. Objects that differ
    /// in that get batches of their own.
    fn split_by_projection(self, library: &Library) -> Vec<Self> {
        if self.overrides.is_empty() {
            return vec![self];
        }
        let replaced: Vec<_> = (self.model.slots.iter())
            .filter_map(|slot| {
                self.override_for(slot).map(|material| (slot, material, library.material(material)))
            })
            .collect();
        let mut by_widths: BTreeMap<Vec<Option<u32>>, Vec<usize>> = BTreeMap::new();
        for (&index, object) in self.indices.iter().zip(self.objects()) {
            let widths = replaced.iter().map(|(slot, material, baked)| {
                projected_m(material, baked, slot, object.scale).map(f32::to_bits)
            });
            by_widths.entry(widths.collect()).or_default().push(index);
        }
        by_widths
            .into_values()
            .map(|indices| Self { indices, model: self.model.clone(), ..self })
            .collect()
    }

    /// The places at which its objects need the height of the floor.
    pub(super) fn feet_m(&self, space: &Space) -> impl Iterator<Item = DVec3> {
        let grounded = self.objects().filter(|object| object.on_ground);
        grounded.map(|object| foot_m(object, self.model.bounds, space))
    }

    /// Adds the batch to the manifest. The library must have the ground heights at its [`Self::feet_m`].
    pub(super) fn add_to(&self, assembly: &mut Assembly, library: &Library, space: &Space) {
        let links = self.model.blobs.iter().zip(&self.model.chain.links);
        let model = models::Model {
            levels: links
                .map(|(blob, link)| MeshLevel { blob: assembly.add_blob(blob), error: link.error })
                .collect(),
            bounds: self.model.bounds,
            slots: self.model.slots.iter().map(|slot| self.slot(slot, library, assembly)).collect(),
            instances: self.instances(library, space),
        };
        let Assembly { baked, indices, .. } = assembly;
        let model_index = baked.manifest.models.len();
        baked.manifest.models.push(model);
        indices.baked_models.push(self.model.clone());
        if self.overrides.is_empty() {
            indices.models.insert(self.file.clone(), model_index as u32);
        }
        for (instance, &object) in self.indices.iter().enumerate() {
            baked.placed[object] = Some([model_index, instance]);
        }
        for warning in self.warnings(library) {
            if !baked.warnings.contains(&warning) {
                baked.warnings.push(warning);
            }
        }
    }

    fn slot(&self, slot: &BakedSlot, library: &Library, assembly: &mut Assembly) -> Slot {
        // The objects of a batch all have their materials projected alike, so the first speaks for all.
        let replacement = self.override_for(slot).map(|material| {
            library.material_on(material, slot, self.scene.objects[self.indices[0]].scale)
        });
        Slot {
            material: assembly.add_material(replacement.as_ref().unwrap_or(&slot.material)),
            // A palette covers no area, and must be sharp however small the model is.
            repeat_size: slot.repeat_size.unwrap_or(f32::MAX),
        }
    }

    fn instances(&self, library: &Library, space: &Space) -> Vec<Instance> {
        let is_placeholder = library.model(self.file).is_none();
        let instances = self.objects().map(|object| {
            let height_m = |foot_m| library.ground_heights.height_m(foot_m);
            let placed = instance(object, self.model.bounds, space, height_m);
            // A placeholder is in metres, whatever the model's unit was.
            Instance { scale: if is_placeholder { 1.0 } else { placed.scale }, ..placed }
        });
        instances.collect()
    }

    /// The warnings of the model's file, and one for each override of a slot that the model does not have.
    fn warnings(&self, library: &Library) -> Vec<String> {
        let file = self.file;
        let own = library.shown(&Source::Model(file.clone())).map(|asset| asset.warnings.clone());
        let is_unknown = |name: &&String| {
            library
                .model(file)
                .is_some_and(|model| model.slots.iter().all(|slot| slot.name != **name))
        };
        let unknown = self.overrides.keys().filter(is_unknown).map(|name| {
            format!(
                "{file}: an object replaces its material {name:?}, but it has none of that name"
            )
        });
        own.into_iter().flatten().chain(unknown).collect()
    }
}
