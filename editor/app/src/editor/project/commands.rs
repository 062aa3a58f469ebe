//! What the menus and the panels' buttons do to an open scene.

use std::path::Path;

use anyhow::Result;
use farfield_bake::Tool;
use farfield_formats::document::Scene;
use farfield_formats::features::modifiers::raster::RasterPyramid;
use farfield_formats::features::modifiers::{BakedModifier, Shape};
use farfield_formats::features::planets::Planet;
use farfield_formats::world::{Site, Terrain};
use farfield_samples::Sample;
use farfield_world::features::modifiers::area_of;
use glam::{DVec2, DVec3};

use super::Project;
use crate::editor::action::{Action, Job, Picking, Selection};
use crate::editor::document::Edit;
use crate::editor::inspector::another_seed;
use crate::editor::lod::LodInspector;
use crate::editor::log::Log;
use crate::editor::things;
use crate::editor::tools::{Mode, Template};

impl Project {
    /// Carries out the actions that concern only the open scene.
    pub(in crate::editor) fn perform(&mut self, action: Action, log: &mut Log) -> Result<()> {
        let (scene, position) = (self.document.scene(), self.document.history.position());
        match action {
            Action::Undo => self.go_to_step(position.saturating_sub(1)),
            Action::Redo => self.go_to_step(position + 1),
            Action::GoToStep(position) => self.go_to_step(position),
            Action::Abandon => self.document.history.abandon_gesture(),
            Action::Edit(label, edit) => self.document.history.apply(&label, edit)?,

            Action::Select(selection) => self.select(selection),
            Action::SelectObjects(objects, picking) => self.select_objects(objects, picking),
            Action::SelectAll => {
                self.select_objects((0..scene.objects.len()).rev().collect(), Picking::Only);
            }
            Action::SelectUsers(file) => self.select_users(&file),
            Action::Frame => self.frame(self.selection),
            Action::GoToView(index) => self.frame(Selection::View(index)),
            Action::ShowPlanet => self.frame(Selection::Planet),

            Action::Add(addition) => self.add(addition)?,
            Action::AddSky(sky) => self.add_skies(vec![*sky])?,
            Action::AddScatter(layer) => self.add_scatter("Add a scatter layer", *layer)?,
            Action::AddFeature(Template::Paint) => {
                let steps = Template::Paint.add(scene, (Site::default(), DVec3::ZERO), 1.0);
                steps.into_iter().try_for_each(|action| self.perform(action, log))?;
                self.take_up(Mode::Brush);
            }
            Action::AddFeature(template) => self.take_up(Mode::Place(template)),
            Action::Place(model, point_m) => self.place(model, point_m, log)?,
            Action::Duplicate => self.duplicate()?,
            Action::StartHere => self.start_here()?,

            Action::Delete => self.delete()?,
            Action::Rename => self.outliner.rename(scene, self.selection),
            Action::Renamed(thing, name) => {
                self.apply_if_any("Rename", things::renaming(scene, thing, name))?;
            }
            Action::Hide(thing) => self.hide(thing)?,
            Action::ShowAll => {
                let hidden: Vec<_> =
                    (0..scene.objects.len()).filter(|&index| scene.objects[index].hidden).collect();
                self.apply_if_any(
                    "Show all",
                    things::hiding(scene, Selection::Object(0), &hidden, false),
                )?;
            }
            Action::DropToGround => self.drop_to_ground()?,
            Action::Dress { object, material } => self.dress(object, material)?,
            Action::CopyMaterial(slot) => self.copy_material(slot)?,
            Action::PinPaint(index) => self.pin_paint(index)?,
            Action::NewSeed => {
                let terrain =
                    Terrain { seed: another_seed(scene.terrain.seed), ..scene.terrain.clone() };
                self.document.history.apply("Seed", Edit::Terrain(terrain))?;
            }
            Action::Preset(preset) => {
                self.document.history.apply(preset.name, taking_preset(scene, &preset))?;
                self.frame(Selection::Planet);
            }

            Action::Transform(transform) => {
                self.take_up(Mode::Select);
                self.tools.transform = transform;
            }
            Action::Brush(tool) => {
                if !self.tools.paints_with(tool) {
                    self.tools.brush.tool = tool;
                }
                self.take_up(Mode::Brush);
            }
            Action::Sow { layer, clears } => {
                self.tools.brush.tool = Tool::Sow { layer, clears };
                self.take_up(Mode::Brush);
            }
            Action::DrawPath => self.take_up(Mode::Draw),
            Action::PaintSky => {
                self.select(Selection::Sky(self.shown_sky()));
                self.sky_tools.paints = true;
            }
            Action::InspectLevels => {
                self.levels = self.levels.is_none().then(LodInspector::default);
            }
            Action::Switch(switch) => self.viewport.toggle(switch),
            Action::Camera(mode) => self.viewport.controls.mode = mode,
            Action::Rehearse(rehearsal) => self.rehearse(rehearsal),

            Action::Reload => {
                self.document.check_file(log);
                self.preview.reload();
                self.assets.look_again();
            }
            Action::Cancel(Job::Import) => {
                self.imports.cancel();
                log.note("Cancelled the import");
            }
            Action::Cancel(Job::Bake) => self.preview.cancel(),
            _ => {}
        }
        self.keep_selection_valid();
        Ok(())
    }

    pub(super) fn apply_if_any(&mut self, label: &str, edit: Option<Edit>) -> Result<()> {
        Ok(edit.map_or(Ok(()), |edit| self.document.history.apply(label, edit))?)
    }

    /// A step of objects selects those that it has changed or brought back.
    fn go_to_step(&mut self, position: usize) {
        if let Some(objects) = self.document.history.go_to(position) {
            self.select_objects(objects, Picking::Only);
        }
    }

    /// Brings the scene back into the viewport, for a tool to work on.
    fn take_up(&mut self, mode: Mode) {
        (self.tools.mode, self.levels, self.specimen.is_shown) = (mode, None, false);
        if matches!(self.selection, Selection::Sky(_) | Selection::Material(_)) {
            self.select(Selection::Terrain);
        }
    }

    fn delete(&mut self) -> Result<()> {
        let objects = Vec::from_iter(self.objects.iter().copied());
        self.apply_if_any(
            "Delete",
            things::removal(self.document.scene(), self.selection, &objects),
        )?;
        if !objects.is_empty() {
            self.select(Selection::Scene);
        }
        Ok(())
    }

    fn hide(&mut self, only: Option<Selection>) -> Result<()> {
        let (scene, thing) = (self.document.scene(), only.unwrap_or(self.selection));
        let objects = match only {
            Some(Selection::Object(index)) => vec![index],
            _ => self.objects.iter().copied().collect(),
        };
        let hides = things::is_hidden(scene, thing) == Some(false);
        self.apply_if_any(
            if hides { "Hide" } else { "Show" },
            things::hiding(scene, thing, &objects, hides),
        )
    }

    /// Points the camera at it.
    fn frame(&mut self, thing: Selection) {
        match thing {
            Selection::View(index) => self.viewport.go_to_view(self.document.scene(), index),
            Selection::Planet => self.viewport.show_planet(self.document.scene().planet),
            Selection::Feature(index) => self.frame_feature(index),
            _ => {
                if let Some(bounds) =
                    self.preview.bounds(&self.objects, &self.viewport.controls.space())
                {
                    self.viewport
                        .controls
                        .look_at(bounds.centre(), bounds.min.distance(bounds.max) * 1.4);
                }
            }
        }
    }

    fn frame_feature(&mut self, index: usize) {
        let own = |modifier: &BakedModifier<RasterPyramid>| match modifier.shape {
            Shape::Pin(_) => area_of(modifier, |sheet| sheet.area),
            _ => area_of(&BakedModifier { bumps: Vec::new(), ..modifier.clone() }, |sheet| {
                sheet.area
            }),
        };
        if let Some(area) =
            self.preview.library.stack.modifier(index).map(own).filter(|area| !area.is_empty())
        {
            self.viewport.work_at(self.document.scene().features[index].site_deg);
            let (min, max) = (DVec2::from(area.min), DVec2::from(area.max));
            self.viewport
                .controls
                .look_at(self.viewport.on_ground(min.midpoint(max)), min.distance(max) * 0.8);
        }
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
}

/// The seed and a planet's home stay.
fn taking_preset(scene: &Scene, sample: &Sample) -> Edit {
    let preset =
        Scene::parse(sample.document, Path::new(sample.name)).expect("the presets are ours");
    let home_deg = scene.planet.unwrap_or_default().home_deg;
    let planet = preset.planet.map(|planet| Planet { home_deg, ..planet });
    let terrain = Terrain { seed: scene.terrain.seed, ..preset.terrain };
    Edit::Together(vec![
        Edit::Planet(planet, terrain),
        Edit::Ground(preset.ground),
        Edit::Sea(preset.sea),
    ])
}
