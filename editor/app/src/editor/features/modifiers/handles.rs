//! The handles that move, turn and scale the selected modifier in the viewport.

use egui::Ui;
use farfield_formats::document::{AssetPath, Modifier};
use farfield_formats::features::areas::Polygon;
use farfield_formats::features::modifiers::{
    HEIGHTMAP_SIZE_M, Heightmap, Landform, MODIFIER_SIZE_M, Path, PathKind, Shape,
};
use farfield_formats::world::ALTITUDE_M;
use farfield_world::exact::rotated_x;
use farfield_world::features::modifiers::centre_line;
use glam::{DVec2, DVec3, Vec2, Vec3Swizzles};

use super::outline::{colour_of, outline};
use crate::editor::action::Action;
use crate::editor::document::Edit;
use crate::editor::numbers::signed_deg;
use crate::editor::plugin::ViewContext;
use crate::editor::point_handles::{Grip, PointEdit, PointHandles, middles_m};
use crate::editor::viewport::Projection;

/// How far over a modifier's middle its handle for the height floats, in points.
const STALK: f32 = 34.0;
/// How near its point a path's edge may be on the screen and still have a handle, in points.
const NEAREST_EDGE: f32 = 12.0;

/// What the handles keep from one frame to the next.
#[derive(Default)]
pub(super) struct HandleDrag {
    grip: Option<Grip>,
    /// Where on a modifier's rim its handle is, clockwise from its northern end. A drag keeps it.
    rim_deg: f32,
}

/// Draws handles, and tells what is done to them.
struct Handles<'a, 'view> {
    dots: PointHandles<'a>,
    view: &'a ViewContext<'view>,
    rim_deg: &'a mut f32,
    index: usize,
    pinned: bool,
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
        dots: PointHandles {
            ui,
            projection,
            viewport: view.viewport,
            grip: &mut drag.grip,
            colour,
        },
        view,
        rim_deg: &mut drag.rim_deg,
        index,
        pinned: modifier.pinned,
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
        Shape::Area(polygon) => handles.polygon(polygon),
    }
    if let Some(label) = handles.changed
        && shape != modifier.shape
    {
        view.actions
            .push(Action::edit(label, Edit::replace(id, Modifier { shape, ..modifier.clone() })));
    }
}

impl Handles<'_, '_> {
    /// A point that slides over the ground, at the same height over what is under the modifier.
    fn point(&mut self, name: &str, point_m: &mut [f64; 3]) {
        let from_m = DVec3::from(*point_m).xz();
        let dot = self.dots.dot(name, from_m, 0.0, 6.0);
        if let Some(to_m) = dot.and_then(|dot| self.dots.dragged_to(&dot, from_m)) {
            *point_m = [
                to_m.x,
                ((point_m[1] + self.rise_m(from_m, to_m)) * 100.0).round() / 100.0,
                to_m.y,
            ];
            self.changed = Some("Move");
        }
    }

    /// How far the handle over a place has been dragged up.
    fn stalk(&mut self, place_m: DVec2) -> f32 {
        let Some(response) = self.dots.dot("Drag up or down", place_m, STALK, 5.0) else {
            return 0.0;
        };
        let rise_m = -response.on_hover_text("Drag up or down").drag_delta().y
            * self.dots.projection.metres_per_point(self.view.viewport.on_ground(place_m));
        self.changed = self.changed.or((rise_m != 0.0).then_some("Height"));
        (rise_m * 100.0).round() / 100.0
    }

    /// The handle at the end of one axis. It is the one to the right, since one ahead would be
    /// hidden behind the modifier.
    fn rim(&mut self, centre_m: [f64; 3], stretch: f32, radius_m: &mut f32, turn_deg: &mut f32) {
        if !self.dots.ui.input(|input| input.pointer.any_down()) {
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
        let Some(response) = self.dots.dot("Turn and scale", place_m, 0.0, 5.0) else { return };
        let response = response.on_hover_text("Drag to turn and scale");
        if let Some(arm) =
            self.dots.dragged_to(&response, place_m).map(|to_m| (to_m - centre_m).as_vec2())
        {
            let bearing_deg = arm.x.atan2(-arm.y).to_degrees().round();
            *radius_m = (arm.length() / radii)
                .round()
                .clamp(*MODIFIER_SIZE_M.start(), *MODIFIER_SIZE_M.end());
            *turn_deg = signed_deg(bearing_deg - *self.rim_deg);
            self.changed = Some("Turn and scale");
        }
    }

    /// How much higher the ground under the modifier is at `to_m`. Only a pinned one has to follow that.
    fn rise_m(&self, from_m: DVec2, to_m: DVec2) -> f64 {
        let under = self.pinned.then(|| self.view.preview.library.stack.ground_under(self.index));
        under
            .map_or(0.0, |under| {
                under.height_at(to_m.x, to_m.y) - under.height_at(from_m.x, from_m.y)
            })
            .into()
    }

    fn path(&mut self, path: &mut Path) {
        let (line, count) = (centre_line(path), path.points_m.len());
        let places_m: Vec<_> =
            path.points_m.iter().map(|&point_m| DVec3::from(point_m).xz()).collect();
        let halfway = |span: usize| match path.kind {
            PathKind::Line => {
                DVec3::from(path.points_m[span]).midpoint(path.points_m[span + 1].into())
            }
            PathKind::Road | PathKind::River | PathKind::Ridge => {
                line[(2 * span + 1) * (line.len() - 1) / (2 * (count - 1))]
            }
        };
        let middles_m: Vec<_> = (0..count.saturating_sub(1)).map(halfway).collect();
        if path.kind != PathKind::Line && count > 1 {
            self.widths(path, &places_m);
        }
        let Some(edit) = self.dots.line(
            &places_m,
            &middles_m.iter().map(|middle_m| middle_m.xz()).collect::<Vec<_>>(),
            2,
        ) else {
            return;
        };
        let y = match edit {
            PointEdit::Move(index, to_m) => {
                path.points_m[index][1] + self.rise_m(places_m[index], to_m)
            }
            PointEdit::Insert(index, _) => middles_m[index - 1].y,
            PointEdit::Remove(_) => 0.0,
        };
        if !path.widths_m.is_empty() {
            let width_m = match edit {
                PointEdit::Insert(index, _) => {
                    path.width_at_m(index - 1).midpoint(path.width_at_m(index))
                }
                PointEdit::Move(index, _) | PointEdit::Remove(index) => path.width_at_m(index),
            };
            path.widths_m.resize(count, path.width_m);
            edit.apply(&mut path.widths_m, |_| width_m);
        }
        edit.apply(&mut path.points_m, |at_m| [at_m.x, (y * 100.0).round() / 100.0, at_m.y]);
        self.changed = Some(edit.label());
    }

    /// A handle on the edge beside each point, where that is far enough from it on the screen to be told apart.
    fn widths(&mut self, path: &mut Path, places_m: &[DVec2]) {
        for (index, &place_m) in places_m.iter().enumerate() {
            let along =
                places_m[(index + 1).min(places_m.len() - 1)] - places_m[index.saturating_sub(1)];
            let (across, half_m) =
                (along.normalize_or(DVec2::X).perp(), path.width_at_m(index) / 2.0);
            let point_m =
                self.dots.projection.metres_per_point(self.view.viewport.on_ground(place_m));
            if half_m < point_m * NEAREST_EDGE && path.widths_m.is_empty() {
                continue;
            }
            let edge_m = place_m + across * f64::from(half_m);
            let Some(dot) =
                self.dots.dot(&format!("Width at point {}", index + 1), edge_m, 0.0, 4.0)
            else {
                continue;
            };
            if let Some(to_m) =
                self.dots.dragged_to(&dot.on_hover_text("Drag to set the width here"), edge_m)
            {
                path.widths_m.resize(places_m.len(), path.width_m);
                let width_m = ((to_m - place_m).dot(across) * 20.0).round() as f32 / 10.0;
                path.widths_m[index] =
                    width_m.clamp(*MODIFIER_SIZE_M.start(), *MODIFIER_SIZE_M.end());
                self.changed = Some("Width");
            }
        }
    }

    fn polygon(&mut self, polygon: &mut Polygon) {
        let corners_m: Vec<_> =
            polygon.points_m.iter().map(|&point_m| DVec2::from(point_m)).collect();
        if let Some(edit) = self.dots.line(&corners_m, &middles_m(&corners_m, true), 3) {
            edit.apply(&mut polygon.points_m, Into::into);
            self.changed = Some(edit.label());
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
