//! The tool that fills a hollow, and the handles of the selected lake.

use egui::{Align2, Color32, CursorIcon, Id, Ui, vec2};
use farfield_bake::{LakeSurvey, lake_at};
use farfield_formats::document::Lake;
use farfield_formats::features::modifiers::HEIGHTMAP_HEIGHT_M;
use glam::{DVec2, Vec3Swizzles};

use super::HANDLE_COLOUR;
use crate::editor::action::Action;
use crate::editor::document::Edit;
use crate::editor::plugin::{ViewContext, ViewportTool, add, fresh_name};
use crate::editor::point_handles::{Grip, PointHandles, middles_m};
use crate::editor::preview::Preview;
use crate::editor::resources::Resources;
use crate::editor::site::site_for;
use crate::editor::state::ToolId;
use crate::editor::viewport::{Projection, named_overlay_label};

pub(super) const FILL: ViewportTool = ViewportTool {
    id: ToolId("fill a lake"),
    hint: "Click a hollow to fill it · on open ground one is dug · Esc cancels",
    ui: fill,
    settings: None,
};

/// About the radius of the lake that a click asks for, in points of the screen.
const RADIUS_POINTS: f32 = 170.0;
/// The handle for the level moves it by this share of what the pointer covers, since a little more water spreads far.
const GEARING: f32 = 0.15;
/// A lake that is lowered by its handle keeps this much water.
const LEAST_DEPTH_M: f32 = 0.3;
const SPILL_COLOUR: Color32 = Color32::from_rgb(255, 165, 50);

/// A survey takes milliseconds, so it is kept with what it depends on.
#[derive(Clone)]
struct Cached {
    lake: Lake,
    edition: u64,
    survey: LakeSurvey,
}

/// It stays as it is while a lake's level is dragged.
pub(super) fn survey_of(lake: &Lake, ctx: &egui::Context, preview: &Preview) -> LakeSurvey {
    let (id, is_dragging) =
        (Id::unique("lake survey"), ctx.input(|input| input.pointer.any_down()));
    let suits = |cached: &Cached| {
        let is_being_levelled =
            is_dragging && cached.lake.at_m == lake.at_m && lake.outline_m.is_empty();
        is_being_levelled || (&cached.lake, cached.edition) == (lake, preview.edition)
    };
    let cached = ctx.data(|data| data.get_temp(id)).filter(suits).unwrap_or_else(|| Cached {
        lake: lake.clone(),
        edition: preview.edition,
        survey: LakeSurvey::of(lake, preview.library.waters.ground(), preview.world.sea_level_m()),
    });
    ctx.data_mut(|data| data.insert_temp(id, cached.clone()));
    cached.survey
}

fn fill(ui: &Ui, projection: &Projection, view: &mut ViewContext, _: &mut Resources) {
    let Some(point_m) = projection.pointed_at(view.viewport.controls.floor()) else { return };
    ui.ctx().set_cursor_icon(CursorIcon::Crosshair);
    if projection.response.clicked() {
        let site = site_for(view, point_m);
        view.viewport.work_at(site);
        let at_m = (view.viewport.place_of(point_m).xz() * 10.0).round() / 10.0;
        let radius_m = (projection.metres_per_point(point_m) * RADIUS_POINTS).clamp(8.0, 4000.0);
        let (ground, sea_level_m) =
            (view.preview.library.waters.ground(), view.preview.world.sea_level_m());
        let lake = lake_at(site, at_m, radius_m.into(), ground, sea_level_m);
        view.actions
            .push(add("Add Lake", Lake { name: fresh_name("Lake", &view.scene.lakes), ..lake }));
        *view.tool = None;
    }
}

pub(super) fn ui(
    ui: &Ui,
    projection: &Projection,
    lake: &Lake,
    view: &mut ViewContext,
    grip: &mut Option<Grip>,
) {
    if lake.hidden {
        return;
    }
    view.viewport.work_at(lake.site_deg);
    let survey = survey_of(lake, ui.ctx(), view.preview);
    if lake.outline_m.is_empty() {
        mark_spill(ui, projection, &survey, view);
    }
    let mut dots =
        PointHandles { ui, projection, viewport: view.viewport, grip, colour: HANDLE_COLOUR };
    let mut lake = lake.clone();
    let changes = [
        level(&dots, &mut lake, &survey),
        outline(&mut dots, &mut lake),
        place(&mut dots, &mut lake),
    ];
    if let Some(label) = changes.into_iter().flatten().next() {
        view.actions.push(Action::edit(label, Edit::replace(view.selection.active(), lake)));
    }
}

fn mark_spill(ui: &Ui, projection: &Projection, survey: &LakeSurvey, view: &ViewContext) {
    let spill =
        survey.spill_m.and_then(|spill_m| projection.project(view.viewport.on_ground(spill_m)));
    let Some(at) = spill.filter(|&at| projection.response.rect.contains(at)) else { return };
    projection.painter(ui).circle(at, 5.0, SPILL_COLOUR, (1.5, Color32::from_black_alpha(200)));
    let text = format!("Spills here at {:.1} m", survey.full_m);
    named_overlay_label(
        ui,
        "spill",
        at - vec2(0.0, 14.0),
        Align2::CENTER_BOTTOM,
        &text,
        f32::INFINITY,
    );
}

/// Returns the label of the undo step, if the handle was dragged.
fn level(dots: &PointHandles, lake: &mut Lake, survey: &LakeSurvey) -> Option<&'static str> {
    let rise_m = Some(dots.stalk("Drag to set the level", lake.at_m.into()) * GEARING)
        .filter(|&rise_m| rise_m != 0.0)?;
    let level_m = match lake.level_m {
        // A lake with an outline is dug to suit any level.
        Some(level_m) if !lake.outline_m.is_empty() => level_m + rise_m,
        level_m => (level_m.unwrap_or(f32::MAX).min(survey.full_m) + rise_m)
            .max(survey.floor_m + LEAST_DEPTH_M)
            .min(survey.full_m),
    };
    lake.level_m = Some(
        ((level_m * 100.0).round() / 100.0)
            .clamp(*HEIGHTMAP_HEIGHT_M.start(), *HEIGHTMAP_HEIGHT_M.end()),
    );
    Some("Level")
}

fn outline(dots: &mut PointHandles, lake: &mut Lake) -> Option<&'static str> {
    let corners_m: Vec<_> = lake.outline_m.iter().copied().map(DVec2::from).collect();
    let edit = dots.line(&corners_m, &middles_m(&corners_m, true), 3)?;
    edit.apply(&mut lake.outline_m, Into::into);
    Some(edit.label())
}

fn place(dots: &mut PointHandles, lake: &mut Lake) -> Option<&'static str> {
    let from_m = DVec2::from(lake.at_m);
    let dot = dots.dot("Drag to move", from_m, 0.0, 6.0)?;
    let to_m = dots.dragged_to(&dot, from_m)?;
    for at_m in lake.outline_m.iter_mut().chain([&mut lake.at_m]) {
        *at_m = (((DVec2::from(*at_m) + to_m - from_m) * 10.0).round() / 10.0).into();
    }
    // In another place, the old level may be under the ground or far over the brim.
    let bed_m = dots.viewport.floor().ground().height_at(to_m.x, to_m.y);
    lake.level_m = lake.level_m.filter(|&level_m| level_m > bed_m || !lake.outline_m.is_empty());
    Some("Move")
}
