//! What is done to the selected objects, apart from dragging them.

use std::collections::BTreeMap;

use anyhow::{Context, Result};
use farfield_bake::{Kind, turn_of};
use farfield_formats::document::{AssetPath, Object};
use glam::{DVec3, Vec3};

use super::Project;
use crate::editor::action::{Picking, Selection, Target};
use crate::editor::document::Edit;
use crate::editor::imports::Request;
use crate::editor::log::Log;
use crate::placement::{Up, best_spot, place, rounded_m, stand_at};

impl Project {
    /// A model that is not baked yet comes by way of an import.
    pub(super) fn place(
        &mut self,
        file: AssetPath,
        point_m: Option<DVec3>,
        log: &mut Log,
    ) -> Result<()> {
        if let Some(model) = self.preview.library.model(&file) {
            return self.add_object("Place", (&file, model.bounds), point_m, log);
        }
        let request =
            Request::new(file.under(self.document.folder()), Some(Kind::Model), Target::ByName);
        self.imports.add(Request { point_m, ..request });
        Ok(())
    }

    /// It takes its scale, its tilt and its materials from the last object of that model, if there is one.
    pub(super) fn add_object(
        &mut self,
        label: &str,
        (file, bounds): (&AssetPath, [[f64; 3]; 2]),
        point_m: Option<DVec3>,
        log: &mut Log,
    ) -> Result<()> {
        let (scene, controls, world) =
            (self.document.scene(), &self.viewport.controls, &self.preview.world);
        let mut object = place(file, bounds, (Up::guess(file, bounds), None), controls, world);
        let like = scene.objects.iter().rfind(|other| other.model == *file);
        if let Some(like) = like {
            let tilt_deg = (like.rotation_deg[0] / 90.0).round() * 90.0;
            (object.scale, object.rotation_deg[0], object.materials) =
                (like.scale, tilt_deg, like.materials.clone());
        }
        if let Some(point_m) = point_m.or_else(|| like.and(best_spot(controls, world))) {
            stand_at(&mut object, bounds, point_m, controls);
        }
        log.note(format!("Placed {} in view, at scale {}", object.name, object.scale));
        self.apply_and_select(
            label,
            Edit::append(scene, [object]),
            Selection::Object(scene.objects.len()),
        )
    }

    pub(super) fn selected_objects(&self) -> impl Iterator<Item = (usize, Object)> {
        self.objects.iter().map(|&index| (index, self.document.scene().objects[index].clone()))
    }

    /// The copies stand beside them.
    pub(super) fn duplicate_objects(&mut self) -> Result<()> {
        let bounds = self.preview.bounds(&self.objects, &self.viewport.controls.space());
        let width_m = bounds.map_or(1.0, |bounds| (bounds.max.x - bounds.min.x).ceil());
        let first = self.objects.last().map_or(0, |last| last + 1);
        let copies = self.selected_objects().map(|(_, mut copy)| {
            copy.position_m = rounded_m(DVec3::from(copy.position_m) + DVec3::X * width_m);
            copy
        });
        let edit = Edit::AddObjects((first..).zip(copies).collect());
        self.document.history.apply("Duplicate", edit)?;
        self.select_objects((first..first + self.objects.len()).collect(), Picking::Only);
        Ok(())
    }

    /// Each stands on the ground with its lowest point, and follows the ground from then on.
    pub(super) fn drop_to_ground(&mut self) -> Result<()> {
        let mut levels = BTreeMap::new();
        let dropped = self.selected_objects().filter_map(|(index, mut object)| {
            let model = self.preview.library.shown_model(&object.model)?;
            let level = levels.entry(object.model.clone()).or_insert_with(|| model.rough_level());
            let up = turn_of(object.rotation_deg).inverse() * Vec3::Y;
            let vertices = level.parts.iter().flat_map(|part| &part.vertices);
            let lowest =
                vertices.map(|vertex| up.dot(vertex.fine.position.into())).fold(f32::MAX, f32::min);
            let under_m = (f64::from(lowest) + up.as_dvec3().dot(level.origin.into()))
                * f64::from(object.scale);
            (object.on_ground, object.position_m) =
                (true, rounded_m(DVec3::from(object.position_m).with_y(-under_m)));
            (object != self.document.scene().objects[index]).then_some((index, object))
        });
        let dropped: Vec<_> = dropped.collect();
        self.apply_if_any("Drop to ground", (!dropped.is_empty()).then_some(Edit::Objects(dropped)))
    }

    pub(super) fn dress(&mut self, index: usize, material: usize) -> Result<()> {
        let scene = self.document.scene();
        let (mut object, name) = (
            scene.objects[index].clone(),
            &scene.materials.get(material).context("that material is gone")?.name,
        );
        let slots =
            self.preview.library.model(&object.model).into_iter().flat_map(|model| &model.slots);
        object.materials = slots.map(|slot| (slot.name.clone(), name.clone())).collect();
        self.apply_and_select(
            "Material",
            Edit::Objects(vec![(index, object)]),
            Selection::Object(index),
        )
    }

    /// Gives the scene the material that the selected object's file has under that name.
    pub(super) fn copy_material(&mut self, slot: String) -> Result<()> {
        let Selection::Object(index) = self.selection else { return Ok(()) };
        let mut object = self.document.scene().objects[index].clone();
        let material =
            self.preview.library.copy_material(&object.model, &slot, self.document.folder())?;
        self.add_material("Edit material", material, |name| {
            object.materials.insert(slot, name);
            Some(Edit::Objects(vec![(index, object)]))
        })
    }
}
