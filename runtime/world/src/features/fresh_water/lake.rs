//! Reading a lake's mask.

use farfield_formats::features::fresh_water::LakeMask;
use farfield_formats::world::Area;
use glam::{DVec2, Vec2};

/// The ground under a mask whose places count from `origin_m`.
pub fn lake_area(origin_m: [f64; 2], lake: &LakeMask) -> Area {
    let min = DVec2::from(origin_m) + Vec2::from(lake.corner_m).as_dvec2();
    let points =
        DVec2::new(lake.columns.into(), lake.points.len() as f64 / f64::from(lake.columns));
    Area { min: min.into(), max: (min + (points - 1.0) * f64::from(lake.step_m)).into() }
}

/// The mask between its points: 0 outside, 1 on the rim, and 2 well inside. `at_m` counts from the origin of its waters.
pub fn lake_field(lake: &LakeMask, at_m: Vec2) -> f32 {
    let (cells, columns) =
        ((at_m - Vec2::from(lake.corner_m)) / lake.step_m, lake.columns as usize);
    let [column, row] = [cells.x as usize, cells.y as usize];
    if cells.min_element() < 0.0 || column >= columns - 1 || row >= lake.points.len() / columns {
        return 0.0;
    }
    let at = |index: usize| f32::from(lake.points.get(index).copied().unwrap_or(0));
    let along = |first: usize| at(first) + (at(first + 1) - at(first)) * (cells.x - column as f32);
    let (near, far) = (along(row * columns + column), along((row + 1) * columns + column));
    near + (far - near) * (cells.y - row as f32)
}
