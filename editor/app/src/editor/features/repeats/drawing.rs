//! The tools that make a repeat: the first click begins its path or picks a road, and further clicks add points.

use anyhow::{Context, Result};
use egui::{Color32, CursorIcon, Key, Ui};
use farfield_bake::RepeatPath;
use farfield_formats::document::{AssetPath, Modifier, Object, Primitive, Repeat};
use farfield_formats::features::modifiers::{Path, PathKind};
use farfield_world::features::modifiers::centre_line;
use glam::{DVec2, DVec3, Vec3Swizzles};

use super::path;
use crate::editor::action::Action;
use crate::editor::document::{Edit, EntityId};
use crate::editor::imports::ModelUse;
use crate::editor::plugin::{Entity, Transform, ViewContext, ViewportTool};
use crate::editor::point_handles::{closes, sketch};
use crate::editor::resources::Resources;
use crate::editor::snapping::{SnapTarget, to_step};
use crate::editor::state::{EditorState, ToolId};
use crate::editor::templates;
use crate::editor::viewport::Projection;
use crate::names::Numbering;
use crate::placement::upright_deg;

pub(super) const BEGIN: ViewportTool = ViewportTool {
    id: ToolId("begin a repeat"),
    hint: "Click a road to line it, or the ground to begin a path · Esc cancels",
    ui: first_click,
    settings: None,
};

pub(super) const EXTEND: ViewportTool = ViewportTool {
    id: ToolId("extend a repeat"),
    hint: "Click to add a point · the first point closes it · Enter finishes",
    ui: further_clicks,
    settings: None,
};

/// The length, the height and the thickness of a piece of a new wall.
const WALL_M: [f32; 3] = [2.0, 1.6, 0.45];
/// A model that is so many times longer than it is thick, and not much taller than long, is a piece of a fence.
const SLENDER: f64 = 3.0;

/// What [`BEGIN`] makes a repeat of.
#[derive(Default)]
struct Draft(Option<(Repeat, Option<EntityId>)>);

pub(in crate::editor::features) fn repeat_selected() -> Action {
    Action::run(|state, _| {
        let (id, object) = state.active::<Object>().context("select the object to repeat first")?;
        begin(object.clone(), Some(id), state);
        Ok(())
    })
}

pub(in crate::editor::features) fn repeat_model(model: AssetPath) -> Action {
    Action::run(|state, _| {
        templates::or_import(model, ModelUse::Repeat, state)?
            .into_iter()
            .for_each(|object| begin(object, None, state));
        Ok(())
    })
}

pub(super) fn draw_wall() -> Action {
    Action::change(|state| {
        templates::bake_primitive(&Primitive::Box.path(), state);
        begin(
            Object { name: "Wall".into(), stretch: WALL_M, ..Object::of(Primitive::Box.path()) },
            None,
            state,
        );
    })
}

/// The repeat takes the place of the object that `replaces` names.
pub(super) fn begin(object: Object, replaces: Option<EntityId>, state: &mut EditorState) {
    let mut repeat = Repeat {
        name: object.label(0),
        rotation_deg: upright_deg(object.rotation_deg),
        ..Repeat::of(&object)
    };
    let size_m = path::size_m(&repeat, &state.preview.library);
    let (long_m, thick_m) = (size_m.x.max(size_m.z), size_m.x.min(size_m.z));
    if long_m < thick_m * SLENDER || size_m.y > long_m * 1.5 {
        repeat.spacing_m = Some(path::usual_spacing_m(size_m));
    } else if size_m.z > size_m.x {
        repeat.rotation_deg[1] = 90.0;
    }
    // A little of it is in the ground, so that no gap shows under it.
    repeat.position_m[1] = -(size_m.y.min(4.0) * 3.0).round() / 100.0;
    state.resources.get_mut::<Draft>().0 = Some((repeat, replaces));
    state.use_tool(Some(BEGIN.id));
}

fn first_click(
    ui: &Ui,
    projection: &Projection,
    view: &mut ViewContext,
    resources: &mut Resources,
) {
    let Draft(Some((repeat, replaces))) = resources.get_mut() else { return };
    let Some(point_m) = projection.pointed_at(view.viewport.controls.floor()) else { return };
    ui.ctx().set_cursor_icon(CursorIcon::Crosshair);
    let (mut repeat, replaces, scene) = (repeat.clone(), *replaces, view.scene);
    let road = path::roads(scene)
        .filter(|(feature, road)| !feature.hidden && road.kind == PathKind::Road)
        .find(|&road| is_on(road, point_m, view));
    if let Some(road) = road {
        path::follow(&mut repeat, road, &view.preview.library);
        projection.line(
            ui,
            centre_line(road.1).into_iter().map(|place_m| view.viewport.on_ground(place_m.xz())),
            3.0,
            Color32::WHITE,
        );
    } else {
        let Transform { site_deg, position_m: [x, _, z], .. } =
            Transform::over_ground(point_m, &view.viewport.controls);
        let at_m = snapped_m(DVec2::new(x, z), view);
        (repeat.site_deg, repeat.position_m, repeat.points_m) =
            (site_deg, [at_m.x, repeat.position_m[1], at_m.y], vec![[0.0; 2]]);
    }
    if projection.response.clicked() {
        *view.tool = road.is_none().then_some(EXTEND.id);
        view.actions.push(Action::run(move |state, _| add(repeat, replaces, state)));
    }
}

/// Leaves the viewport working at the road's site.
fn is_on((feature, road): (&Modifier, &Path), point_m: DVec3, view: &mut ViewContext) -> bool {
    view.viewport.work_at(feature.site_deg);
    let place_m = view.viewport.place_of(point_m).xz();
    centre_line(road).windows(2).any(|ends| {
        let (from_m, way_m) = (ends[0].xz(), (ends[1] - ends[0]).xz());
        let share =
            ((place_m - from_m).dot(way_m) / way_m.length_squared().max(1e-9)).clamp(0.0, 1.0);
        place_m.distance(from_m + way_m * share) < f64::from(road.width_m) / 2.0
    })
}

fn add(mut repeat: Repeat, replaces: Option<EntityId>, state: &mut EditorState) -> Result<()> {
    let scene = state.scene();
    repeat.name =
        Numbering::after(scene.repeats.iter().map(|other| &*other.name)).take(&repeat.name);
    let edits = vec![Edit::Remove(Vec::from_iter(replaces)), Edit::append(scene, vec![repeat])];
    state.add("Repeat", Edit::Together(edits))
}

fn snapped_m(place_m: DVec2, view: &ViewContext) -> DVec2 {
    let is_on_grid = view.snapping.is_on && view.snapping.target != SnapTarget::Objects;
    place_m.map(|axis| to_step(axis, if is_on_grid { view.snapping.move_m } else { 0.0 }))
}

fn further_clicks(ui: &Ui, projection: &Projection, view: &mut ViewContext, _: &mut Resources) {
    let id = view.selection.active();
    let is_ended = !ui.ctx().text_edit_focused() && ui.input(|input| input.key_pressed(Key::Enter));
    let Some(mut repeat) = view
        .scene
        .get::<Repeat>(id)
        .filter(|_| !is_ended && !projection.response.double_clicked())
        .cloned()
    else {
        *view.tool = None;
        return;
    };
    view.viewport.work_at(repeat.site_deg);
    let pointed_m = projection
        .pointed_at(view.viewport.controls.floor())
        .filter(|_| repeat.points_m.len() < Path::MOST_POINTS);
    let is_closing = closes(projection, view.viewport, &RepeatPath::own_places_m(&repeat));
    if is_closing {
        repeat.closed = true;
    } else if let Some(point_m) = pointed_m {
        ui.ctx().set_cursor_icon(CursorIcon::Crosshair);
        repeat
            .points_m
            .push(path::point_at(&repeat, snapped_m(view.viewport.place_of(point_m).xz(), view)));
    }
    let line_m = RepeatPath::of(&repeat, view.scene).map(|path| path::line_m(&path));
    sketch(
        ui,
        projection,
        view.viewport,
        line_m.unwrap_or_default(),
        &RepeatPath::own_places_m(&repeat),
    );
    if projection.response.clicked() && (is_closing || pointed_m.is_some()) {
        view.actions.push(Action::edit("Add a point", Edit::replace(id, repeat)));
        view.tool.take_if(|_| is_closing);
    }
}
