//! How far each place of a node is from the sea or a river.

use glam::DVec2;

use super::ground::GroundSamples;
use crate::Generator;
use crate::space::Node;

/// How many cells around a node water is sought.
pub(super) const WATER_APRON: usize = 16;

/// The distance of a place that has no water within the apron.
const FAR_M: f32 = 1e9;

/// A distance field, made by chamfering (Borgefors 1986). It is right to 8% within the apron.
pub(super) struct WaterDistance {
    pub(super) samples: GroundSamples,
    distances_m: Vec<f32>,
}

impl WaterDistance {
    /// Its cells are the nodes of `level`.
    pub(super) fn new(generator: &Generator, node: Node, level: u8, sea_level_m: f32) -> Self {
        let samples = GroundSamples::new(generator, node, level, WATER_APRON);
        let GroundSamples { heights_m, coverage, places, side, scale_m, .. } = &samples;
        let is_wet = |at: usize| heights_m[at] < sea_level_m || coverage[at].water > 0.0;
        let mut distances_m: Vec<f32> =
            (0..heights_m.len()).map(|at| if is_wet(at) { 0.0 } else { FAR_M }).collect();
        let mut relax = |at: usize, from: usize| {
            if distances_m[from] < distances_m[at] {
                let [dry_m, sunk_m] = [heights_m[at] - sea_level_m, sea_level_m - heights_m[from]];
                // The shore lies between the two.
                let share = if sunk_m > 0.0 { dry_m / (dry_m + sunk_m) } else { 1.0 };
                let apart_m = (places.points[at].distance(places.points[from]) * scale_m) as f32;
                let through_m = distances_m[from] + apart_m * share;
                if through_m < distances_m[at] {
                    distances_m[at] = through_m;
                }
            }
        };
        // One pass from the first corner, and the same pass turned half round.
        for is_back in [false, true] {
            let index = |column: usize, row: usize| match is_back {
                false => row * side + column,
                true => side * side - 1 - (row * side + column),
            };
            for row in 0..*side {
                for column in 0..*side {
                    let (left, above) = (column.wrapping_sub(1), row.wrapping_sub(1));
                    for [x, z] in [[left, row], [column + 1, above], [column, above], [left, above]]
                    {
                        if x < *side && z < *side {
                            relax(index(column, row), index(x, z));
                        }
                    }
                }
            }
        }
        Self { samples, distances_m }
    }

    /// At these shares of the way across the node.
    #[inline]
    pub(super) fn at(&self, shares: DVec2) -> f32 {
        self.samples.read(&self.distances_m, self.samples.locate(shares))
    }
}
