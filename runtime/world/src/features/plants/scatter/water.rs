//! How far each place of a node is from the sea, a lake or a river.

use glam::DVec2;

use super::ground::GroundSamples;
use super::level_under;
use crate::Generator;
use crate::space::Node;
use crate::tile::TexelGround;

/// The most cells around a node in which water is sought.
const APRON: usize = 16;

/// On a planet, a way can cross so many times the cells that their mean size gives.
const MARGIN: f32 = 2.6;

/// The distance of a place that has no water within the apron.
const FAR_M: f32 = 1e9;

/// The distance fields of one node, which its scatter layers share.
pub(super) struct WaterFields<'a> {
    /// No field has finer cells than the nodes of this level.
    finest_level: u8,
    known: Option<&'a TexelGround>,
    pub(super) fields: Vec<WaterDistance>,
}

impl<'a> WaterFields<'a> {
    pub(super) fn new(finest_level: u8, known: Option<&'a TexelGround>) -> Self {
        Self { finest_level, known, fields: Vec::new() }
    }

    /// The index of a field that is right as far as `reach_m` from water. It is made if there is none.
    pub(super) fn reaching(
        &mut self,
        generator: &Generator,
        node: Node,
        reach_m: f32,
        sea_level_m: f32,
    ) -> usize {
        let (space, sought_m) = (generator.space(), reach_m * MARGIN);
        let level = self.finest_level.min(level_under(space, (sought_m / APRON as f32).max(1.0)));
        let apron =
            APRON.min((sought_m / space.size_m(Node { level, ..node }) as f32) as usize + 3);
        let suits = |field: &WaterDistance| field.samples.level == level && field.apron >= apron;
        self.fields.iter().position(suits).unwrap_or_else(|| {
            let samples = GroundSamples::new(generator, node, level, apron, self.known);
            self.fields.push(WaterDistance::new(samples, apron, sea_level_m));
            self.fields.len() - 1
        })
    }
}

/// A distance field, made by chamfering (Borgefors 1986). It is right to 8% within the apron.
pub(super) struct WaterDistance {
    samples: GroundSamples,
    apron: usize,
    distances_m: Vec<f32>,
}

impl WaterDistance {
    fn new(samples: GroundSamples, apron: usize, sea_level_m: f32) -> Self {
        let GroundSamples { heights_m, coverage, places, side, scale_m, .. } = &samples;
        let is_wet = |at: usize| {
            heights_m[at] < sea_level_m || coverage[at].water + coverage[at].flooded > 0.0
        };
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
        Self { samples, apron, distances_m }
    }

    /// At these shares of the way across the node.
    #[inline]
    pub(super) fn at(&self, shares: DVec2) -> f32 {
        self.samples.read(&self.distances_m, self.samples.locate(shares))
    }
}
