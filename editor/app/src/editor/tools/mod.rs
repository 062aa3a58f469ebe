//! What the left button does in the viewport: select, paint, or place a feature.

mod brushing;
mod handles;
mod injected;
mod lens;
mod placing;

pub(super) use brushing::caption_of;
pub(super) use lens::Lens;
pub(super) use placing::{Template, add_menu};

use egui::{Key, Ui};
use farfield_bake::{Brush, Library, Stroke, Tool};
use farfield_formats::document::Scene;
use farfield_formats::world::Site;
use glam::{DVec2, DVec3};

use super::action::{Action, Selection};
use super::viewport::Viewport;
use handles::Grip;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Mode {
    Select,
    Brush,
    /// The next click puts one there.
    Place(Template),
    /// Each click adds a point to the selected path.
    Draw,
}

pub(super) struct Tools {
    pub(super) mode: Mode,
    pub(super) brush: Brush,
    /// The stroke in progress, and the feature that it goes into: one past the last for a new one.
    stroke: Option<((usize, Site), Stroke)>,
    /// Where a stroke of plants has been, each place with the rim of the brush.
    trail: Vec<(DVec2, Vec<DVec3>)>,
    grip: Option<Grip>,
    /// Where on a feature's rim its handle is, clockwise from its northern end. A drag keeps it.
    rim_deg: f32,
    shows_injected: bool,
    /// Whether the brush's radius has yet to be fitted to the view.
    is_unsized: bool,
}

/// What the tools work on.
pub(super) struct Bench<'a> {
    pub(super) scene: &'a Scene,
    pub(super) selection: Selection,
    pub(super) library: &'a mut Library,
    pub(super) viewport: &'a mut Viewport,
    pub(super) actions: &'a mut Vec<Action>,
}

/// The cosine of how far over a planet a feature may lie from its site: 12°, where its map is 1% too large.
const SITE_REACH: f64 = 0.978;

impl Bench<'_> {
    fn is_near(&self, site: Site, point_m: DVec3) -> bool {
        let here = self.viewport.controls.space();
        !here.is_round()
            || here.moved_to(site).axes().y_axis.dot(here.to_planet(point_m).normalize())
                > SITE_REACH
    }

    /// The site for a new feature at a point. Neighbours share theirs, which lets a brush work faster.
    fn site_for(&self, point_m: DVec3) -> Site {
        let mut sites = self.scene.features.iter().rev().map(|feature| feature.site_deg);
        sites
            .find(|&site| self.is_near(site, point_m))
            .unwrap_or_else(|| self.viewport.controls.space().site_under(point_m))
    }
}

impl Default for Tools {
    fn default() -> Self {
        Self {
            mode: Mode::Select,
            brush: Brush { tool: Tool::Raise, radius_m: 100.0, strength: 0.4, falloff: 0.8 },
            stroke: None,
            trail: Vec::new(),
            grip: None,
            rim_deg: 0.0,
            shows_injected: false,
            is_unsized: true,
        }
    }
}

impl Tools {
    pub(super) fn toolbar(&mut self, ui: &mut Ui, actions: &mut Vec<Action>) {
        ui.spacing_mut().item_spacing.x = 2.0;
        ui.spacing_mut().button_padding.x = 5.0;
        ui.selectable_value(&mut self.mode, Mode::Select, "Select")
            .on_hover_text("Moves the camera, and the handles of the selected feature. Esc");
        ui.separator();
        for (tool, name, help) in brushing::BRUSHES {
            let is_held = self.mode == Mode::Brush && caption_of(self.brush.tool) == (name, help);
            if ui.selectable_label(is_held, name).on_hover_text(help).clicked() && !is_held {
                (self.mode, self.brush.tool) = (Mode::Brush, tool);
            }
        }
        ui.separator();
        ui.menu_button("Add", |ui| add_menu(ui, actions));
        ui.toggle_value(&mut self.shows_injected, "Injected")
            .on_hover_text("Shows where the features are: orange if pinned, and blue if additive");
    }

    /// What the mouse does, where that is not what the camera's mode says.
    pub(super) fn hint(&self) -> Option<&'static str> {
        match self.mode {
            Mode::Select => None,
            Mode::Brush => Some(
                "Drag to paint · Ctrl reverses · Shift smooths · [ ] resize · right-drag to orbit · middle-drag to pan",
            ),
            Mode::Place(_) => Some("Click the ground to put it there · Esc cancels"),
            Mode::Draw => Some("Click to add a point · Enter finishes"),
        }
    }

    /// Returns whether a click is left over for selecting objects.
    pub(super) fn ui(&mut self, ui: &mut Ui, lens: &Lens, bench: &mut Bench) -> bool {
        let is_free = !ui.ctx().text_edit_focused();
        let pressed = |key| is_free && ui.input(|input| input.key_pressed(key));
        if pressed(Key::Escape) || self.mode == Mode::Draw && pressed(Key::Enter) {
            self.mode = Mode::Select;
        }
        if self.mode != Mode::Brush {
            self.finish_stroke(bench);
        }
        if self.shows_injected {
            injected::show(ui, lens, bench);
        }
        match self.mode {
            Mode::Select => self.handles(ui, lens, bench),
            Mode::Brush => self.brush(ui, lens, bench),
            Mode::Place(template) => self.place(ui, lens, template, bench),
            Mode::Draw => self.draw(ui, lens, bench),
        }
        self.mode == Mode::Select
    }
}
