//! The handles that move, turn and scale the selected modifier in the viewport.

use egui::{Color32, CursorIcon, Rect, Response, Sense, Ui, vec2};
use farfield_formats::document::{AssetPath, Modifier};
use farfield_formats::features::modifiers::{
    HEIGHTMAP_SIZE_M, Heightmap, Landform, MODIFIER_SIZE_M, Path, Shape,
};
use farfield_formats::world::{ALTITUDE_M, COORDINATE_M};
use farfield_world::exact::rotated_x;
use farfield_world::features::modifiers::centre_line;
use glam::{DVec2, DVec3, Vec2, Vec3Swizzles};

use super::outline::{colour_of, outline};
use crate::editor::action::Action;
use crate::editor::document::Edit;
use crate::editor::icons;
use crate::editor::plugin::ViewContext;
use crate::editor::viewport::Projection;

/// How far over a modifier's middle its handle for the height floats, in points.
const STALK: f32 = 34.0;

/// What the handles keep from one frame to the next.
#[derive(Default)]
pub(super) struct HandleDrag {
    grip: Option<Grip>,
    /// Where on a modifier's rim its handle is, clockwise from its northern end. A drag keeps it.
    rim_deg: f32,
}

/// The level plane that a drag moves on, and from the pointer to the handle there.
#[derive(Clone, Copy)]
struct Grip {
    height_m: f64,
    offset_m: DVec2,
}

/// Draws handles, and tells what is done to them.
struct Handles<'a, 'view> {
    ui: &'a Ui,
    projection: &'a Projection,
    view: &'a ViewContext<'view>,
    grip: &'a mut Option<Grip>,
    rim_deg: &'a mut f32,
    index: usize,
    pinned: bool,
    colour: Color32,
    /// Names the step in the history.
    changed: Option<&'static str>,
}

/// `modifier` is the selected one.
pub(super) fn ui(
    ui: &Ui,
    projection: &Projection,
    modifier: &Modifier,
    view: &mut ViewContext,
    drag: &mut HandleDrag,
) {
    let id = view.selection.active();
    let Some(index) = view.scene.index_of(id) else { return };
    if modifier.hidden {
        return;
    }
    view.viewport.work_at(modifier.site_deg);
    let (mut shape, colour) = (modifier.shape.clone(), colour_of(modifier));
    projection.line(
        ui,
        outline(&shape).into_iter().map(|place| view.viewport.on_ground(place)),
        1.5,
        colour,
    );

    let mut handles = Handles {
        ui,
        projection,
        view,
        grip: &mut drag.grip,
        rim_deg: &mut drag.rim_deg,
        index,
        pinned: modifier.pinned,
        colour,
        changed: None,
    };
    match &mut shape {
        Shape::Paint(_) => {}
        Shape::Pin(pin) => {
            handles.rim(pin.at_m, 1.0, &mut pin.radius_m, &mut 0.0);
            pin.at_m[1] += f64::from(handles.stalk(DVec3::from(pin.at_m).xz()));
            handles.point("Drag to move", &mut pin.at_m);
        }
        Shape::Stamp(stamp) => {
            handles.rim(stamp.at_m, stamp.stretch, &mut stamp.radius_m, &mut stamp.turn_deg);
            let sign = if stamp.kind == Landform::Valley { -1.0 } else { 1.0 };
            stamp.height_m = (stamp.height_m + sign * handles.stalk(DVec3::from(stamp.at_m).xz()))
                .clamp(*ALTITUDE_M.start(), *ALTITUDE_M.end());
            handles.point("Drag to move", &mut stamp.at_m);
        }
        Shape::Path(path) => handles.path(path),
        Shape::Heightmap(map) => handles.heightmap(map),
    }
    if let Some(label) = handles.changed
        && shape != modifier.shape
    {
        view.actions
            .push(Action::edit(label, Edit::replace(id, Modifier { shape, ..modifier.clone() })));
    }
}

impl Handles<'_, '_> {
    /// A dot that is so many points over the ground at a place. `None` if that is out of view.
    fn dot(&self, name: &str, place_m: DVec2, lift: f32, radius: f32) -> Option<Response> {
        let foot = self.projection.project(self.view.viewport.on_ground(place_m))?;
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
    fn dragged_to(&mut self, response: &Response, place_m: DVec2) -> Option<DVec2> {
        let on_plane = |at: egui::Pos2, height_m: f64| {
            let ray = self.projection.ray(at);
            // Near the horizon, a point of the screen is any distance at all.
            Some((height_m - ray.origin.y) / ray.direction.y)
                .filter(|distance_m| (0.0..60_000.0).contains(distance_m))
                .map(|distance_m| self.view.viewport.place_of(ray.at(distance_m)).xz())
        };
        if response.drag_started() {
            // The plane is well under the eye, or a drag would have nothing to move on.
            let (handle_m, eye_m) =
                (self.view.viewport.on_ground(place_m), self.projection.camera.eye_m);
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
                    * self.projection.metres_per_point(self.view.viewport.on_ground(place_m));
                place_m
                    + rotated_x(self.view.viewport.heading_deg())
                        .rotate(DVec2::new(step.x.into(), f64::from(step.y) * 3.0))
            }
        };
        Some(
            ((to_m * 10.0).round() / 10.0)
                .clamp(DVec2::splat(*COORDINATE_M.start()), DVec2::splat(*COORDINATE_M.end())),
        )
    }

    /// A point that slides over the ground, at the same height over what is under the modifier.
    fn point(&mut self, name: &str, point_m: &mut [f64; 3]) -> Option<Response> {
        let from_m = DVec3::from(*point_m).xz();
        let response = self.dot(name, from_m, 0.0, 6.0)?;
        if let Some(to_m) = self.dragged_to(&response, from_m) {
            let under =
                self.pinned.then(|| self.view.preview.library.stack.ground_under(self.index));
            let rise_m = under.map_or(0.0, |under| {
                under.height_at(to_m.x, to_m.y) - under.height_at(from_m.x, from_m.y)
            });
            (*point_m, self.changed) = (
                [to_m.x, ((point_m[1] + f64::from(rise_m)) * 100.0).round() / 100.0, to_m.y],
                Some("Move"),
            );
        }
        Some(response)
    }

    /// How far the handle over a place has been dragged up.
    fn stalk(&mut self, place_m: DVec2) -> f32 {
        let Some(response) = self.dot("Drag up or down", place_m, STALK, 5.0) else { return 0.0 };
        let rise_m = -response.on_hover_text("Drag up or down").drag_delta().y
            * self.projection.metres_per_point(self.view.viewport.on_ground(place_m));
        self.changed = self.changed.or((rise_m != 0.0).then_some("Height"));
        (rise_m * 100.0).round() / 100.0
    }

    /// The handle at the end of one axis. It is the one to the right, since one ahead would be
    /// hidden behind the modifier.
    fn rim(&mut self, centre_m: [f64; 3], stretch: f32, radius_m: &mut f32, turn_deg: &mut f32) {
        if !self.ui.input(|input| input.pointer.any_down()) {
            *self.rim_deg = ((self.view.viewport.heading_deg() + 90.0 - *turn_deg) / 90.0)
                .round()
                .rem_euclid(4.0)
                * 90.0;
        }
        let (centre_m, radii) = (
            DVec3::from(centre_m).xz(),
            if *self.rim_deg % 180.0 == 0.0 { 1.0 } else { 1.0 / stretch },
        );
        let place_m =
            centre_m + rotated_x(*turn_deg + *self.rim_deg - 90.0) * f64::from(*radius_m * radii);
        let Some(response) = self.dot("Turn and scale", place_m, 0.0, 5.0) else { return };
        let response = response.on_hover_text("Drag to turn and scale");
        if let Some(arm) =
            self.dragged_to(&response, place_m).map(|to_m| (to_m - centre_m).as_vec2())
        {
            let bearing_deg = arm.x.atan2(-arm.y).to_degrees().round();
            *radius_m = (arm.length() / radii)
                .round()
                .clamp(*MODIFIER_SIZE_M.start(), *MODIFIER_SIZE_M.end());
            *turn_deg = (bearing_deg - *self.rim_deg + 180.0).rem_euclid(360.0) - 180.0;
            self.changed = Some("Turn and scale");
        }
    }

    fn path(&mut self, path: &mut Path) {
        let (line, count) = (centre_line(path), path.points_m.len());
        let halfway = |span: usize| line[(2 * span + 1) * (line.len() - 1) / (2 * (count - 1))];
        let (mut inserted, mut removed) = (None, None);
        let spans = if count < Path::MOST_POINTS { count.saturating_sub(1) } else { 0 };
        for span in 0..spans {
            let dot =
                self.dot(&format!("Insert after point {}", span + 1), halfway(span).xz(), 0.0, 3.0);
            inserted = inserted.or(dot
                .filter(|dot| dot.clone().on_hover_text("Click to add a point").clicked())
                .map(|_| span));
        }
        for (index, point_m) in path.points_m.iter_mut().enumerate() {
            let dot = self
                .point(&format!("Point {}", index + 1), point_m)
                .map(|dot| dot.on_hover_text("Drag to move · right-click to remove"));
            removed =
                removed.or(dot.filter(|dot| dot.secondary_clicked() && count > 2).map(|_| index));
        }
        if let Some(span) = inserted {
            path.points_m.insert(span + 1, ((halfway(span) * 10.0).round() / 10.0).into());
            self.changed = Some("Add a point");
        } else if let Some(index) = removed {
            path.points_m.remove(index);
            self.changed = Some("Remove a point");
        }
    }

    fn heightmap(&mut self, map: &mut Heightmap<AssetPath>) {
        let (mut middle_m, before_m) = ([map.at_m[0], 0.0, map.at_m[1]], map.size_m[1] / 2.0);
        let mut half_m = before_m;
        self.rim(middle_m, map.size_m[1] / map.size_m[0], &mut half_m, &mut map.turn_deg);
        let size_m = Vec2::from(map.size_m) * (half_m / before_m);
        map.size_m = size_m
            .clamp(Vec2::splat(*HEIGHTMAP_SIZE_M.start()), Vec2::splat(*HEIGHTMAP_SIZE_M.end()))
            .into();
        let rise_m = self.stalk(map.at_m.into());
        map.heights_m = map.heights_m.map(|height_m| height_m + rise_m);
        self.point("Drag to move", &mut middle_m);
        map.at_m = [middle_m[0], middle_m[2]];
    }
}
