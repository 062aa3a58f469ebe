//! The ruler, which measures between two points of the ground. It is no part of the scene.

use egui::{Align2, Color32, CursorIcon, Grid, Key, Modifiers, PointerButton, Ui, vec2};
use farfield_world::space::Space;
use glam::DVec3;

use crate::editor::action::Action;
use crate::editor::command::Command;
use crate::editor::icons::Icon;
use crate::editor::plugin::{EntityKind, Plugin, ViewContext, ViewportTool};
use crate::editor::resources::Resources;
use crate::editor::state::{EditorState, ToolId};
use crate::editor::theme::WARNING;
use crate::editor::viewport::{Projection, named_overlay_label};

const TOOL: ToolId = ToolId("ruler");

/// The line is drawn in so many pieces, so that it can follow a planet's curve.
const PIECES: u8 = 48;

pub(super) struct RulerPlugin;

impl Plugin for RulerPlugin {
    fn kinds(&self) -> Vec<Box<dyn EntityKind>> {
        Vec::new()
    }

    fn tools(&self) -> &'static [ViewportTool] {
        &[ViewportTool {
            id: TOOL,
            hint: "Click two points, or drag between them · right-drag to pan · middle-drag to orbit · Esc ends",
            ui: measure,
            settings: Some(figures),
        }]
    }

    fn tool_buttons(&self, state: &EditorState) -> Vec<Command> {
        let is_on = state.tool == Some(TOOL);
        let toggle = Action::change(move |state| {
            *state.resources.get_mut() = Ruler::default();
            state.use_tool((!is_on).then_some(TOOL));
        });
        let command = Command::new("Ruler", toggle).key(Modifiers::NONE, Key::M).on(is_on);
        vec![command.icon(Icon::Ruler).help("Measures distance, height and slope. M")]
    }
}

#[derive(Default)]
struct Ruler {
    span: Option<Span>,
    /// Whether the span's end follows the pointer.
    is_open: bool,
}

/// Its ends are in the planet's own axes, since the camera's space rolls along with the camera.
#[derive(Clone, Copy)]
struct Span {
    from_m: DVec3,
    to_m: DVec3,
}

impl Span {
    /// On a planet it is along the great circle, at height zero.
    fn horizontal_m(self, space: &Space) -> f64 {
        let Self { from_m, to_m } = self;
        if space.is_round() {
            from_m.cross(to_m).length().atan2(from_m.dot(to_m)) * space.radius_m()
        } else {
            (to_m - from_m).with_y(0.0).length()
        }
    }

    fn rise_m(self, space: &Space) -> f64 {
        let Self { from_m, to_m } = self;
        if space.is_round() { to_m.length() - from_m.length() } else { to_m.y - from_m.y }
    }

    fn distance_m(self, space: &Space) -> f64 {
        self.horizontal_m(space).hypot(self.rise_m(space))
    }

    /// Clockwise from north, as one sets out.
    fn bearing_deg(self, space: &Space) -> f64 {
        let (north, east) = if space.is_round() {
            let up = self.from_m.normalize();
            let east = DVec3::Y.cross(up).normalize_or(DVec3::X);
            (up.cross(east), east)
        } else {
            (DVec3::NEG_Z, DVec3::X)
        };
        let way_m = self.to_m - self.from_m;
        way_m.dot(east).atan2(way_m.dot(north)).to_degrees().rem_euclid(360.0)
    }

    /// The point of `space` that is this share of the way along. `None` behind a planet.
    fn point_m(self, space: &Space, eye_m: DVec3, share: f64) -> Option<DVec3> {
        let straight_m = self.from_m.lerp(self.to_m, share);
        if !space.is_round() {
            return Some(space.to_point(straight_m));
        }
        let radius_m = self.from_m.length() + self.rise_m(space) * share;
        let point_m = space.to_point(straight_m.try_normalize()? * radius_m);
        let sight_m = point_m - eye_m;
        let nearest =
            ((space.centre_m() - eye_m).dot(sight_m) / sight_m.length_squared()).clamp(0.0, 1.0);
        // The margin keeps ground that lies under height zero from hiding itself.
        let clear_m = radius_m.min(space.radius_m()) * 0.9999;
        ((eye_m + sight_m * nearest).distance(space.centre_m()) > clear_m).then_some(point_m)
    }
}

fn measure(ui: &Ui, projection: &Projection, view: &mut ViewContext, resources: &mut Resources) {
    let (ruler, response) = (resources.get_mut::<Ruler>(), &projection.response);
    let (floor, space) = (view.viewport.controls.floor(), view.viewport.controls.space());
    let pointed_m = projection.pointed_at(floor).map(|point_m| {
        // The ray's hit is only near the floor, and from far away that would show as a rise.
        let place_m = space.unbend(point_m);
        space.to_planet(space.bend(place_m.with_y(floor.height_m(place_m))))
    });
    if let Some(at_m) = pointed_m {
        ui.ctx().set_cursor_icon(CursorIcon::Crosshair);
        if let Some(span) = ruler.span.as_mut().filter(|_| ruler.is_open) {
            span.to_m = at_m;
        }
        if response.hovered() && ui.input(|input| input.pointer.primary_pressed()) {
            ruler.is_open = !ruler.is_open;
            if ruler.is_open {
                ruler.span = Some(Span { from_m: at_m, to_m: at_m });
            }
        }
    }
    // A first click that was held for long counts as a drag too, but has gone nowhere.
    let has_length = ruler.span.is_some_and(|span| span.from_m != span.to_m);
    ruler.is_open &= !(response.drag_stopped_by(PointerButton::Primary) && has_length);
    ruler.span.inspect(|&span| draw(ui, projection, &space, span));
}

fn draw(ui: &Ui, projection: &Projection, space: &Space, span: Span) {
    let along = |share: f64| span.point_m(space, projection.camera.eye_m, share);
    let points_m: Vec<_> =
        (0..=PIECES).map(|piece| along(f64::from(piece) / f64::from(PIECES))).collect();
    for run_m in points_m.split(Option::is_none) {
        projection.line(ui, run_m.iter().flatten().copied(), 2.0, WARNING);
    }
    let on_screen = |share: f64| projection.project(along(share)?);
    for end in [0.0, 1.0].into_iter().filter_map(on_screen) {
        projection.painter(ui).circle(end, 4.0, WARNING, (1.0, Color32::BLACK));
    }
    let mut places = [0.5, 1.0, 0.0].into_iter().filter_map(on_screen);
    if let Some(at) = places.find(|&at| projection.response.rect.contains(at)) {
        let (at, text) = (at - vec2(0.0, 10.0), length(span.distance_m(space)));
        named_overlay_label(ui, "ruler", at, Align2::CENTER_BOTTOM, &text, f32::INFINITY);
    }
}

fn figures(ui: &mut Ui, state: &mut EditorState, _: &mut Vec<Action>) {
    let space = &state.viewport.controls.space();
    let span = state.resources.get_mut::<Ruler>().span;
    let of_span = |figure: &dyn Fn(Span) -> String| span.map_or("–".into(), figure);
    let slope_deg = |span: Span| span.rise_m(space).atan2(span.horizontal_m(space)).to_degrees();
    ui.heading("Ruler");
    Grid::new("ruler").min_col_width(106.0).show(ui, |ui| {
        for (name, figure) in [
            ("Distance", of_span(&|span| length(span.distance_m(space)))),
            ("Horizontal", of_span(&|span| length(span.horizontal_m(space)))),
            ("Rise", of_span(&|span| length(span.rise_m(space)))),
            ("Slope", of_span(&|span| format!("{:.1}°", slope_deg(span)))),
            (
                "Bearing",
                of_span(&|span| format!("{:.0}°", span.bearing_deg(space).round() % 360.0)),
            ),
        ] {
            let name = ui.label(name);
            ui.strong(figure).labelled_by(name.id);
            ui.end_row();
        }
    });
    ui.add_space(14.0);
}

/// To about four digits.
fn length(metres: f64) -> String {
    match metres.abs() {
        ..0.005 => "0 m".into(),
        ..100.0 => format!("{metres:.2} m"),
        ..1000.0 => format!("{metres:.1} m"),
        ..100_000.0 => format!("{:.2} km", metres / 1000.0),
        _ => format!("{:.0} km", metres / 1000.0),
    }
}
