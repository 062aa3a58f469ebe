//! What is selected, and what a click or a box in the viewport selects.

use std::collections::BTreeMap;

use egui::Rect;
use farfield_bake::Tool;
use farfield_engine::SkyChoice;
use farfield_formats::document::AssetPath;
use farfield_formats::features::models::Instance;
use farfield_formats::features::models::mesh::Level;
use farfield_world::space::Ray;
use glam::{DVec3, Quat, Vec3};

use super::Project;
use crate::editor::action::{Picking, Selection};
use crate::editor::layout::Workspace;
use crate::editor::things;
use crate::editor::tools::Mode;
use crate::editor::viewport::Lens;

/// An object that is smaller than this share of its distance is hit anywhere in its box.
const SMALL: f64 = 0.04;

impl Project {
    /// A sky that is selected is the one that shows, and a scatter layer the one that is painted.
    pub(super) fn select(&mut self, selection: Selection) {
        self.selection = selection;
        self.objects.clear();
        match (selection, &mut self.tools.brush.tool) {
            (Selection::Object(index), _) => self.objects.extend([index]),
            (Selection::Scatter(index), Tool::Sow { layer, .. }) => {
                *layer = self.document.scene().scatter[index].id;
            }
            (Selection::Sky(index), _) => {
                self.viewport.sky = SkyChoice::State(index);
                self.sky_tools.stop();
            }
            _ => {}
        }
    }

    pub(super) fn select_objects(&mut self, objects: Vec<usize>, picking: Picking) {
        if picking == Picking::Only {
            self.objects.clear();
        }
        for &index in &objects {
            if !self.objects.insert(index) && picking == Picking::Toggle {
                self.objects.remove(&index);
            }
        }
        let before = self.selection.object();
        let mut candidates =
            objects.last().copied().into_iter().chain(before).chain(self.objects.last().copied());
        self.selection = match candidates.find(|index| self.objects.contains(index)) {
            Some(index) => Selection::Object(index),
            None if before.is_some() => Selection::Scene,
            None => self.selection,
        };
    }

    pub(super) fn select_users(&mut self, file: &AssetPath) {
        let scene = self.document.scene();
        let users = (0..scene.objects.len()).filter(|&index| scene.objects[index].model == *file);
        let objects: Vec<usize> = users.rev().collect();
        if !objects.is_empty() {
            return self.select_objects(objects, Picking::Only);
        }
        let user = things::all(scene).find(|&thing| things::uses(scene, thing, file));
        user.into_iter().for_each(|thing| self.select(thing));
    }

    /// Selects something that the workspace is for, unless that is so already.
    pub(in crate::editor) fn enter(&mut self, workspace: Workspace) {
        self.assets.enter(workspace);
        if workspace.is_for(self.selection) {
            return;
        }
        self.tools.mode = Mode::Select;
        self.select(match workspace {
            Workspace::Terrain => Selection::Terrain,
            Workspace::Sky => Selection::Sky(self.shown_sky()),
            Workspace::Materials => Selection::Material(0),
            Workspace::Models => Selection::Object(self.last_object.unwrap_or(0)),
        });
        self.keep_selection_valid();
    }

    /// The index of the state that the viewport shows, or else of the first.
    pub(super) fn shown_sky(&self) -> usize {
        match self.viewport.sky {
            SkyChoice::State(index) if index < self.document.scene().skies.len() => index,
            _ => 0,
        }
    }

    /// Undoing and deleting can take away what was selected.
    pub(super) fn keep_selection_valid(&mut self) {
        let scene = self.document.scene();
        self.selection = match self.selection {
            Selection::Layer(index) if index >= scene.terrain.layers.len() => Selection::Terrain,
            Selection::Surface(index) if index > scene.ground.zones.len() => Selection::Surface(0),
            Selection::Feature(index) if index >= scene.features.len() => Selection::Terrain,
            Selection::Scatter(index) if index >= scene.scatter.len() => Selection::Terrain,
            Selection::View(index) if index >= scene.views.len() => Selection::Scene,
            Selection::Object(index) if index >= scene.objects.len() => Selection::Scene,
            Selection::Material(index) if index >= scene.materials.len() => Selection::Scene,
            Selection::Sky(index) => Selection::Sky(index.min(scene.skies.len() - 1)),
            valid => valid,
        };
        let Selection::Object(index) = self.selection else { return self.objects.clear() };
        drop(self.objects.split_off(&scene.objects.len()));
        self.last_object = Some(index);
    }

    /// The first object that the ray meets before the ground.
    pub(super) fn object_along(&self, ray: &Ray) -> Option<usize> {
        let (scene, controls) = (self.document.scene(), &self.viewport.controls);
        let entered = (0..scene.objects.len()).filter_map(|index| {
            let (instance, bounds) = self.preview.stance(index, &controls.space())?;
            Some((ray.enters(&bounds)?, index, instance, bounds.min.distance(bounds.max)))
        });
        let mut entered: Vec<_> = entered.collect();
        entered.sort_by(|a, b| a.0.total_cmp(&b.0));

        let (mut nearest_m, mut nearest) =
            (controls.floor().along(ray).map_or(f64::MAX, |ground_m| ground_m * 1.01), None);
        let (mut levels, mut small) = (BTreeMap::new(), None);
        for (entry_m, index, instance, size_m) in entered {
            let file = &scene.objects[index].model;
            let Some(model) =
                self.preview.library.shown_model(file).filter(|_| entry_m < nearest_m)
            else {
                break;
            };
            let level = levels.entry(file).or_insert_with(|| model.rough_level());
            match meeting_m(ray, level, &instance) {
                Some(distance_m) if distance_m < nearest_m => {
                    (nearest_m, nearest) = (distance_m, Some(index));
                }
                _ => small = small.or((size_m < entry_m * SMALL).then_some(index)),
            }
        }
        nearest.or(small)
    }

    /// Those in sight whose middle is in that part of the screen.
    pub(super) fn objects_within(&self, lens: &Lens, rect: Rect) -> Vec<usize> {
        let (scene, space) = (self.document.scene(), self.viewport.controls.space());
        let is_within = |&index: &usize| {
            let middle_m = self.preview.stance(index, &space).map(|(_, bounds)| bounds.centre());
            let faces_us =
                |middle_m: &DVec3| !space.is_round() || (*middle_m - space.centre_m()).y > 0.0;
            middle_m
                .filter(faces_us)
                .and_then(|middle_m| lens.project(middle_m))
                .is_some_and(|at| rect.contains(at))
        };
        (0..scene.objects.len()).filter(is_within).collect()
    }
}

/// How far along the ray it meets a model that stands so.
fn meeting_m(ray: &Ray, level: &Level, instance: &Instance) -> Option<f64> {
    let (back, scale) =
        (Quat::from_array(instance.rotation).as_dquat().inverse(), f64::from(instance.scale));
    let origin =
        back * (ray.origin - DVec3::from(instance.position_m)) / scale - DVec3::from(level.origin);
    let own = Ray { origin, direction: back * ray.direction };
    let triangles = level.parts.iter().flat_map(|part| {
        let corner =
            |index: u16| Vec3::from(part.vertices[usize::from(index)].fine.position).as_dvec3();
        part.indices.as_chunks::<3>().0.iter().map(move |triangle| triangle.map(corner))
    });
    triangles
        .filter_map(|triangle| own.meets(triangle))
        .min_by(f64::total_cmp)
        .map(|distance| distance * scale)
}
