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
use super::resting::{RestsOn, Support};
use crate::editor::action::Action;
use crate::editor::document::Edit;
use crate::editor::numbers::signed_deg;
use crate::editor::plugin::ViewContext;
use crate::editor::point_handles::{Grip, PointEdit, PointHandles, middles_m, middles_on_curve};
use crate::editor::viewport::Projection;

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
    support: Support<'a, 'view>,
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
        support: Support { view, index, pinned: modifier.pinned },
        changed: None,
    };
    match &mut shape {
        Shape::Paint(_) => {}
        Shape::Pin(pin) => {
            handles.rim(pin.at_m, 1.0, &mut pin.radius_m, &mut 0.0);
            pin.at_m[1] += f64::from(handles.stalk(DVec3::from(pin.at_m).xz()));
            handles.point("Drag to move", &mut pin.at_m, RestsOn::Water);
        }
        Shape::Stamp(stamp) => {
            handles.rim(stamp.at_m, stamp.stretch, &mut stamp.radius_m, &mut stamp.turn_deg);
            let sign = if stamp.kind == Landform::Valley { -1.0 } else { 1.0 };
            stamp.height_m = (stamp.height_m + sign * handles.stalk(DVec3::from(stamp.at_m).xz()))
                .clamp(*ALTITUDE_M.start(), *ALTITUDE_M.end());
            handles.point("Drag to move", &mut stamp.at_m, RestsOn::Bed);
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
    fn point(&mut self, name: &str, point_m: &mut [f64; 3], rests_on: RestsOn) {
        let from_m = DVec3::from(*point_m).xz();
        let dot = self.dots.dot(name, from_m, 0.0, 6.0);
        if let Some(to_m) = dot.and_then(|dot| self.dots.dragged_to(&dot, from_m)) {
            *point_m = self.support.slid((*point_m).into(), to_m, rests_on).into();
            self.changed = Some("Move");
        }
    }

    /// How far the handle over a place has been dragged up.
    fn stalk(&mut self, place_m: DVec2) -> f32 {
        let rise_m = self.dots.stalk("Drag up or down", place_m);
        self.changed = self.changed.or((rise_m != 0.0).then_some("Height"));
        rise_m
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

    fn path(&mut self, path: &mut Path) {
        let points_m: Vec<_> = path.points_m.iter().copied().map(DVec3::from).collect();
        let middles_m = match path.kind {
            PathKind::Line => {
                points_m.array_windows().map(|[from_m, to_m]| from_m.midpoint(*to_m)).collect()
            }
            PathKind::Road | PathKind::River | PathKind::Ridge => {
                middles_on_curve(&centre_line(path), points_m.len())
            }
        };
        let [places_m, between_m] =
            [&points_m, &middles_m].map(|all| Vec::from_iter(all.iter().map(|at_m| at_m.xz())));
        let has_widths = path.kind != PathKind::Line && places_m.len() > 1;
        if has_widths
            && self.dots.widths(&places_m, &mut path.widths_m, path.width_m, MODIFIER_SIZE_M)
        {
            self.changed = Some("Width");
        }
        let Some(edit) = self.dots.line(&places_m, &between_m, 2) else { return };
        let y = match edit {
            PointEdit::Move(index, to_m) => {
                self.support.slid(points_m[index], to_m, RestsOn::Water).y
            }
            PointEdit::Insert(index, _) => middles_m[index - 1].y,
            PointEdit::Remove(_) => 0.0,
        };
        edit.apply_to_widths(&mut path.widths_m, places_m.len(), path.width_m);
        edit.apply(&mut path.points_m, |at_m| [at_m.x, (y * 100.0).round() / 100.0, at_m.y]);
        self.changed = Some(edit.label());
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
        self.point("Drag to move", &mut middle_m, RestsOn::Bed);
        map.at_m = [middle_m[0], middle_m[2]];
    }
}
