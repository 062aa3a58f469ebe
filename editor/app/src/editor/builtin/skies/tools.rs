//! What the viewport does while a sky is selected: painting it, moving its suns, and playing its day.

use egui::{Panel, Slider, Ui};
use farfield_bake::{SkyBrush, SkyStroke};
use farfield_engine::SkyChoice;
use farfield_formats::world::Srgb;

use super::painting;
use super::timeline::Timeline;
use crate::editor::action::Action;
use crate::editor::document::Edit;
use crate::editor::plugin::ViewContext;
use crate::editor::property_grid::colour_field;
use crate::editor::viewport::ToolInput;

pub(super) struct SkyTools {
    pub(super) paints: bool,
    brush: SkyBrush,
    stroke: Option<SkyStroke>,
    timeline: Timeline,
}

impl Default for SkyTools {
    fn default() -> Self {
        let brush = SkyBrush { colour: Srgb::hex(0xff_9060), radius_deg: 8.0, strength: 0.3 };
        Self { paints: false, brush, stroke: None, timeline: Timeline::default() }
    }
}

impl SkyTools {
    pub(super) fn stop_day(&mut self) {
        self.timeline.plays = false;
    }

    /// The viewport, with the tools for the selected sky around it.
    pub(super) fn ui(
        &mut self,
        ui: &mut Ui,
        ViewContext { scene, selection, viewport, log, actions, .. }: &mut ViewContext,
    ) {
        let id = selection.active();
        let Some(index) = scene.index_of(id) else { return };
        Panel::top("sky tools").show(ui, |ui| ui.horizontal_wrapped(|ui| self.toolbar(ui)));
        Panel::bottom("day")
            .show(ui, |ui| self.timeline.ui(ui, scene, id, &mut viewport.sky, actions));
        self.paints &= !ui.input(|input| input.key_pressed(egui::Key::Escape));
        let hint = self.paints.then_some("Drag over the sky to paint · Ctrl-click picks a colour · middle-drag to turn · Esc ends");
        viewport.bar(ui, |_| {});
        let projection = viewport.ui(ui, ToolInput { hint, has_left_button: self.paints }, log);

        let mut sky = scene.skies[index].clone();
        let label = if self.paints {
            painting::paint(ui, &projection, &mut self.brush, &mut self.stroke, &mut sky);
            "Paint the sky"
        } else {
            // At some hour of the day, the bodies are not where this state has them.
            if viewport.sky == SkyChoice::State(index) {
                painting::move_bodies(ui, &projection, &mut sky.bodies);
            }
            "Move in the sky"
        };
        if sky != scene.skies[index] {
            actions.push(Action::edit(label, Edit::replace(id, sky)));
            (viewport.sky, self.timeline.plays) = (SkyChoice::State(index), false);
        }
    }

    fn toolbar(&mut self, ui: &mut Ui) {
        ui.selectable_value(&mut self.paints, false, "Move suns")
            .on_hover_text("Moves the camera, and the suns and moons by their rings");
        ui.selectable_value(&mut self.paints, true, "Paint the sky")
            .on_hover_text("Colours a band of the dome, on the side that you paint");
        if self.paints {
            ui.separator();
            let label = ui.label("Paint");
            colour_field(ui, &mut self.brush.colour).0.labelled_by(label.id);
            ui.spacing_mut().slider_width = 70.0;
            let label = ui.label("Radius");
            ui.add(
                Slider::new(&mut self.brush.radius_deg, 1.0..=45.0)
                    .logarithmic(true)
                    .max_decimals(0)
                    .suffix("°"),
            )
            .labelled_by(label.id);
            let label = ui.label("Flow");
            ui.add(Slider::new(&mut self.brush.strength, 0.05..=1.0).max_decimals(2))
                .labelled_by(label.id);
        }
    }
}
