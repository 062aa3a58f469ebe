//! An open scene, with its panels and its background work.

mod commands;
mod importing;
mod skies;

use std::path::Path;

use anyhow::Result;
use egui::{CentralPanel, Frame, Panel, Ui};
use farfield_bake::{Cache, Library};
use farfield_engine::{SkyChoice, instance_bounds};
use farfield_formats::document::Object;
use farfield_world::space::{Bounds, Ray};

use super::action::{Action, Selection};
use super::document::Document;
use super::imports::Imports;
use super::lod::{Figures, LodInspector};
use super::log::Log;
use super::material::MaterialPreview;
use super::preview::Preview;
use super::scatter::Specimen;
use super::sky::SkyTools;
use super::tools::{Bench, Mode, Tools};
use super::viewport::Viewport;
use super::{inspector, outliner};

pub(super) struct Workspace {
    pub(super) document: Document,
    pub(super) selection: Selection,
    pub(super) viewport: Viewport,
    /// While it is open, it takes the viewport's place.
    levels: Option<LodInspector>,
    /// So does this, while a material is selected.
    material: MaterialPreview,
    /// And this, on request, while a scatter layer is.
    specimen: Specimen,
    /// The object that was selected last, to try materials on.
    last_object: Option<usize>,
    preview: Preview,
    cache: Cache,
    imports: Imports,
    tools: Tools,
    /// They take the place of those while a sky is selected.
    sky_tools: SkyTools,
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
        let viewport = Viewport::new(ctx, &preview.world, &preview.land, preview.blobs());
        Self {
            document,
            selection: Selection::Terrain,
            viewport,
            levels: None,
            material: MaterialPreview::default(),
            specimen: Specimen::default(),
            last_object: None,
            preview,
            cache,
            imports: Imports::default(),
            tools: Tools::default(),
            sky_tools: SkyTools::default(),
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
        let importing = self.imports.percent().map(|percent| format!("Importing: {percent}%"));
        importing.or_else(|| self.preview.activity())
    }

    pub(super) fn ui(&mut self, ui: &mut Ui, log: &mut Log, actions: &mut Vec<Action>) {
        if let Some((request, imported)) =
            self.imports.update(ui.ctx(), self.document.folder(), &self.cache, log)
        {
            self.adopt(imported, &request, log).unwrap_or_else(|error| log.error(&error));
        }
        if let Some(change) = self.preview.update(ui.ctx(), &self.document, &self.cache, log) {
            self.viewport.set_world(&self.preview.world, &self.preview.land, change);
        }
        self.keep_selection_valid();

        let (scene, frame) =
            (self.document.scene(), Frame::side_top_panel(ui.style()).inner_margin(8));
        let is_deletable = self.deletion().is_some();
        Panel::right("inspector").frame(frame).default_size(320.0).size_range(320.0..=520.0).show(
            ui,
            |ui| {
                if self.tools.mode == Mode::Brush
                    && !matches!(self.selection, Selection::Sky(_))
                    && inspector::brush_ui(ui, &mut self.tools.brush, scene)
                {
                    self.tools.keep_radius();
                }
                let subject = inspector::Subject {
                    scene,
                    selection: self.selection,
                    controls: &self.viewport.controls,
                    library: &self.preview.library,
                    inspects_levels: self.levels.is_some(),
                };
                inspector::ui(ui, &subject, is_deletable, actions);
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
        if let Selection::Material(index) = self.selection {
            let has_it = |object: &&Object| {
                object.materials.values().any(|name| *name == scene.materials[index].name)
            };
            let last = self.last_object.and_then(|index| scene.objects.get(index));
            let model = last.or_else(|| scene.objects.iter().find(has_it));
            let shown = if let SkyChoice::State(index) = self.viewport.sky {
                scene.skies.get(index)
            } else {
                None
            };
            let sky = shown.unwrap_or(&scene.skies[0]);
            if self.material.toolbar(ui, model) {
                CentralPanel::no_frame().show(ui, |ui| {
                    self.material.ui(ui, (scene, &self.preview.library), (index, sky), model, log);
                });
                return;
            }
        }
        if let Selection::Scatter(index) = self.selection
            && self.specimen.toolbar(ui)
        {
            self.tools.mode = Mode::Select;
            CentralPanel::no_frame().show(ui, |ui| {
                self.specimen.ui(ui, &self.preview, (scene.scatter[index].id, &self.viewport), log);
            });
            return;
        }
        CentralPanel::no_frame().show(ui, |ui| self.scene_view(ui, log, actions));
    }

    fn scene_view(&mut self, ui: &mut Ui, log: &mut Log, actions: &mut Vec<Action>) {
        if let Selection::Sky(index) = self.selection {
            return self.sky_tools.ui(
                ui,
                (self.document.scene(), index),
                &mut self.viewport,
                log,
                actions,
            );
        }
        Panel::top("tools")
            .show(ui, |ui| ui.horizontal_wrapped(|ui| self.tools.toolbar(ui, actions)));
        let lens = self.viewport.ui(ui, self.selected_bounds(), self.tools.hint(), log);
        let (scene, library, viewport) =
            (self.document.scene(), &mut self.preview.library, &mut self.viewport);
        let selects = self.tools.ui(
            ui,
            &lens,
            &mut Bench { scene, selection: self.selection, library, viewport, actions },
        );
        let clicked = lens.clicked_ray().filter(|_| selects && !self.viewport.picks_triangles);
        actions.extend(
            clicked
                .and_then(|ray| self.object_along(&ray))
                .map(|index| Action::Select(Selection::Object(index))),
        );
    }

    pub(super) fn library(&self) -> &Library {
        &self.preview.library
    }

    pub(super) fn save_in(&mut self, path: &Path) -> Result<()> {
        anyhow::ensure!(
            self.imports.percent().is_none(),
            "a file is still being imported: save again when that has finished"
        );
        let before = self.document.folder().canonicalize().unwrap_or_default();
        self.document.save_in(path, &self.preview.library)?;
        self.preview.rebase(&before, &self.document.folder().canonicalize()?);
        Ok(())
    }

    /// Undoing and deleting can take away what was selected.
    fn keep_selection_valid(&mut self) {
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
        if let Selection::Object(index) = self.selection {
            self.last_object = Some(index);
        }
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
