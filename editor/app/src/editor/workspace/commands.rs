//! What the menus and the panels' buttons do to an open scene.

use anyhow::Result;
use farfield_bake::Tool;
use farfield_engine::SkyChoice;
use farfield_formats::document::{Feature, Material, Scatter, Scene};
use farfield_formats::sheet::Sheet;
use farfield_formats::world::{Injection, Shape, Site, Sky};
use farfield_world::features::area_of;
use glam::{DVec2, DVec3};

use super::Workspace;
use crate::editor::action::{Action, Selection};
use crate::editor::edit::Edit;
use crate::editor::lod::LodInspector;
use crate::editor::material::{edits_that_rename, free_name};
use crate::editor::scatter::free_id;
use crate::editor::sky::views_renamed;
use crate::editor::tools::{Mode, Template};

impl Workspace {
    /// Carries out the actions that concern only the open scene.
    pub(in crate::editor) fn perform(&mut self, action: Action) -> Result<()> {
        match (action, self.selection) {
            (Action::Undo, _) => self.document.history.undo(),
            (Action::Redo, _) => self.document.history.redo(),
            (Action::Edit(label, edit), _) => self.document.history.apply(&label, edit)?,
            (Action::Select(selection), _) => self.select(selection),
            (Action::AddSky(sky), _) => self.add_skies(vec![*sky])?,
            (Action::Duplicate, Selection::Sky(index)) => self.add_skies(vec![Sky {
                hour: None,
                ..self.document.scene().skies[index].clone()
            }])?,
            (Action::AddScatter(layer), _) => self.add_scatter("Add a scatter layer", *layer)?,
            (Action::Duplicate, Selection::Scatter(index)) => {
                let layer = &self.document.scene().scatter[index];
                self.add_scatter(
                    "Duplicate",
                    Scatter { name: format!("{} copy", layer.name), ..layer.clone() },
                )?;
            }
            (Action::Sow { layer, clears }, _) => {
                (self.tools.mode, self.tools.brush.tool) =
                    (Mode::Brush, Tool::Sow { layer, clears });
                self.specimen.is_shown = false;
            }
            (Action::Delete, _) => self
                .deletion()
                .map_or(Ok(()), |edit| self.document.history.apply("Delete", edit))?,
            (Action::Frame, Selection::View(index)) => {
                let Scene { views, skies, .. } = self.document.scene();
                self.viewport.controls.go_to(&views[index]);
                let sky = skies.iter().position(|sky| Some(&sky.name) == views[index].sky.as_ref());
                self.viewport.sky = sky.map_or(self.viewport.sky, SkyChoice::State);
            }
            (Action::ShowPlanet, _) | (Action::Frame, Selection::Planet) => {
                self.viewport.show_planet(self.document.scene().planet);
            }
            (Action::AddFeature(Template::Paint), _) => {
                self.tools.mode = Mode::Brush;
                Template::Paint
                    .add(self.document.scene(), (Site::default(), DVec3::ZERO), 1.0)
                    .into_iter()
                    .try_for_each(|action| self.perform(action))?;
            }
            (Action::AddFeature(template), _) => self.tools.mode = Mode::Place(template),
            (Action::DrawPath, _) => self.tools.mode = Mode::Draw,
            (Action::PinPaint(index), _) => self.pin_paint(index)?,
            (Action::Duplicate, Selection::Feature(index)) => {
                let mut features = self.document.scene().features.clone();
                features.insert(
                    index + 1,
                    Feature {
                        name: format!("{} copy", features[index].name),
                        ..features[index].clone()
                    },
                );
                self.document.history.apply("Duplicate", Edit::Features(features))?;
                self.selection = Selection::Feature(index + 1);
            }
            (Action::Duplicate, Selection::Material(index)) => {
                self.add_material(
                    "Duplicate",
                    self.document.scene().materials[index].clone(),
                    |_| None,
                )?;
            }
            (Action::CopyMaterial(slot), Selection::Object(index)) => {
                let mut object = self.document.scene().objects[index].clone();
                let material = self.preview.library.copy_material(
                    &object.model,
                    &slot,
                    self.document.folder(),
                )?;
                self.add_material("Edit material", material, |name| {
                    object.materials.insert(slot, name);
                    Some(Edit::Object(index, object))
                })?;
            }
            (Action::Reload, _) => self.preview.reload(),
            (Action::Frame, Selection::Feature(index)) => {
                let own = |injection: &Injection<Sheet>| match injection.shape {
                    Shape::Pin(_) => area_of(injection, |sheet| sheet.area),
                    _ => area_of(&Injection { bumps: Vec::new(), ..injection.clone() }, |sheet| {
                        sheet.area
                    }),
                };
                if let Some(area) = self
                    .preview
                    .library
                    .stack
                    .injection(index)
                    .map(own)
                    .filter(|area| !area.is_empty())
                {
                    self.viewport.work_at(self.document.scene().features[index].site_deg);
                    let (min, max) = (DVec2::from(area.min), DVec2::from(area.max));
                    self.viewport.controls.look_at(
                        self.viewport.on_ground(min.midpoint(max)),
                        min.distance(max) * 0.8,
                    );
                }
            }
            (Action::Frame, _) => {
                if let Some(bounds) = self.selected_bounds() {
                    self.viewport
                        .controls
                        .look_at(bounds.centre(), bounds.min.distance(bounds.max) * 1.4);
                }
            }
            (Action::InspectLevels, _) => {
                self.levels = self.levels.is_none().then(LodInspector::default);
            }
            (Action::Duplicate, Selection::Object(index)) => {
                let mut copy = self.document.scene().objects[index].clone();
                copy.position_m[0] += self
                    .selected_bounds()
                    .map_or(1.0, |bounds| (bounds.max.x - bounds.min.x).ceil());
                self.document.history.apply("Duplicate", Edit::AddObject(index + 1, copy))?;
                self.selection = Selection::Object(index + 1);
            }
            _ => {}
        }
        self.keep_selection_valid();
        Ok(())
    }

    /// A sky that is selected is the one that shows, and a scatter layer the one that is painted.
    pub(super) fn select(&mut self, selection: Selection) {
        self.selection = selection;
        if let (Selection::Scatter(index), Tool::Sow { layer, .. }) =
            (selection, &mut self.tools.brush.tool)
        {
            *layer = self.document.scene().scatter[index].id;
        }
        if let Selection::Sky(index) = selection {
            self.viewport.sky = SkyChoice::State(index);
            self.sky_tools.stop();
        }
    }

    fn add_scatter(&mut self, label: &str, layer: Scatter) -> Result<()> {
        let mut layers = self.document.scene().scatter.clone();
        layers.push(Scatter { id: free_id(self.document.scene(), &self.preview.library), ..layer });
        let added = Selection::Scatter(layers.len() - 1);
        self.document.history.apply(label, Edit::Scatter(layers))?;
        self.select(added);
        Ok(())
    }

    /// Selects it too. `assign` hears the name that it gets.
    fn add_material(
        &mut self,
        label: &str,
        material: Material,
        assign: impl FnOnce(String) -> Option<Edit>,
    ) -> Result<()> {
        let scene = self.document.scene();
        let (name, index) = (free_name(scene, &material.name), scene.materials.len());
        let materials =
            [scene.materials.clone(), vec![Material { name: name.clone(), ..material }]].concat();
        self.document.history.apply(
            label,
            Edit::Together([Edit::Materials(materials)].into_iter().chain(assign(name)).collect()),
        )?;
        self.selection = Selection::Material(index);
        Ok(())
    }

    fn pin_paint(&mut self, index: usize) -> Result<()> {
        let (library, mut features) =
            (&mut self.preview.library, self.document.scene().features.clone());
        if let Some(painting) = library.stack.painting(index) {
            let pinned = painting.pinned_on(&library.stack.ground_under(index));
            features[index].shape = Shape::Paint(Some(library.keep(pinned)));
        }
        features[index].pinned = true;
        Ok(self.document.history.apply("Holds as", Edit::Features(features))?)
    }

    /// The edit that removes what is selected, if that can be removed.
    pub(in crate::editor) fn deletion(&self) -> Option<Edit> {
        fn without<T: Clone>(items: &[T], index: usize) -> Vec<T> {
            [&items[..index], &items[index + 1..]].concat()
        }
        let scene = self.document.scene();
        let (mut terrain, mut ground) = (scene.terrain.clone(), scene.ground.clone());
        match self.selection {
            Selection::Object(index) => Some(Edit::RemoveObject(index)),
            Selection::View(index) => Some(Edit::Views(without(&scene.views, index))),
            Selection::Feature(index) => Some(Edit::Features(without(&scene.features, index))),
            Selection::Scatter(index) => Some(Edit::Scatter(without(&scene.scatter, index))),
            Selection::Sky(index) if scene.skies.len() > 1 => {
                let views = views_renamed(scene, &scene.skies[index].name, None);
                Some(Edit::Together(vec![views, Edit::Skies(without(&scene.skies, index))]))
            }
            Selection::Material(index) => {
                let released = edits_that_rename(scene, &scene.materials[index].name, None);
                Some(Edit::Together(
                    [released, vec![Edit::Materials(without(&scene.materials, index))]].concat(),
                ))
            }
            Selection::Layer(index) => {
                terrain.layers.remove(index);
                Some(Edit::Terrain(terrain))
            }
            Selection::Surface(index) if index < ground.zones.len() && ground.zones.len() > 1 => {
                ground.zones.remove(index);
                Some(Edit::Ground(ground))
            }
            _ => None,
        }
    }
}
