//! An open scene, with its panels and its background work.

use std::path::{Path, PathBuf};

use anyhow::Result;
use egui::{CentralPanel, Frame, Panel, Ui};
use farfield_bake::{Cache, Imported, Kind, Library, Source};
use farfield_engine::instance_bounds;
use farfield_formats::document::Feature;
use farfield_formats::sheet::Sheet;
use farfield_formats::world::{Injection, Shape};
use farfield_world::Generator;
use farfield_world::features::area_of;
use farfield_world::space::{Bounds, Ray};
use glam::{DVec2, DVec3};

use super::action::{Action, Selection};
use super::document::Document;
use super::edit::Edit;
use super::imports::{Imports, Request};
use super::lod::{Figures, LodInspector};
use super::log::Log;
use super::preview::Preview;
use super::tools::{Bench, Mode, Template, Tools};
use super::viewport::Viewport;
use super::{inspector, outliner};
use crate::placement::{Up, lay_heightmap, place};

pub(super) struct Workspace {
    pub(super) document: Document,
    pub(super) selection: Selection,
    pub(super) viewport: Viewport,
    /// While it is open, it takes the viewport's place.
    levels: Option<LodInspector>,
    preview: Preview,
    cache: Cache,
    imports: Imports,
    tools: Tools,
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
            preview,
            cache,
            imports: Imports::default(),
            tools: Tools::default(),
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
        CentralPanel::no_frame().show(ui, |ui| self.scene_view(ui, log, actions));
    }

    fn scene_view(&mut self, ui: &mut Ui, log: &mut Log, actions: &mut Vec<Action>) {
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
            (Action::AddFeature(Template::Paint), _) => {
                self.tools.mode = Mode::Brush;
                Template::Paint
                    .add(self.document.scene(), DVec3::ZERO, 1.0)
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

    fn pin_paint(&mut self, index: usize) -> Result<()> {
        let (library, mut features) =
            (&mut self.preview.library, self.document.scene().features.clone());
        if let Some(painting) = library.stack.painting(index) {
            let pinned = painting.pinned_on(&Generator::of(&library.stack.land_under(index)));
            features[index].shape = Shape::Paint(Some(library.keep(pinned)));
        }
        features[index].pinned = true;
        Ok(self.document.history.apply("Holds as", Edit::Features(features))?)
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
            Selection::Feature(index) => Some(Edit::Features(without(&scene.features, index))),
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
    pub(super) fn import(&mut self, file: PathBuf, kind: Option<Kind>, surface: Option<usize>) {
        let selected =
            if let Selection::Surface(index) = self.selection { Some(index) } else { None };
        // With a surface selected, a grey picture is meant as its texture.
        let is_picture = selected.is_some() && Source::ends_in(&file, Source::PICTURE_ENDINGS);
        self.imports.add(file, kind.or(is_picture.then_some(Kind::Picture)), surface.or(selected));
    }

    fn adopt(
        &mut self,
        Imported { source, asset }: Imported,
        &Request { surface, whereabouts, .. }: &Request,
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
        } else if let Some(heights) = asset.as_heightmap() {
            let mut features = self.document.scene().features.clone();
            features.push(lay_heightmap(
                &path,
                heights,
                whereabouts,
                &self.viewport.controls,
                self.document.scene(),
            ));
            log.note(format!("Laid {path} into the terrain"));
            self.selection = Selection::Feature(features.len() - 1);
            self.document.history.apply("Import", Edit::Features(features))?;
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
            Selection::Feature(index) if index >= scene.features.len() => Selection::Terrain,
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
