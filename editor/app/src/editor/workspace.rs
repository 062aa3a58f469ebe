//! An open scene, with its panels and its background work.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use anyhow::Result;
use egui::{CentralPanel, Frame, Panel, Ui};
use farfield_bake::{Cache, Imported, Source};
use farfield_engine::instance_bounds;
use farfield_world::space::{Bounds, Ray};

use super::action::{Action, Selection};
use super::document::Document;
use super::edit::Edit;
use super::lod::{Figures, LodInspector};
use super::log::Log;
use super::preview::Preview;
use super::task::Task;
use super::viewport::Viewport;
use super::{inspector, outliner};
use crate::placement::{Up, place};

pub(super) struct Workspace {
    pub(super) document: Document,
    pub(super) selection: Selection,
    pub(super) viewport: Viewport,
    /// While it is open, it takes the viewport's place.
    levels: Option<LodInspector>,
    preview: Preview,
    cache: Cache,
    /// Files to import, each with the surface that it goes on if it is a picture. They take turns,
    /// since each looks for a free folder.
    imports: VecDeque<(PathBuf, Option<usize>)>,
    importing: Option<(Option<usize>, Task<Imported>)>,
}

impl Workspace {
    pub(super) fn new(
        ctx: &egui::Context,
        document: Document,
        cache: Cache,
        log: &mut Log,
    ) -> Self {
        let mut preview = Preview::default();
        preview.update(ctx, &document, &cache, log);
        let viewport = Viewport::new(ctx, &preview.world, preview.blobs());
        Self {
            document,
            selection: Selection::Terrain,
            viewport,
            levels: None,
            preview,
            cache,
            imports: VecDeque::new(),
            importing: None,
        }
    }

    pub(super) fn caption(&self) -> String {
        format!(
            "{}{}",
            self.document.name,
            if self.document.history.has_unsaved_edits() { " (edited)" } else { "" }
        )
    }

    /// What is going on in the background.
    pub(super) fn activity(&self) -> Option<String> {
        let importing =
            self.importing.as_ref().map(|(_, task)| format!("Importing: {}%", task.percent()));
        importing.or_else(|| self.preview.activity())
    }

    pub(super) fn ui(&mut self, ui: &mut Ui, log: &mut Log, actions: &mut Vec<Action>) {
        self.run_imports(ui.ctx(), log);
        if self.preview.update(ui.ctx(), &self.document, &self.cache, log) {
            self.viewport.set_world(&self.preview.world);
        }
        self.keep_selection_valid();

        let (scene, frame) =
            (self.document.scene(), Frame::side_top_panel(ui.style()).inner_margin(8));
        Panel::right("inspector").frame(frame).default_size(320.0).size_range(320.0..=520.0).show(
            ui,
            |ui| {
                let subject = inspector::Subject {
                    scene,
                    selection: self.selection,
                    controls: &self.viewport.controls,
                    library: &self.preview.library,
                    inspects_levels: self.levels.is_some(),
                };
                inspector::ui(ui, &subject, self.deletion().is_some(), actions);
            },
        );
        let object = if let Selection::Object(index) = self.selection {
            Some(&scene.objects[index])
        } else {
            None
        };
        let model = object.and_then(|object| self.preview.library.model(&object.model));
        if let (Some(levels), Some(object), Some(model)) = (&mut self.levels, object, model) {
            Panel::bottom("figures")
                .frame(frame)
                .resizable(true)
                .default_size(210.0)
                .size_range(90.0..=420.0)
                .show(ui, |ui| {
                    levels.figures_ui(ui, &Figures::of(model, object.scale, scene));
                });
        }
        Panel::left("outliner").frame(frame).default_size(190.0).size_range(140.0..=400.0).show(
            ui,
            |ui| {
                outliner::ui(ui, scene, self.selection, &self.viewport.controls, actions);
            },
        );
        if let Some((levels, object)) = self.levels.as_mut().zip(object) {
            CentralPanel::no_frame().show(ui, |ui| levels.ui(ui, object, model, log, actions));
            return;
        }
        self.levels = None;
        let outline = self.selected_bounds();
        let clicked =
            CentralPanel::no_frame().show(ui, |ui| self.viewport.ui(ui, outline, log)).inner;
        actions.extend(
            clicked
                .and_then(|ray| self.object_along(&ray))
                .map(|index| Action::Select(Selection::Object(index))),
        );
    }

    /// Carries out the actions that concern only the open scene.
    pub(super) fn perform(&mut self, action: Action) -> Result<()> {
        match (action, self.selection) {
            (Action::Undo, _) => self.document.history.undo(),
            (Action::Redo, _) => self.document.history.redo(),
            (Action::Edit(label, edit), _) => self.document.history.apply(&label, edit)?,
            (Action::Select(selection), _) => self.selection = selection,
            (Action::Delete, _) => self
                .deletion()
                .map_or(Ok(()), |edit| self.document.history.apply("Delete", edit))?,
            (Action::Frame, Selection::View(index)) => {
                self.viewport.controls.go_to(&self.document.scene().views[index]);
            }
            (Action::Frame, _) => {
                if let Some(bounds) = self.selected_bounds() {
                    self.viewport
                        .controls
                        .look_at(bounds.centre(), bounds.min.distance(bounds.max) * 1.4);
                }
            }
            (Action::InspectLevels, _) => {
                self.levels = self.levels.is_none().then(LodInspector::default)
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

    pub(super) fn save_in(&mut self, path: &Path) -> Result<()> {
        anyhow::ensure!(
            self.importing.is_none(),
            "a file is still being imported: save again when that has finished"
        );
        let before = self.document.folder().canonicalize().unwrap_or_default();
        self.document.save_in(path, self.preview.files())?;
        self.preview.rebase(&before, &self.document.folder().canonicalize()?);
        Ok(())
    }

    /// The edit that removes what is selected, if that can be removed.
    pub(super) fn deletion(&self) -> Option<Edit> {
        fn without<T: Clone>(items: &[T], index: usize) -> Vec<T> {
            [&items[..index], &items[index + 1..]].concat()
        }
        let scene = self.document.scene();
        let (mut terrain, mut ground) = (scene.terrain.clone(), scene.ground.clone());
        match self.selection {
            Selection::Object(index) => Some(Edit::RemoveObject(index)),
            Selection::View(index) => Some(Edit::Views(without(&scene.views, index))),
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

    /// A picture goes on `surface`, or else on the selected one.
    pub(super) fn import(&mut self, file: PathBuf, surface: Option<usize>) {
        let selected =
            if let Selection::Surface(index) = self.selection { Some(index) } else { None };
        self.imports.push_back((file, surface.or(selected)));
    }

    fn run_imports(&mut self, ctx: &egui::Context, log: &mut Log) {
        if let Some((surface, imported)) = Task::finished(&mut self.importing) {
            imported
                .and_then(|imported| self.adopt(imported, surface, log))
                .unwrap_or_else(|error| log.error(&error));
        }
        if let Some((file, surface)) = self.imports.pop_front_if(|_| self.importing.is_none()) {
            let folder = self.document.folder().to_owned();
            self.importing = Some((
                surface,
                Task::baking(ctx, &self.cache, move |oven| {
                    Ok(farfield_bake::import(&folder, &file, oven)?)
                }),
            ));
        }
    }

    fn adopt(
        &mut self,
        Imported { source, asset }: Imported,
        surface: Option<usize>,
        log: &mut Log,
    ) -> Result<()> {
        let (path, bounds) = (source.path().clone(), asset.as_model().map(|model| model.bounds));
        let mut ground = self.document.scene().ground.clone();
        self.document.history.end_gesture();
        if let (Source::Model(_), Some(bounds)) = (&source, bounds) {
            let object = place(
                &path,
                bounds,
                (Up::guess(&path, bounds), None),
                &self.viewport.controls,
                &self.preview.world,
            );
            log.note(format!("Placed {} in view, at scale {}", object.name, object.scale));
            let index = self.document.scene().objects.len();
            self.document.history.apply("Import", Edit::AddObject(index, object))?;
            self.selection = Selection::Object(index);
        } else if let Some(surface) = surface.and_then(|index| ground.surface_mut(index)) {
            log.note(format!("Laid {path} on the ground"));
            surface.image = Some(path);
            self.document.history.apply("Picture", Edit::Ground(ground))?;
        } else {
            log.note(format!("Added {path}. To lay a picture on the ground, select a zone or the cliffs and then import it"));
        }
        self.preview.add(source, asset, log);
        Ok(())
    }

    /// Undoing and deleting can take away what was selected.
    fn keep_selection_valid(&mut self) {
        let scene = self.document.scene();
        self.selection = match self.selection {
            Selection::Layer(index) if index >= scene.terrain.layers.len() => Selection::Terrain,
            Selection::Surface(index) if index > scene.ground.zones.len() => Selection::Surface(0),
            Selection::View(index) if index >= scene.views.len() => Selection::Scene,
            Selection::Object(index) if index >= scene.objects.len() => Selection::Scene,
            valid => valid,
        };
    }

    fn bounds_of(&self, index: usize) -> Option<Bounds> {
        let (instance, corners) = self
            .preview
            .library
            .place(&self.document.scene().objects[index], self.viewport.controls.floor())?;
        Some(instance_bounds(corners, &instance))
    }

    fn selected_bounds(&self) -> Option<Bounds> {
        let Selection::Object(index) = self.selection else { return None };
        self.bounds_of(index)
    }

    /// The nearest object whose box the ray enters before it meets the ground.
    fn object_along(&self, ray: &Ray) -> Option<usize> {
        let (scene, ground_m) =
            (self.document.scene(), self.viewport.controls.floor().along(ray).unwrap_or(f64::MAX));

        let entered = (0..scene.objects.len())
            .filter_map(|index| Some((index, ray.enters(&self.bounds_of(index)?)?)));
        entered
            .filter(|(_, distance_m)| *distance_m <= ground_m)
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .map(|(index, _)| index)
    }
}
