//! What the left button does in the viewport: select, move, paint, or place a feature.

mod brushing;
mod gizmo;
mod handles;
mod injected;
mod placing;
mod shelf;

pub(super) use brushing::{BRUSHES, caption_of};
pub(super) use gizmo::{Snapping, Transform};
pub(super) use placing::{TEMPLATES, Template};
pub(super) use shelf::ToolSwitch;

use std::collections::BTreeSet;

use egui::{Color32, Key, PointerButton, Pos2, Rect, StrokeKind, Ui};
use farfield_bake::{Brush, Library, Stroke, Tool};
use farfield_formats::document::Scene;
use farfield_formats::world::Site;
use farfield_world::space::{Bounds, Ray};
use glam::{DVec2, DVec3};

use super::action::{Action, Selection};
use super::viewport::{Grab, Lens, Viewport};
use gizmo::Gizmo;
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

/// What the user has pointed at, to select it.
pub(super) enum Pick {
    Ray(Ray),
    Box(Rect),
}

pub(super) struct Tools {
    pub(super) mode: Mode,
    /// What the gizmo does.
    pub(super) transform: Transform,
    gizmo: Gizmo,
    /// Where the box that is being dragged began.
    corner: Option<Pos2>,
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
    /// Those that are selected, and the box around them at the site that is worked on.
    pub(super) objects: (&'a BTreeSet<usize>, Option<Bounds>),
    pub(super) snapping: Snapping,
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

pub(super) const USUAL_BRUSH: Brush =
    Brush { tool: Tool::Raise, radius_m: 100.0, strength: 0.4, falloff: 0.8 };

impl Default for Tools {
    fn default() -> Self {
        Self {
            mode: Mode::Select,
            transform: Transform::Move,
            gizmo: Gizmo::default(),
            corner: None,
            brush: USUAL_BRUSH,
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
    pub(super) fn holds(&self, transform: Transform) -> bool {
        self.mode == Mode::Select && self.transform == transform
    }

    /// Whatever the setting of either.
    pub(super) fn paints_with(&self, tool: Tool) -> bool {
        self.mode == Mode::Brush && caption_of(self.brush.tool) == caption_of(tool)
    }

    /// What the mouse does, where that is not what the camera's mode says.
    pub(super) fn grab(&self, ui: &Ui) -> Grab<'static> {
        let hint = match self.mode {
            Mode::Select if self.gizmo.is_dragged() => {
                "Ctrl snaps, or stops snapping · Esc cancels"
            }
            Mode::Select => {
                let boxes = self.corner.is_some() || ui.input(|input| input.modifiers.command);
                let hint = self.gizmo.is_shown().then_some(
                    "Drag a handle · Shift-click adds · Ctrl-drag selects in a box · F frames",
                );
                return Grab { hint, has_left_button: boxes || self.gizmo.is_pressed(ui) };
            }
            Mode::Brush => {
                "Drag to paint · Ctrl reverses · Shift smooths · [ ] resize · right-drag to orbit · middle-drag to pan"
            }
            Mode::Place(_) => "Click the ground to put it there · Esc cancels",
            Mode::Draw => "Click to add a point · Enter finishes",
        };
        Grab { hint: Some(hint), has_left_button: true }
    }

    pub(super) fn ui(&mut self, ui: &mut Ui, lens: &Lens, bench: &mut Bench) -> Option<Pick> {
        let is_free = !ui.ctx().text_edit_focused();
        let pressed = |key| is_free && ui.input(|input| input.key_pressed(key));
        if pressed(Key::Escape) || self.mode == Mode::Draw && pressed(Key::Enter) {
            self.mode = Mode::Select;
        }
        if self.mode != Mode::Brush {
            self.finish_stroke(bench);
        }
        match self.mode {
            Mode::Brush => self.brush(ui, lens, bench),
            Mode::Place(template) => self.place(ui, lens, template, bench),
            Mode::Draw => self.draw(ui, lens, bench),
            Mode::Select => {
                let is_taken = self.gizmo.ui(ui, lens, self.transform, bench);
                self.show_features(ui, lens, bench);
                self.handles(ui, lens, bench);
                return if is_taken { None } else { self.pick(ui, lens) };
            }
        }
        self.show_features(ui, lens, bench);
        None
    }

    fn show_features(&self, ui: &Ui, lens: &Lens, bench: &mut Bench) {
        if self.shows_injected {
            injected::show(ui, lens, bench);
        }
    }

    /// A click, or the end of a drag with Ctrl.
    fn pick(&mut self, ui: &Ui, lens: &Lens) -> Option<Pick> {
        if lens.response.drag_started_by(PointerButton::Primary) {
            self.corner =
                ui.input(|input| input.pointer.press_origin().filter(|_| input.modifiers.command));
        }
        let Some((from, to)) = self.corner.zip(ui.ctx().pointer_interact_pos()) else {
            return lens.clicked_ray().map(Pick::Ray);
        };
        let rect = Rect::from_two_pos(from, to);
        lens.painter(ui).rect(
            rect,
            0,
            Color32::from_white_alpha(24),
            (1.0, Color32::WHITE),
            StrokeKind::Inside,
        );
        self.corner.take_if(|_| !lens.response.dragged()).map(|_| Pick::Box(rect))
    }
}

/// X and Z around a circle of radius 1, back to the start.
fn circle() -> impl Iterator<Item = DVec2> {
    const POINTS: u32 = 72;
    (0..=POINTS)
        .map(|step| DVec2::from_angle(f64::from(step) / f64::from(POINTS) * std::f64::consts::TAU))
}
