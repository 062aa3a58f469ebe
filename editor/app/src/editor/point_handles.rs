//! Dots on the ground that are dragged, and lines of them that gain and lose points.

use egui::{Color32, CursorIcon, Rect, Response, Sense, Ui, vec2};
use farfield_formats::Range;
use farfield_formats::features::modifiers::Path;
use farfield_formats::world::COORDINATE_M;
use farfield_world::exact::rotated_x;
use glam::{DVec2, Vec3Swizzles};

use super::icons;
use super::viewport::{Projection, Viewport};

/// How far over the ground a handle for a height floats, in points.
const STALK: f32 = 34.0;
/// How near its point a line's edge may be on the screen and still have a handle, in points.
const NEAREST_EDGE: f32 = 12.0;

/// The level plane that a drag moves on, and from the pointer to the handle there.
#[derive(Clone, Copy)]
pub(super) struct Grip {
    height_m: f64,
    offset_m: DVec2,
}

/// Places are those of the site that the viewport works at.
pub(super) struct PointHandles<'a> {
    pub(super) ui: &'a Ui,
    pub(super) projection: &'a Projection,
    pub(super) viewport: &'a Viewport,
    /// It lasts from one frame to the next.
    pub(super) grip: &'a mut Option<Grip>,
    pub(super) colour: Color32,
}

/// What has been done to one point of a line, with that point's index.
#[derive(Clone, Copy)]
pub(super) enum PointEdit {
    Move(usize, DVec2),
    Insert(usize, DVec2),
    Remove(usize),
}

impl PointEdit {
    /// Names the step in the history.
    pub(super) fn label(self) -> &'static str {
        match self {
            Self::Move(..) => "Move",
            Self::Insert(..) => "Add a point",
            Self::Remove(_) => "Remove a point",
        }
    }

    /// `point_at` makes a point of a place.
    pub(super) fn apply<T>(self, points: &mut Vec<T>, point_at: impl FnOnce(DVec2) -> T) {
        match self {
            Self::Move(index, to_m) => points[index] = point_at(to_m),
            Self::Insert(index, at_m) => points.insert(index, point_at(at_m)),
            Self::Remove(index) => _ = points.remove(index),
        }
    }

    /// Keeps the widths of a line in step with its `count` points. A line with none has the `usual_m` all along.
    pub(super) fn apply_to_widths(self, widths_m: &mut Vec<f32>, count: usize, usual_m: f32) {
        if widths_m.is_empty() {
            return;
        }
        widths_m.resize(count, usual_m);
        let width_m = match self {
            Self::Insert(index, _) => widths_m[index - 1].midpoint(widths_m[index]),
            Self::Move(index, _) | Self::Remove(index) => widths_m[index],
        };
        self.apply(widths_m, |_| width_m);
    }
}

/// The place halfway from each point to the next.
pub(super) fn middles_m(points_m: &[DVec2], is_closed: bool) -> Vec<DVec2> {
    let next = points_m.iter().skip(1).chain(points_m.first().filter(|_| is_closed));
    points_m.iter().zip(next).map(|(from_m, to_m)| from_m.midpoint(*to_m)).collect()
}

impl PointHandles<'_> {
    /// A dot that is so many points over the ground at a place. `None` if that is out of view.
    pub(super) fn dot(
        &self,
        name: &str,
        place_m: DVec2,
        lift: f32,
        radius: f32,
    ) -> Option<Response> {
        let foot = self.projection.project(self.viewport.on_ground(place_m))?;
        let (at, painter) = (foot - vec2(0.0, lift), self.projection.painter(self.ui));
        let reach =
            Rect::from_center_size(at, vec2(18.0, 18.0)).intersect(self.projection.response.rect);
        let response =
            self.ui.interact(reach, self.ui.scope_id().with(name), Sense::click_and_drag());
        let response = icons::named(response, name);
        let is_live = response.hovered() || response.dragged();
        painter.line_segment([foot, at], (1.5, self.colour));
        painter.circle(
            at,
            radius + f32::from(is_live),
            if is_live { Color32::WHITE } else { self.colour },
            (1.5, Color32::from_black_alpha(200)),
        );
        Some(response.on_hover_cursor(CursorIcon::Grab))
    }

    /// Where a dot at `place_m` has been dragged to.
    pub(super) fn dragged_to(&mut self, response: &Response, place_m: DVec2) -> Option<DVec2> {
        let on_plane = |at: egui::Pos2, height_m: f64| {
            let ray = self.projection.ray(at);
            // Near the horizon, a point of the screen is any distance at all.
            Some((height_m - ray.origin.y) / ray.direction.y)
                .filter(|distance_m| (0.0..60_000.0).contains(distance_m))
                .map(|distance_m| self.viewport.place_of(ray.at(distance_m)).xz())
        };
        if response.drag_started() {
            // The plane is well under the eye, or a drag would have nothing to move on.
            let (handle_m, eye_m) =
                (self.viewport.on_ground(place_m), self.projection.camera.eye_m);
            let pressed = self.ui.input(|input| input.pointer.press_origin())?;
            let is_seen_from_above = eye_m.y - handle_m.y > 0.08 * eye_m.distance(handle_m);
            let pressed_m = if is_seen_from_above { on_plane(pressed, handle_m.y) } else { None };
            *self.grip = pressed_m
                .map(|pressed_m| Grip { height_m: handle_m.y, offset_m: place_m - pressed_m });
        }
        if !response.dragged() || response.drag_delta() == egui::Vec2::ZERO {
            return None;
        }
        let at = response.interact_pointer_pos()?;
        let to_m = match *self.grip {
            Some(Grip { height_m, offset_m }) => on_plane(at, height_m)? + offset_m,
            // Seen from the side, up on the screen is away.
            None => {
                let step = response.drag_delta()
                    * self.projection.metres_per_point(self.viewport.on_ground(place_m));
                place_m
                    + rotated_x(self.viewport.heading_deg())
                        .rotate(DVec2::new(step.x.into(), f64::from(step.y) * 3.0))
            }
        };
        Some(
            ((to_m * 10.0).round() / 10.0)
                .clamp(DVec2::splat(*COORDINATE_M.start()), DVec2::splat(*COORDINATE_M.end())),
        )
    }

    /// How far the handle that floats over a place has been dragged up.
    pub(super) fn stalk(&self, name: &str, place_m: DVec2) -> f32 {
        let Some(response) = self.dot(name, place_m, STALK, 5.0) else { return 0.0 };
        let rise_m = -response.on_hover_text(name).drag_delta().y
            * self.projection.metres_per_point(self.viewport.on_ground(place_m));
        (rise_m * 100.0).round() / 100.0
    }

    /// A handle on the edge beside each point, where that is far enough from it on the screen to be told apart. Returns whether
    /// one was dragged.
    pub(super) fn widths(
        &mut self,
        places_m: &[DVec2],
        widths_m: &mut Vec<f32>,
        usual_m: f32,
        range_m: Range,
    ) -> bool {
        let mut is_dragged = false;
        for (index, &place_m) in places_m.iter().enumerate() {
            let along =
                places_m[(index + 1).min(places_m.len() - 1)] - places_m[index.saturating_sub(1)];
            let (across, half_m) = (
                along.normalize_or(DVec2::X).perp(),
                widths_m.get(index).unwrap_or(&usual_m) / 2.0,
            );
            let point_m = self.projection.metres_per_point(self.viewport.on_ground(place_m));
            let (name, edge_m) =
                (format!("Width at point {}", index + 1), place_m + across * f64::from(half_m));
            // One that is being dragged must not vanish under the pointer.
            let is_held = self.ui.ctx().is_being_dragged(self.ui.scope_id().with(name.as_str()));
            if half_m < point_m * NEAREST_EDGE && !is_held {
                continue;
            }
            let Some(dot) = self.dot(&name, edge_m, 0.0, 4.0) else { continue };
            if let Some(to_m) =
                self.dragged_to(&dot.on_hover_text("Drag to set the width here"), edge_m)
            {
                widths_m.resize(places_m.len(), usual_m);
                let width_m = ((to_m - place_m).dot(across) * 20.0).round() as f32 / 10.0;
                (widths_m[index], is_dragged) =
                    (width_m.clamp(*range_m.start(), *range_m.end()), true);
            }
        }
        is_dragged
    }

    /// A dot for each point, and a small one in the middle of each span that adds a point. The line keeps `fewest`.
    pub(super) fn line(
        &mut self,
        points_m: &[DVec2],
        middles_m: &[DVec2],
        fewest: usize,
    ) -> Option<PointEdit> {
        let mut edit = None;
        for (span, &middle_m) in
            middles_m.iter().enumerate().filter(|_| points_m.len() < Path::MOST_POINTS)
        {
            let dot = self.dot(&format!("Insert after point {}", span + 1), middle_m, 0.0, 3.0);
            if dot.is_some_and(|dot| dot.on_hover_text("Click to add a point").clicked()) {
                edit = Some(PointEdit::Insert(span + 1, (middle_m * 10.0).round() / 10.0));
            }
        }
        for (index, &point_m) in points_m.iter().enumerate() {
            let Some(dot) = self.dot(&format!("Point {}", index + 1), point_m, 0.0, 6.0) else {
                continue;
            };
            let dot = dot.on_hover_text("Drag to move · right-click to remove");
            edit = self.dragged_to(&dot, point_m).map(|to_m| PointEdit::Move(index, to_m)).or(edit);
            if dot.secondary_clicked() && points_m.len() > fewest {
                edit = Some(PointEdit::Remove(index));
            }
        }
        edit
    }
}

/// Draws a line over the ground while it is being made, with a dot at each of its points.
pub(super) fn sketch(
    ui: &Ui,
    projection: &Projection,
    viewport: &Viewport,
    line_m: Vec<DVec2>,
    points_m: &[DVec2],
) {
    projection.line(
        ui,
        line_m.into_iter().map(|place_m| viewport.on_ground(place_m)),
        2.0,
        Color32::WHITE,
    );
    for dot in
        points_m.iter().filter_map(|&point_m| projection.project(viewport.on_ground(point_m)))
    {
        projection.painter(ui).circle(dot, 4.0, Color32::WHITE, (1.0, Color32::BLACK));
    }
}

/// More points along straight spans, so that a line which is drawn through them follows the ground.
pub(super) fn subdivided(corners_m: &[DVec2]) -> Vec<DVec2> {
    let pieces = (200 / corners_m.len().max(1)).clamp(1, 16) as u32;
    let spans = corners_m.windows(2).flat_map(|ends| {
        (0..pieces).map(move |piece| ends[0].lerp(ends[1], f64::from(piece) / f64::from(pieces)))
    });
    spans.chain(corners_m.last().copied()).collect()
}

/// Whether the pointer is on the first of three or more points, where a click closes the line.
pub(super) fn closes(projection: &Projection, viewport: &Viewport, points_m: &[DVec2]) -> bool {
    const REACH: f32 = 12.0;
    let first = points_m
        .first()
        .filter(|_| points_m.len() > 2)
        .and_then(|&first_m| projection.project(viewport.on_ground(first_m)));
    first.zip(projection.response.hover_pos()).is_some_and(|(first, at)| first.distance(at) < REACH)
}

/// The place halfway along each span of a curve through `count` points.
pub(super) fn middles_on_curve<T: Copy>(curve: &[T], count: usize) -> Vec<T> {
    let halfway = |span: usize| curve[(2 * span + 1) * (curve.len() - 1) / (2 * (count - 1))];
    (0..count.saturating_sub(1)).map(halfway).collect()
}

/// Whether the user has finished a line that is being drawn.
pub(super) fn is_finished(ui: &Ui, projection: &Projection) -> bool {
    let is_entered =
        !ui.ctx().text_edit_focused() && ui.input(|input| input.key_pressed(egui::Key::Enter));
    is_entered || projection.response.double_clicked() || projection.response.secondary_clicked()
}
