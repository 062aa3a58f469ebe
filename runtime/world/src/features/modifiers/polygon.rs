//! Areas: polygons that level the ground, and say what grows on it.

use farfield_formats::features::areas::{Planting, Polygon};
use farfield_formats::world::Area;
use glam::DVec2;

use super::{Heightfield, SamplePoints};
use crate::exact::{rotated_x, smooth_step};

/// The rectangle around its corners.
fn bounds_of(polygon: &Polygon) -> Area {
    let corners = polygon.points_m.iter().filter(|_| polygon.points_m.len() > 2);
    corners.map(|&corner| Area::around(corner.into(), 0.0)).fold(Area::default(), Area::and)
}

pub(super) fn area_of(polygon: &Polygon) -> Area {
    bounds_of(polygon).widened(polygon.level_m.map_or(0.0, |_| polygon.bank_m.into()))
}

/// How far a point lies inside the polygon with those corners, by the even-odd rule. It is negative outside.
pub fn depth_in_polygon_m(corners_m: &[[f64; 2]], point: DVec2) -> f32 {
    let (mut least_m2, mut is_inside) = (f64::MAX, false);
    let mut from = corners_m.last().copied().map_or(point, DVec2::from);
    for to in corners_m.iter().copied().map(DVec2::from) {
        let (edge, offset) = (to - from, point - from);
        let along = (offset.dot(edge) / (edge.length_squared() + 1e-9)).clamp(0.0, 1.0);
        least_m2 = least_m2.min(offset.distance_squared(edge * along));
        is_inside ^= (from.y > point.y) != (to.y > point.y)
            && (edge.perp_dot(offset) > 0.0) == (edge.y > 0.0);
        from = to;
    }
    least_m2.sqrt() as f32 * if is_inside { 1.0 } else { -1.0 }
}

pub(super) fn shape(polygon: &Polygon, points: &SamplePoints, field: &mut Heightfield) {
    let Some(level_m) = polygon.level_m else { return };
    points.visit(area_of(polygon), &mut |index, point| {
        let share =
            smooth_step(1.0 + depth_in_polygon_m(&polygon.points_m, point) / polygon.bank_m);
        field.build(index, share, level_m);
    });
}

/// Calls `each` with the index of every point that it may cover, and with how much, blurred over one step.
pub(super) fn visit_cover(
    polygon: &Polygon,
    points: &SamplePoints,
    each: &mut dyn FnMut(usize, f32),
) {
    let blur_m = points.step_m().max(0.25);
    points.visit(bounds_of(polygon).widened(blur_m), &mut |index, point| {
        each(
            index,
            smooth_step(0.5 + depth_in_polygon_m(&polygon.points_m, point) / (2.0 * blur_m as f32)),
        );
    });
}

pub(super) fn paint_density(polygon: &Polygon, points: &SamplePoints, id: u8, density: &mut [f32]) {
    let wanted = match polygon.plants {
        Planting::Add(own) | Planting::Only(own) if own == id => 1.0,
        Planting::Clear | Planting::Only(_) => -1.0,
        Planting::Keep | Planting::Add(_) => return,
    };
    visit_cover(polygon, points, &mut |index, cover| {
        density[index] += (wanted - density[index]) * cover;
    });
}

/// If the area has the layer `id` in rows at `point`, the way from there to the nearest place of a plant. `spacing_m` is
/// that along a row.
pub(super) fn way_to_row_m(
    polygon: &Polygon,
    id: u8,
    point: DVec2,
    spacing_m: f64,
) -> Option<DVec2> {
    let is_planted =
        matches!(polygon.plants, Planting::Add(own) | Planting::Only(own) if own == id);
    let rows = polygon
        .rows
        .filter(|_| is_planted && depth_in_polygon_m(&polygon.points_m, point) > 0.0)?;
    let (across, offset) = (rotated_x(rows.turn_deg), point - DVec2::from(polygon.points_m[0]));
    let way_m = |axis: DVec2, step_m: f64| {
        let steps = offset.dot(axis) / step_m;
        axis * (((steps + 0.5).floor() - steps) * step_m)
    };
    Some(way_m(across, rows.spacing_m.into()) + way_m(across.perp(), spacing_m))
}
