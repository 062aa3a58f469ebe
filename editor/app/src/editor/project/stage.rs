//! The middle of the window: the viewport with its tools, or whatever takes its place.

use egui::{Align2, Color32, Frame, Panel, Ui};
use farfield_formats::document::Object;

use super::Project;
use crate::editor::action::{Action, Picking, Selection};
use crate::editor::assets::Item;
use crate::editor::lod::Figures;
use crate::editor::log::Log;
use crate::editor::theme::Theme;
use crate::editor::tools::{Bench, Mode, Pick, Snapping};
use crate::editor::viewport::{Backdrop, Grab, Lens, plate};
use crate::placement::stem_of;

/// More stand-ins than this get no label.
const MOST_LABELS: usize = 30;

impl Project {
    /// Call it before any panel. In the translucent theme, the world is then drawn under them all.
    pub(in crate::editor) fn lay_backdrop(&mut self, ui: &Ui, theme: Theme) {
        self.viewport.backdrop = Some(Backdrop::lay(ui)).filter(|_| theme == Theme::Translucent);
    }

    /// Only the world.
    pub(in crate::editor) fn bare_ui(&mut self, ui: &mut Ui, log: &mut Log) {
        self.viewport.backdrop = None;
        if !self.rehearsal_ui(ui, log) {
            self.viewport.ui(ui, Grab { hint: Some(""), has_left_button: false }, log);
        }
    }

    pub(super) fn stage_ui(
        &mut self,
        ui: &mut Ui,
        snapping: &mut Snapping,
        log: &mut Log,
        actions: &mut Vec<Action>,
    ) {
        if self.rehearsal_ui(ui, log) {
            return;
        }
        let (scene, library) = (self.document.scene(), &self.preview.library);
        match (self.selection, &mut self.levels) {
            (Selection::Object(index), Some(levels)) => {
                let object = &scene.objects[index];
                let model = library.model(&object.model);
                if let Some(model) = model {
                    let panel = Panel::bottom("figures")
                        .frame(Frame::side_top_panel(ui.style()).inner_margin(8));
                    panel.resizable(true).default_size(190.0).size_range(90.0..=420.0).show(
                        ui,
                        |ui| {
                            levels.figures_ui(ui, &Figures::of(model, object.scale, scene));
                        },
                    );
                }
                return levels.ui(ui, object, model, log, actions);
            }
            (_, levels) => *levels = None,
        }
        match self.selection {
            Selection::Material(index) => {
                let has_it = |object: &&Object| {
                    object.materials.values().any(|name| *name == scene.materials[index].name)
                };
                let last = self.last_object.and_then(|index| scene.objects.get(index));
                let (model, sky) = (
                    last.or_else(|| scene.objects.iter().find(has_it)),
                    &scene.skies[self.shown_sky()],
                );
                if self.material.toolbar(ui, model) {
                    return self.material.ui(ui, (scene, library), (index, sky), model, log);
                }
            }
            Selection::Scatter(index) if self.specimen.toolbar(ui) => {
                self.tools.mode = Mode::Select;
                return self.specimen.ui(
                    ui,
                    &self.preview,
                    (scene.scatter[index].id, &self.viewport),
                    log,
                );
            }
            Selection::Sky(index) => {
                return self.sky_tools.ui(ui, (scene, index), &mut self.viewport, log, actions);
            }
            _ => {}
        }
        self.scene_view(ui, snapping, log, actions);
    }

    fn scene_view(
        &mut self,
        ui: &mut Ui,
        snapping: &mut Snapping,
        log: &mut Log,
        actions: &mut Vec<Action>,
    ) {
        self.viewport.bar(ui, |ui| self.tools.options(ui, snapping));
        self.viewport.outline(self.objects.iter().filter_map(|&index| self.preview.placed(index)));
        let lens = self.viewport.ui(ui, self.tools.grab(ui), log);
        self.label_stand_ins(ui, &lens);

        let scene = self.document.scene();
        if let Some(index) = self.selection.object() {
            self.viewport.work_at(scene.objects[index].site_deg);
        }
        let bounds = self.preview.bounds(&self.objects, self.viewport.floor().space());
        let mut bench = Bench {
            scene,
            selection: self.selection,
            objects: (&self.objects, bounds),
            snapping: *snapping,
            library: &mut self.preview.library,
            viewport: &mut self.viewport,
            actions,
        };
        let adds = ui.input(|input| input.modifiers.shift || input.modifiers.command);
        match self.tools.ui(ui, &lens, &mut bench) {
            Some(Pick::Ray(ray)) if !self.viewport.picks_triangles => {
                let picking = if adds { Picking::Toggle } else { Picking::Only };
                actions.push(Action::SelectObjects(
                    self.object_along(&ray).into_iter().collect(),
                    picking,
                ));
            }
            Some(Pick::Box(rect)) => {
                let picking = if ui.input(|input| input.modifiers.shift) {
                    Picking::Also
                } else {
                    Picking::Only
                };
                actions.push(Action::SelectObjects(self.objects_within(&lens, rect), picking));
            }
            _ => {}
        }
        self.tools.shelf(ui, lens.response.rect, actions);
        actions.extend(self.take_dropped(&lens));
    }

    /// What is let go over the viewport, after a drag from the Assets panel.
    fn take_dropped(&self, lens: &Lens) -> Option<Action> {
        let item = lens.response.dnd_release_payload::<Item>()?;
        let ray = lens.ray(lens.response.ctx.pointer_interact_pos()?);
        match &*item {
            Item::Model(file) => {
                let point_m =
                    self.viewport.controls.floor().along(&ray).map(|distance_m| ray.at(distance_m));
                Some(Action::Place(file.clone(), point_m))
            }
            Item::Material(material) => {
                Some(Action::Dress { object: self.object_along(&ray)?, material: *material })
            }
            Item::Picture(_) => None,
        }
    }

    fn label_stand_ins(&self, ui: &Ui, lens: &Lens) {
        let (library, space) = (&self.preview.library, self.viewport.controls.space());
        if library.unread.iter().all(|source| library.assets.contains_key(source)) {
            return;
        }
        let missing = self
            .document
            .scene()
            .objects
            .iter()
            .enumerate()
            .filter(|(_, object)| library.model(&object.model).is_none());
        for (index, object) in missing.take(MOST_LABELS) {
            let top_m = self
                .preview
                .stance(index, &space)
                .map(|(_, bounds)| bounds.centre().with_y(bounds.max.y));
            if let Some(at) = top_m.and_then(|top_m| lens.project(top_m)) {
                let text = format!("{} is missing", stem_of(&object.model));
                plate(
                    &lens.painter(ui),
                    at - egui::vec2(0.0, 8.0),
                    Align2::CENTER_BOTTOM,
                    &text,
                    Color32::from_rgb(255, 150, 235),
                );
            }
        }
    }
}
