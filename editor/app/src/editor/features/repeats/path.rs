//! A repeat's path in the viewport, and the roads that it can follow.

use egui::Ui;
use farfield_bake::{Library, RepeatPath};
use farfield_formats::document::{Modifier, Repeat, Scene, Sides};
use farfield_formats::features::modifiers::{Path, PathKind, Shape};
use farfield_world::features::modifiers::centre_line;
use glam::{DVec2, DVec3, Vec3Swizzles};

use crate::editor::action::Action;
use crate::editor::document::Edit;
use crate::editor::plugin::ViewContext;
use crate::editor::point_handles::{Grip, PointHandles, middles_m, subdivided};
use crate::editor::theme::ACCENT;
use crate::editor::viewport::Projection;
use crate::placement::{own_box, round_number};

/// A model that is at least this long is taken for a building, and one that is shorter for street furniture.
const BUILDING_M: f64 = 3.5;

#[derive(Default)]
pub(super) struct PointDrag(Option<Grip>);

/// The line that the copies follow.
pub(super) fn line_m(path: &RepeatPath) -> Vec<DVec2> {
    if !path.is_curved {
        return subdivided(&path.points_m);
    }
    let points_m = path.points_m.iter().map(|point_m| [point_m.x, 0.0, point_m.y]).collect();
    centre_line(&Path { kind: PathKind::Road, points_m, ..Path::default() })
        .into_iter()
        .map(DVec3::xz)
        .collect()
}

/// Undoes [`RepeatPath::own_places_m`] for one place.
pub(super) fn point_at(repeat: &Repeat, place_m: DVec2) -> [f64; 2] {
    let own_m = DVec2::from_angle(f64::from(repeat.turn_deg).to_radians())
        .rotate(place_m - DVec3::from(repeat.position_m).xz());
    ((own_m * 1000.0).round() / 1000.0 + 0.0).into()
}

/// The features that a repeat can follow.
pub(super) fn roads(scene: &Scene) -> impl Iterator<Item = (&Modifier, &Path)> {
    scene.features.iter().filter_map(|feature| {
        if let Shape::Path(path) = &feature.shape { Some((feature, path)) } else { None }
    })
}

/// The size of one copy: along the path, upwards, and across.
pub(super) fn size_m(repeat: &Repeat, library: &Library) -> DVec3 {
    let bounds =
        library.shown_model(&repeat.model).map(|model| own_box(&repeat.object(), model.bounds));
    bounds.map_or(DVec3::ONE, |bounds| bounds.max - bounds.min)
}

/// About how far apart such things stand.
pub(super) fn usual_spacing_m(size_m: DVec3) -> f32 {
    let spacing_m =
        if size_m.x < BUILDING_M { (size_m.y * 4.0).max(size_m.x * 3.0) } else { size_m.x * 1.7 };
    round_number(spacing_m as f32).clamp(*Repeat::SPACING_M.start(), *Repeat::SPACING_M.end())
}

/// Has it stand beside a road: buildings and fences on both sides, and lanterns on each in turn.
pub(super) fn follow(repeat: &mut Repeat, (feature, road): (&Modifier, &Path), library: &Library) {
    let size_m = size_m(repeat, library);
    let (is_spaced, is_building) = (repeat.spacing_m.is_some(), size_m.x >= BUILDING_M);
    let verge_m = if is_spaced && is_building { 3.0 } else { 0.5 };
    let offset_m = (f64::from(road.width_m) / 2.0 + verge_m + size_m.z / 2.0) as f32;
    repeat.offset_m = ((offset_m * 10.0).round() / 10.0).min(*Repeat::OFFSET_M.end());
    repeat.sides = if is_spaced && !is_building { Sides::Alternate } else { Sides::Both };
    repeat.along = Some(feature.name.clone());
}

/// `repeat` is the selected one.
pub(super) fn handles(
    repeat: &Repeat,
    ui: &Ui,
    projection: &Projection,
    view: &mut ViewContext,
    PointDrag(grip): &mut PointDrag,
) {
    let Some(path) = RepeatPath::of(repeat, view.scene).filter(|_| !repeat.hidden) else { return };
    view.viewport.work_at(path.site_deg);
    projection.line(
        ui,
        line_m(&path).into_iter().map(|place_m| view.viewport.on_ground(place_m)),
        1.5,
        ACCENT,
    );
    if repeat.along.is_some() {
        return;
    }
    let (mut dots, places_m) = (
        PointHandles { ui, projection, viewport: view.viewport, grip, colour: ACCENT },
        RepeatPath::own_places_m(repeat),
    );
    if let Some(edit) = dots.line(&places_m, &middles_m(&places_m, repeat.closed), 2) {
        let mut changed = repeat.clone();
        edit.apply(&mut changed.points_m, |place_m| point_at(repeat, place_m));
        view.actions
            .push(Action::edit(edit.label(), Edit::replace(view.selection.active(), changed)));
    }
}
