//! New things in an open scene. Each is selected once it is there.

use anyhow::Result;
use farfield_formats::document::{Material, Modifier, Scatter};
use farfield_formats::world::{Layer, Sky, View, Zone};

use super::Project;
use crate::editor::action::{Addition, Selection};
use crate::editor::document::Edit;
use crate::editor::inspector::BUILT_IN;
use crate::editor::scatter::free_id;
use crate::editor::tools::Mode;
use crate::names::{free_name, numbered_name};

impl Project {
    pub(super) fn add(&mut self, addition: Addition) -> Result<()> {
        let scene = self.document.scene();
        match addition {
            Addition::Layer => {
                let name = format!("Layer {}", scene.terrain.layers.len() + 1);
                self.add_layer(
                    "Add a layer",
                    Layer { name, resolution_m: 800.0, height_m: 50.0, ..Layer::default() },
                )
            }
            Addition::Zone => {
                // The top zone had no border until now: it gets one above the border below it.
                let (mut ground, index) = (scene.ground.clone(), scene.ground.zones.len());
                let below_m = index.checked_sub(2).map_or(0.0, |below| ground.zones[below].top_m);
                ground.zones[index - 1].top_m = ground.zones[index - 1].top_m.min(below_m + 300.0);
                ground.zones.push(Zone::default());
                self.apply_and_select("Add a zone", Edit::Ground(ground), Selection::Surface(index))
            }
            Addition::View => {
                self.add_view("Save this view", self.camera_view(), scene.views.len())
            }
            Addition::Material(None) => self.add_material(
                "Add a material",
                Material { name: "Plain".into(), ..Material::default() },
                |_| None,
            ),
            Addition::Material(Some(kind)) => {
                let name = BUILT_IN
                    .iter()
                    .find(|(own, _)| *own == Some(kind))
                    .map_or("", |(_, name)| name);
                self.add_material("Add a material", Material::built_in(name.into(), kind), |_| None)
            }
        }
    }

    pub(super) fn apply_and_select(
        &mut self,
        label: &str,
        edit: Edit,
        added: Selection,
    ) -> Result<()> {
        self.document.history.apply(label, edit)?;
        self.select(added);
        // A brush would hide its gizmo.
        if added.object().is_some() {
            self.tools.mode = Mode::Select;
        }
        Ok(())
    }

    pub(super) fn add_layer(&mut self, label: &str, layer: Layer) -> Result<()> {
        let mut terrain = self.document.scene().terrain.clone();
        let variation = terrain.layers.iter().map(|layer| layer.variation.wrapping_add(1)).max();
        terrain.layers.push(Layer { variation: variation.unwrap_or(0), ..layer });
        let added = Selection::Layer(terrain.layers.len() - 1);
        self.apply_and_select(label, Edit::Terrain(terrain), added)
    }

    fn camera_view(&self) -> View {
        let views = &self.document.scene().views;
        let is_taken = |name: &str| views.iter().any(|view| view.name == name);
        let view = self.viewport.controls.view(numbered_name("View", views.len() + 1, is_taken));
        // A visit begins with the first sky anyway.
        let shown = Some(self.shown_sky()).filter(|&index| index > 0);
        View { sky: shown.map(|index| self.document.scene().skies[index].name.clone()), ..view }
    }

    pub(super) fn add_view(&mut self, label: &str, view: View, index: usize) -> Result<()> {
        let (mut views, skies) =
            (self.document.scene().views.clone(), &self.document.scene().skies);
        let name = free_name(&view.name, |name| views.iter().any(|view| view.name == name));
        let sky = view.sky.clone().filter(|name| skies.iter().any(|sky| sky.name == *name));
        views.insert(index, View { name, sky, ..view });
        self.apply_and_select(label, Edit::Views(views), Selection::View(index))
    }

    /// The view that the camera stands at becomes the first. If there is none, it is saved.
    pub(super) fn start_here(&mut self) -> Result<()> {
        let (here, mut views) = (self.camera_view(), self.document.scene().views.clone());
        let is_here = |view: &View| {
            let numbers = |view: &View| {
                [
                    view.eye_m[0],
                    view.eye_m[1],
                    view.eye_m[2],
                    view.heading_deg.into(),
                    view.pitch_deg.into(),
                ]
            };
            view.site_deg == here.site_deg
                && numbers(view).iter().zip(numbers(&here)).all(|(a, b)| (a - b).abs() < 0.05)
        };
        let Some(index) = views.iter().position(is_here) else {
            return self.add_view("Start here", here, 0);
        };
        views[..=index].rotate_right(1);
        views[0].sky = here.sky.or(views[0].sky.take());
        self.apply_and_select("Start here", Edit::Views(views), Selection::View(0))
    }

    pub(super) fn add_feature(
        &mut self,
        label: &str,
        feature: Modifier,
        index: usize,
    ) -> Result<()> {
        let mut features = self.document.scene().features.clone();
        features.insert(index, feature);
        self.apply_and_select(label, Edit::Features(features), Selection::Feature(index))
    }

    pub(super) fn add_scatter(&mut self, label: &str, layer: Scatter) -> Result<()> {
        let mut layers = self.document.scene().scatter.clone();
        layers.push(Scatter { id: free_id(self.document.scene(), &self.preview.library), ..layer });
        let added = Selection::Scatter(layers.len() - 1);
        self.apply_and_select(label, Edit::Scatter(layers), added)
    }

    /// `assign` hears the name that it gets.
    pub(super) fn add_material(
        &mut self,
        label: &str,
        material: Material,
        assign: impl FnOnce(String) -> Option<Edit>,
    ) -> Result<()> {
        let scene = self.document.scene();
        let name = free_name(&material.name, |name| scene.material(name).is_some());
        let index = scene.materials.len();
        let materials =
            [scene.materials.clone(), vec![Material { name: name.clone(), ..material }]].concat();
        let edit =
            Edit::Together([Edit::Materials(materials)].into_iter().chain(assign(name)).collect());
        self.apply_and_select(label, edit, Selection::Material(index))
    }

    pub(super) fn duplicate(&mut self) -> Result<()> {
        const LABEL: &str = "Duplicate";
        let (scene, copy) = (self.document.scene(), |name: &str| format!("{name} copy"));
        match self.selection {
            Selection::Object(_) => self.duplicate_objects(),
            Selection::Sky(index) => {
                self.add_skies(vec![Sky { hour: None, ..scene.skies[index].clone() }])
            }
            Selection::Material(index) => {
                self.add_material(LABEL, scene.materials[index].clone(), |_| None)
            }
            Selection::View(index) => self.add_view(LABEL, scene.views[index].clone(), index + 1),
            Selection::Layer(index) => {
                let layer = &scene.terrain.layers[index];
                self.add_layer(LABEL, Layer { name: copy(&layer.name), ..layer.clone() })
            }
            Selection::Scatter(index) => {
                let layer = &scene.scatter[index];
                self.add_scatter(LABEL, Scatter { name: copy(&layer.name), ..layer.clone() })
            }
            Selection::Feature(index) => {
                let feature = &scene.features[index];
                self.add_feature(
                    LABEL,
                    Modifier { name: copy(&feature.name), ..feature.clone() },
                    index + 1,
                )
            }
            _ => Ok(()),
        }
    }
}
