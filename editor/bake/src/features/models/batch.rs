//! Groups objects into batches. Each mesh of a batch is one model of the manifest.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use farfield_formats::document::{AssetPath, GroupTree, Material, Object, Scene};
use farfield_formats::features::models::{self, Instance, MeshLevel, ObjectId, Slot};
use farfield_world::space::Space;
use glam::{DVec3, Vec3};

use super::placing::{foot_m, instance};
use super::projection::projected_m;
use crate::assembly::Assembly;
use crate::features::footprints::ModelOrientation;
use crate::features::plants::scattered_models;
use crate::{
    BakedMesh, BakedModel, BakedSlot, Library, PlacedObject, Similarity, Source, rotation_of,
    stretched,
};

/// The most instances that the objects of a scene may have between them.
const MOST_INSTANCES: usize = 1_000_000;

/// What the objects of a batch have in common.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct BatchKey<'a> {
    file: &'a AssetPath,
    /// Its `materials` and its `part_materials`. `None` for scattered copies whose file's own are made cut-outs.
    materials: Option<[&'a BTreeMap<String, String>; 2]>,
    /// The bits of its stretch.
    stretch: [u32; 3],
    /// For objects that plants keep off, the model's axis that is nearest to the upright, and whether that points down.
    upright: Option<(usize, bool)>,
}

impl<'a> BatchKey<'a> {
    fn of(object: &'a Object, has_plants: bool) -> Self {
        let upright = || {
            let up = rotation_of(object.rotation_deg).inverse() * Vec3::Y;
            let axis = up.abs().max_position();
            (axis, up[axis] < 0.0)
        };
        Self {
            file: &object.model,
            materials: Some([&object.materials, &object.part_materials]),
            stretch: object.stretch.map(f32::to_bits),
            upright: (has_plants && object.clears_plants).then(upright),
        }
    }
}

/// Objects that are drawn together: they have the same key, and their materials are projected alike.
pub(super) struct Batch<'a> {
    scene: &'a Scene,
    key: BatchKey<'a>,
    /// The model in the key's file, or its placeholder.
    model: Arc<BakedModel>,
    /// The indices of the objects in the scene.
    indices: Vec<usize>,
    /// Whether it is what scatter layers copy.
    is_scattered: bool,
}

impl<'a> Batch<'a> {
    /// The batches of a scene, in a fixed order.
    pub(super) fn all_of(scene: &'a Scene, library: &Library) -> Vec<Self> {
        static NO_MATERIALS: BTreeMap<String, String> = BTreeMap::new();
        let mut groups: BTreeMap<BatchKey, Vec<usize>> = BTreeMap::new();
        let has_plants = scene.scatter.iter().any(|layer| !layer.hidden);
        let shown = scene.objects.iter().enumerate().filter(|(_, object)| !object.hidden);
        let keys: Vec<_> =
            shown.map(|(index, object)| (index, BatchKey::of(object, has_plants))).collect();
        // Neighbours in the list are mostly alike, and to compare two keys is quicker than to look one up.
        for run in keys.chunk_by(|a, b| a.1 == b.1) {
            groups.entry(run[0].1).or_default().extend(run.iter().map(|&(index, _)| index));
        }
        // Scattered copies blend nothing, so they share the batch of plain objects only if those do not either.
        let scattered_key = |file: &'a AssetPath| {
            let slots = library.shown_model(file).map_or(&[][..], |model| &model.slots);
            let is_opaque = slots.iter().all(|slot| slot.material.settings.transparency.is_none());
            let materials = is_opaque.then_some([&NO_MATERIALS; 2]);
            BatchKey { file, materials, stretch: [1_f32.to_bits(); 3], upright: Some((1, false)) }
        };
        let scattered: BTreeSet<_> = scattered_models(scene).map(scattered_key).collect();
        scattered.iter().for_each(|&key| _ = groups.entry(key).or_default());
        let batches = groups.into_iter().filter_map(|(key, indices)| {
            let model = library.shown_model(key.file)?.clone();
            Some(Self { scene, key, model, indices, is_scattered: scattered.contains(&key) })
        });
        batches.flat_map(|batch| batch.split_by_projection(library)).collect()
    }

    fn objects(&self) -> impl Iterator<Item = &'a Object> {
        self.indices.iter().map(|&index| &self.scene.objects[index])
    }

    fn stretch(&self) -> [f32; 3] {
        self.key.stretch.map(f32::from_bits)
    }

    /// The corners of its model, stretched.
    fn bounds(&self) -> [[f64; 3]; 2] {
        stretched(self.model.bounds, self.stretch())
    }

    fn replacement_for(&self, slot: &BakedSlot) -> Option<&'a Material> {
        self.scene.material(slot.replacement(self.objects().next()?)?)
    }

    /// The width at which a material is projected can depend on its object's scale. Objects that differ
    /// in that get batches of their own.
    fn split_by_projection(self, library: &Library) -> Vec<Self> {
        let replaced: Vec<_> = (self.model.slots.iter())
            .filter_map(|slot| {
                self.replacement_for(slot)
                    .map(|material| (slot, material, library.material(material)))
            })
            .collect();
        if replaced.is_empty() {
            return vec![self];
        }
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
    pub(super) fn feet_m(&self, space: &Space, groups: &GroupTree) -> impl Iterator<Item = DVec3> {
        let grounded = self.objects().filter(|object| object.on_ground);
        let bounds = self.bounds();
        grounded.map(move |object| foot_m(object, bounds, space, groups))
    }

    /// Adds the batch to the manifest. It takes the heights of the floor at its [`Self::feet_m`] from `floors_m`.
    pub(super) fn add_to(
        &self,
        assembly: &mut Assembly,
        library: &Library,
        space: &Space,
        floors_m: &mut impl Iterator<Item = f64>,
    ) {
        let mut warnings = self.warnings(library);
        let mut placed = self.placed(library, space, assembly, floors_m);
        let each: usize = self.model.meshes.iter().map(|mesh| mesh.placements.len()).sum();
        let room = (MOST_INSTANCES - assembly.indices.instances) / each;
        if placed.len() > room {
            warnings.push(format!(
                "{}: {} of its objects are left out, since each has {each} instances and a scene may have a million",
                self.key.file,
                placed.len() - room
            ));
            placed.truncate(room);
        }
        assembly.indices.instances += placed.len() * each;
        if self.is_scattered {
            let index = assembly.baked.manifest.models.len() as u32;
            assembly.indices.scattered_models.insert(self.key.file.clone(), index);
        }
        for mesh in &self.model.meshes {
            self.add_mesh(mesh, &mut placed, assembly, library);
        }
        let baked = &mut assembly.baked;
        for (placed, &object) in placed.into_iter().zip(&self.indices) {
            baked.placed[object] = Some(placed);
        }
        warnings.retain(|warning| !baked.warnings.contains(warning));
        baked.warnings.extend(warnings);
    }

    /// Adds one model to the manifest, and tells each of the `objects` of its instances there.
    fn add_mesh(
        &self,
        mesh: &Arc<BakedMesh>,
        objects: &mut [PlacedObject],
        assembly: &mut Assembly,
        library: &Library,
    ) {
        let (model, mut instances) = (assembly.baked.manifest.models.len() as u32, Vec::new());
        let stretch = Vec3::from(self.stretch());
        for object in objects {
            for placement in &mesh.placements {
                object.ids.push(ObjectId { model, instance: instances.len() as u32 });
                let translation = placement.translation * stretch.as_dvec3();
                instances.push(Similarity { translation, ..*placement }.within(&object.instance));
            }
        }
        if let Some(((up_axis, is_upside_down), first)) = self.key.upright.zip(instances.first()) {
            // A mesh that its model turns has its own upright.
            let up = mesh.placements[0].rotation.inverse()
                * DVec3::AXES[up_axis]
                * if is_upside_down { -1.0 } else { 1.0 };
            let up_axis = up.abs().max_position();
            let orientation = ModelOrientation {
                model,
                up_axis,
                is_upside_down: up[up_axis] < 0.0,
                scales: stretch * first.scale,
            };
            assembly.indices.orientations.push(orientation);
        }
        let links = mesh.blobs.iter().zip(&mesh.chain.links);
        let model = models::Model {
            levels: links
                .map(|(blob, link)| MeshLevel {
                    blob: assembly.add_blob(blob),
                    error: link.error * stretch.max_element(),
                })
                .collect(),
            bounds: stretched(mesh.bounds, stretch.into()),
            stretch: stretch.into(),
            slots: mesh.slots.iter().map(|slot| self.slot(slot, library, assembly)).collect(),
            instances,
        };
        assembly.baked.manifest.models.push(model);
        assembly.indices.baked_meshes.push(mesh.clone());
    }

    fn slot(&self, slot: &BakedSlot, library: &Library, assembly: &mut Assembly) -> Slot {
        // The objects of a batch all have their materials projected alike, so the first speaks for all.
        let material = match (self.objects().next(), self.replacement_for(slot)) {
            (Some(first), Some(material)) => &library.material_on(material, slot, first.scale),
            _ if self.is_scattered => &slot.material.as_cut_out(),
            _ => &slot.material,
        };
        Slot {
            material: assembly.add_material(material),
            // A palette covers no area, and must be sharp however small the model is.
            repeat_size: slot.repeat_size.unwrap_or(f32::MAX),
        }
    }

    /// Its objects, with no instances in the manifest yet.
    fn placed(
        &self,
        library: &Library,
        space: &Space,
        assembly: &Assembly,
        floors_m: &mut impl Iterator<Item = f64>,
    ) -> Vec<PlacedObject> {
        let (is_placeholder, bounds) = (library.model(self.key.file).is_none(), self.bounds());
        let repeated = &assembly.indices.repeated;
        let first_repeated = self.scene.objects.len() - repeated.len();
        let placed = self.objects().zip(&self.indices).map(|(object, index)| {
            let floor_m = object.on_ground.then(|| floors_m.next()).flatten().unwrap_or_default();
            let instance = index
                .checked_sub(first_repeated)
                .map_or_else(|| instance(object, space, || floor_m), |copy| repeated[copy]);
            // A placeholder is in metres, whatever the model's unit was.
            let scale = if is_placeholder { 1.0 } else { instance.scale };
            PlacedObject {
                instance: Instance { scale, ..instance },
                bounds,
                ids: Default::default(),
            }
        });
        placed.collect()
    }

    /// The warnings of the model's file, and one for each material or part that its objects name and it does not have.
    fn warnings(&self, library: &Library) -> Vec<String> {
        let file = self.key.file;
        let own = library.shown(&Source::Model(file.clone())).map(|asset| asset.warnings.clone());
        let mut warnings = own.unwrap_or_default();
        let (Some(model), Some(object)) = (library.model(file), self.objects().next()) else {
            return warnings;
        };
        let [x, y, z] = model.conventions.origin;
        let is_lost =
            DVec3::from(object.position_m).length() < DVec3::from(model.bounds[0]).length() / 2.0;
        if [x, y, z] != [0.0; 3]
            && model.settings.origin == [0.0; 3]
            && file.part().is_none()
            && is_lost
        {
            warnings.push(format!(
                "{file}: it is georeferenced, so it lies far from its object's position. To recentre it, add \
                 `models: {{\"{file}\": (origin: ({x}, {y}, {z}))}}` to the scene"
            ));
        }
        let materials = object
            .materials
            .keys()
            .filter(|&name| model.slots.iter().all(|slot| slot.name != *name));
        warnings.extend(materials.map(|name| {
            format!(
                "{file}: an object replaces its material {name:?}, but it has none of that name"
            )
        }));
        let parts = object
            .part_materials
            .keys()
            .filter(|&name| model.parts.iter().all(|part| part.name != *name));
        warnings.extend(parts.map(|name| {
            format!("{file}: an object gives a material to its part {name:?}, but it has none of that name")
        }));
        warnings
    }
}
