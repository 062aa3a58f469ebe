//! The lakes that a basin's rivers fill.

use farfield_formats::features::fresh_water::LakeMask;
use glam::{DVec2, vec2};

use super::courses::CoursePoint;
use super::flow::{FlowGraph, node_at};
use super::{RESOLUTION_M, Window};
use crate::Grid;
use crate::features::fresh_water::{Hollow, lake_area};

/// Points along the side of the grid on which a lake is sought. It may cover a quarter of them.
const SIDE: usize = 41;

/// A lake stands this far under its brim.
const FREEBOARD_M: f32 = 0.3;

pub(super) struct Lake {
    pub(super) mask: LakeMask,
    /// The height of the river's bed at its deepest.
    pub(super) floor_m: f32,
    /// Whether its river ends in it.
    pub(super) is_terminal: bool,
}

impl Lake {
    /// The lake in the hollow at `pit`. `None` if that holds no water, or if the lake would meet one of the `others`.
    pub(super) fn fill(
        pit: &CoursePoint,
        is_terminal: bool,
        others: &[Self],
        graph: &FlowGraph,
        window: &Window,
    ) -> Option<Self> {
        let size = window.job.drainage.lake_size;
        // A lake with no way out is as large as it takes to evaporate its river.
        let size = if is_terminal { 0.5 + 1.5 * size } else { size };
        let step_m = size * 11.0 * (pit.half_width_m / window.job.drainage.river_size).sqrt() + 2.0;
        let corner_m = pit.at_m - step_m * (SIDE / 2) as f32;
        let origin_m = (DVec2::from(window.origin_m) + corner_m.as_dvec2()).into();
        let grid = Grid { origin_m, step_m: step_m.into(), count: [SIDE; 2] };
        let heights_m = window.ground.sample_down_to(&grid, RESOLUTION_M).heights_m;
        // Other basins know nothing of this lake, so it keeps off their ground.
        let is_barred = |index: usize| {
            let at_m = corner_m + vec2((index % SIDE) as f32, (index / SIDE) as f32) * step_m;
            let node = &graph.nodes[node_at(at_m)];
            !node.is_owned || node.is_flooded || heights_m[index] < window.job.sea_level_m
        };
        let wanted_m = if is_terminal { f32::MAX } else { f32::MIN };
        let hollow = Hollow::flood(grid, &heights_m, SIDE * SIDE / 4, wanted_m, &is_barred);
        let mask = hollow.mask(hollow.brim_m - FREEBOARD_M, window.origin_m)?;
        let area = lake_area(window.origin_m, &mask);
        let is_apart =
            others.iter().all(|other| !lake_area(window.origin_m, &other.mask).meets(&area));
        is_apart.then_some(Self { mask, floor_m: pit.ground_m, is_terminal })
    }
}
