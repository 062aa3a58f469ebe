//! The objects that show. The scene's own come first, and the copies that prefabs and repeats make are counted on from there.

use std::collections::HashMap;
use std::ops::Range;

use farfield_bake::Owner;
use farfield_engine::instance_bounds;
use farfield_formats::document::{Object, PrefabInstance, Repeat, Scene};
use farfield_formats::features::models::Instance;
use farfield_preview::Placed;
use farfield_world::space::{Bounds, Space};
use glam::{DQuat, DVec3, Quat};

use super::Preview;
use crate::editor::document::{EditorScene, EntityId};

#[derive(Default)]
pub(super) struct Copies {
    /// The index of the first.
    first: usize,
    objects: Vec<Object>,
    owners: Vec<Owner>,
    owned: HashMap<Owner, Vec<usize>>,
}

impl Copies {
    pub(super) fn new(first: usize, objects: Vec<Object>, owners: Vec<Owner>) -> Self {
        let mut owned = HashMap::<_, Vec<_>>::new();
        for (index, &owner) in (first..).zip(&owners) {
            owned.entry(owner).or_default().push(index);
        }
        Self { first, objects, owners, owned }
    }
}

impl Preview {
    pub(in crate::editor) fn all_objects(&self) -> Range<usize> {
        0..self.placed.len()
    }

    pub(in crate::editor) fn own_objects(&self) -> Range<usize> {
        0..self.copies.first
    }

    pub(super) fn copied_objects(&self) -> Range<usize> {
        self.copies.first..self.placed.len()
    }

    pub(in crate::editor) fn object<'a>(
        &'a self,
        scene: &'a Scene,
        object: usize,
    ) -> Option<&'a Object> {
        match object.checked_sub(self.copies.first) {
            Some(copy) => self.copies.objects.get(copy),
            None => scene.objects.get(object),
        }
    }

    /// `None` for one of the scene's own objects.
    pub(super) fn owner(&self, object: usize) -> Option<Owner> {
        self.copies.owners.get(object.checked_sub(self.copies.first)?).copied()
    }

    pub(in crate::editor) fn owned_by(&self, owner: Owner) -> &[usize] {
        self.copies.owned.get(&owner).map_or(&[], Vec::as_slice)
    }

    /// The objects that show an entity.
    pub(in crate::editor) fn objects_of(
        &self,
        scene: &EditorScene,
        id: EntityId,
    ) -> impl Iterator<Item = usize> {
        let prefab = scene.index_in::<PrefabInstance>(id).map(Owner::Prefab);
        let owner = prefab.or_else(|| scene.index_in::<Repeat>(id).map(Owner::Repeat));
        let copies = owner.map_or(&[][..], |owner| self.owned_by(owner));
        scene.index_in::<Object>(id).into_iter().chain(copies.iter().copied())
    }

    /// The instances of `world` that show an object.
    pub(in crate::editor) fn placed(&self, object: usize) -> impl Iterator<Item = Placed> {
        let ids =
            self.placed.get(object).and_then(Option::as_ref).map_or(&[][..], |placed| &placed.ids);
        ids.iter().map(|id| Placed { model: id.model as usize, instance: id.instance as usize })
    }

    /// How an object stands in a space, and the box around it there.
    pub(in crate::editor) fn instance_in(
        &self,
        object: usize,
        space: &Space,
    ) -> Option<(Instance, Bounds)> {
        let placed = self.placed.get(object)?.as_ref()?;
        let instance = space.show(&placed.instance);
        Some((instance, instance_bounds(placed.bounds, &instance)))
    }

    /// The box around an object, along the axes of a space after they are turned by `axes`.
    pub(in crate::editor) fn box_along(
        &self,
        axes: DQuat,
        object: usize,
        space: &Space,
    ) -> Option<Bounds> {
        let (placed, back) = (self.placed.get(object)?.as_ref()?, axes.inverse());
        let Instance { position_m, rotation, scale } = space.show(&placed.instance);
        let (position_m, rotation) =
            (back * DVec3::from(position_m), back.as_quat() * Quat::from_array(rotation));
        Some(instance_bounds(
            placed.bounds,
            &Instance { position_m: position_m.into(), rotation: rotation.into(), scale },
        ))
    }

    /// One such box around them all.
    pub(in crate::editor) fn box_around(
        &self,
        axes: DQuat,
        objects: impl IntoIterator<Item = usize>,
        space: &Space,
    ) -> Option<Bounds> {
        objects
            .into_iter()
            .filter_map(|object| self.box_along(axes, object, space))
            .reduce(|all, each| all.and(&each))
    }
}
