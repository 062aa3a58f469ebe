//! The hollow that is dug for a lake with an outline.

use farfield_formats::document::Lake;
use farfield_formats::features::areas::Polygon;
use farfield_formats::features::modifiers::Path;
use glam::DVec2;

/// The rim stands this far over the water.
const RIM_M: f32 = 0.8;

/// A shore has no corners, so each is cut off twice (Chaikin 1974), as far as an area has room for the new ones.
fn rounded(mut corners_m: Vec<DVec2>) -> Vec<DVec2> {
    for _ in 0..2 {
        if 2 * corners_m.len() <= Path::MOST_POINTS {
            let sides = corners_m.iter().zip(corners_m.iter().cycle().skip(1));
            corners_m = sides
                .flat_map(|(from, &to)| [0.25, 0.75].map(|share| from.lerp(to, share)))
                .collect();
        }
    }
    corners_m
}

/// The areas that dig a lake's hollow, in order: a level shelf for its rim, and then its bed.
pub(super) fn areas_of(lake: &Lake) -> Vec<Polygon> {
    let (corners_m, Some(level_m)) =
        (rounded(lake.outline_m.iter().copied().map(DVec2::from).collect()), lake.level_m)
    else {
        return Vec::new();
    };
    let count = corners_m.len();
    let doubled_m2: f64 = (0..count)
        .map(|at| {
            (corners_m[at] - corners_m[0]).perp_dot(corners_m[(at + 1) % count] - corners_m[0])
        })
        .sum();
    if doubled_m2.abs() < 1.0 {
        return Vec::new();
    }
    let perimeter_m: f64 =
        (0..count).map(|at| corners_m[at].distance(corners_m[(at + 1) % count])).sum();
    // Twice the area over the perimeter is the radius of a disc, and the width of a long strip.
    let radius_m = doubled_m2.abs() / perimeter_m;
    let shore_m = (0.4 * radius_m).clamp(1.0, 30.0);
    let moved = |out_m: f64| {
        let corner = |at: usize| {
            let along = corners_m[(at + 1) % count] - corners_m[(at + count - 1) % count];
            let corner_m =
                corners_m[at] - along.normalize_or_zero().perp() * doubled_m2.signum() * out_m;
            ((corner_m * 16.0).round() / 16.0).into()
        };
        (0..count).map(corner).collect()
    };
    let area = |out_m: f64, level_m: f32, bank_m: f64| Polygon {
        points_m: moved(out_m),
        level_m: Some(level_m),
        bank_m: bank_m.ceil() as f32,
        ..Polygon::default()
    };
    let depth_m = (0.25 * shore_m as f32).max(0.8);
    vec![
        area(0.35 * shore_m, level_m + RIM_M, (0.9 * radius_m).clamp(6.0, 150.0)),
        area(-0.7 * shore_m, level_m - depth_m, shore_m),
    ]
}
