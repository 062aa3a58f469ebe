//! The tools that draw a river, and the handles of the selected one.

use egui::{CursorIcon, Ui};
use farfield_bake::course_of;
use farfield_formats::document::River;
use farfield_formats::features::modifiers::Path;
use glam::{DVec2, DVec3, Vec3Swizzles};

use super::HANDLE_COLOUR;
use crate::editor::action::Action;
use crate::editor::document::Edit;
use crate::editor::plugin::{ViewContext, ViewportTool, add, fresh_name};
use crate::editor::point_handles::{Grip, PointHandles, is_finished, middles_on_curve, sketch};
use crate::editor::resources::Resources;
use crate::editor::site::site_for;
use crate::editor::state::ToolId;
use crate::editor::viewport::{Projection, Viewport};
use crate::placement::round_number;

pub(super) const BEGIN: ViewportTool = ViewportTool {
    id: ToolId("begin a river"),
    hint: "Click its spring, or the lake that it leaves · Esc cancels",
    ui: begin,
    settings: None,
};

pub(super) const EXTEND: ViewportTool = ViewportTool {
    id: ToolId("draw a river"),
    hint: "Click to add a point · end in a lake, a river or the sea · Enter finishes",
    ui: extend,
    settings: None,
};

/// The width of a new river, in points of the screen.
const WIDTH_POINTS: f32 = 9.0;

fn rounded_place_m(viewport: &Viewport, point_m: DVec3) -> [f64; 2] {
    ((viewport.place_of(point_m).xz() * 10.0).round() / 10.0).into()
}

fn line_of(river: &River) -> Vec<DVec2> {
    course_of(river).into_iter().map(DVec3::xz).collect()
}

fn places_of(river: &River) -> Vec<DVec2> {
    river.points_m.iter().copied().map(DVec2::from).collect()
}

fn begin(ui: &Ui, projection: &Projection, view: &mut ViewContext, _: &mut Resources) {
    let Some(point_m) = projection.pointed_at(view.viewport.controls.floor()) else { return };
    ui.ctx().set_cursor_icon(CursorIcon::Crosshair);
    if projection.response.clicked() {
        let site_deg = site_for(view, point_m);
        view.viewport.work_at(site_deg);
        let width_m =
            round_number(projection.metres_per_point(point_m) * WIDTH_POINTS).clamp(3.0, 40.0);
        let river = River {
            name: fresh_name("River", &view.scene.rivers),
            site_deg,
            points_m: vec![rounded_place_m(view.viewport, point_m)],
            ..River::of_width(width_m)
        };
        view.actions.push(add("Add River", river));
        *view.tool = Some(EXTEND.id);
    }
}

fn extend(ui: &Ui, projection: &Projection, view: &mut ViewContext, _: &mut Resources) {
    let id = view.selection.active();
    let Some(mut river) =
        view.scene.get::<River>(id).filter(|_| !is_finished(ui, projection)).cloned()
    else {
        *view.tool = None;
        return;
    };
    view.viewport.work_at(river.site_deg);
    let pointed_m = projection
        .pointed_at(view.viewport.controls.floor())
        .filter(|_| river.points_m.len() < Path::MOST_POINTS);
    if let Some(point_m) = pointed_m {
        ui.ctx().set_cursor_icon(CursorIcon::Crosshair);
        river.points_m.push(rounded_place_m(view.viewport, point_m));
    }
    sketch(ui, projection, view.viewport, line_of(&river), &places_of(&river));
    if projection.response.clicked() && pointed_m.is_some() {
        view.actions.push(Action::edit("Add a point", Edit::replace(id, river)));
    }
}

pub(super) fn ui(
    ui: &Ui,
    projection: &Projection,
    river: &River,
    view: &mut ViewContext,
    grip: &mut Option<Grip>,
) {
    if river.hidden {
        return;
    }
    view.viewport.work_at(river.site_deg);
    let (line_m, places_m, mut river) = (line_of(river), places_of(river), river.clone());
    // A river that is taken over has thousands of places, and the ground is asked about each.
    let drawn_m = line_m.iter().step_by(line_m.len() / 400 + 1).chain(line_m.last());
    projection.line(
        ui,
        drawn_m.map(|&place_m| view.viewport.on_ground(place_m)),
        1.0,
        HANDLE_COLOUR,
    );
    let mut dots =
        PointHandles { ui, projection, viewport: view.viewport, grip, colour: HANDLE_COLOUR };
    let is_widened = places_m.len() > 1
        && dots.widths(&places_m, &mut river.widths_m, river.width_m, River::WIDTH_M);
    let edit = dots.line(&places_m, &middles_on_curve(&line_m, places_m.len()), 2);
    if let Some(edit) = edit {
        edit.apply_to_widths(&mut river.widths_m, places_m.len(), river.width_m);
        edit.apply(&mut river.points_m, Into::into);
    }
    if let Some(label) = edit.map(|edit| edit.label()).or(is_widened.then_some("Width")) {
        view.actions.push(Action::edit(label, Edit::replace(view.selection.active(), river)));
    }
}
