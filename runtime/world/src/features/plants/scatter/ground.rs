//! The ground on a lattice that all nodes share, so that its values do not depend on who asks.

use glam::{DVec2, DVec3};

use crate::space::{Node, Space};
use crate::terrain::NodePoints;
use crate::{Coverage, Generator};

/// How many cells around a node water is sought.
pub(super) const WATER_APRON: usize = 16;

pub(super) struct GroundSamples {
    /// The node that is sampled, and the quadtree level of the cells between samples.
    pub(super) node: Node,
    pub(super) level: u8,
    pub(super) places: NodePoints,
    pub(super) heights_m: Vec<f32>,
    pub(super) coverage: Vec<Coverage>,
    side: usize,
    /// Where the node's corner is, in cells, and how many of them span the node.
    corner: DVec2,
    cells: f64,
    /// What the points are multiplied by, to be in metres.
    scale_m: f64,
}

impl GroundSamples {
    /// Its cells are the nodes of `level`. It reaches `apron` of them beyond `node`.
    pub(super) fn new(generator: &Generator, node: Node, level: u8, apron: usize) -> Self {
        let (space, whole) = (generator.space(), node.ancestor(level.min(node.level)));
        let (count, (depth, [column, row])) =
            (1_usize << (level - whole.level), node.within(whole));
        let (side, share) = (count + 1 + 2 * apron, 1.0 / f64::from(1_u32 << depth));
        let places = NodePoints::across(
            space,
            whole,
            DVec2::splat(-(apron as f64) / count as f64),
            1.0 / count as f64,
            side,
        );
        let (samples, coverage) = places.ground(generator);
        let corner = DVec2::new(column as f64, row as f64) * share + apron as f64;
        Self {
            node,
            level,
            places,
            heights_m: samples.heights_m,
            coverage,
            side,
            corner,
            cells: count as f64 * share,
            scale_m: scale_m(space),
        }
    }

    /// The point before these shares of the way across the node, and how far they are towards the next.
    pub(super) fn locate(&self, shares: DVec2) -> (usize, DVec2) {
        let cells = self.corner + shares * self.cells;
        (cells.y as usize * self.side + cells.x as usize, cells - cells.floor())
    }

    /// Interpolates one value for each point.
    pub(super) fn read(&self, values: &[f32], shares: DVec2) -> f32 {
        let (at, past) = self.locate(shares);
        let along = |at: usize| values[at] + (values[at + 1] - values[at]) * past.x as f32;
        along(at) + (along(at + self.side) - along(at)) * past.y as f32
    }

    /// A cell's two sides, at height zero.
    pub(super) fn spans_m(&self, at: usize) -> [DVec3; 2] {
        [1, self.side]
            .map(|next| (self.places.points[at + next] - self.places.points[at]) * self.scale_m)
    }

    /// The way uphill, as long as the tangent of the slope.
    pub(super) fn rise(&self, shares: DVec2) -> DVec3 {
        let (at, past) = self.locate(shares);
        let [own, right, below, far] =
            [0, 1, self.side, self.side + 1].map(|next| f64::from(self.heights_m[at + next]));
        let (twist, [across, down]) = (own - right - below + far, self.spans_m(at));
        let up = down.cross(across);
        (up.cross(down) * (right - own + twist * past.y)
            + across.cross(up) * (below - own + twist * past.x))
            / up.length_squared()
    }

    /// From each point to the sea or a river, by chamfering (Borgefors 1986). It is right to 8% within the apron.
    pub(super) fn water_m(&self, sea_level_m: f32) -> Vec<f32> {
        let (count, side) = (self.heights_m.len(), self.side);
        let is_wet = |at: usize| self.heights_m[at] < sea_level_m || self.coverage[at].water > 0.0;
        let mut distances_m: Vec<f32> =
            (0..count).map(|at| if is_wet(at) { 0.0 } else { 1e9 }).collect();
        for step in 0..2 * count {
            let is_back = step >= count;
            let at = if is_back { 2 * count - 1 - step } else { step };
            for gap in [1, side - 1, side, side + 1] {
                let from = if is_back { at + gap } else { at.wrapping_sub(gap) };
                if from < count
                    && (from % side).abs_diff(at % side) < 2
                    && distances_m[from] < distances_m[at]
                {
                    let [dry_m, sunk_m] =
                        [self.heights_m[at] - sea_level_m, sea_level_m - self.heights_m[from]];
                    // The shore lies between the two.
                    let share = if sunk_m > 0.0 { dry_m / (dry_m + sunk_m) } else { 1.0 };
                    let apart_m = (self.places.points[at].distance(self.places.points[from])
                        * self.scale_m) as f32;
                    distances_m[at] = distances_m[at].min(distances_m[from] + apart_m * share);
                }
            }
        }
        distances_m
    }
}

pub(super) fn scale_m(space: &Space) -> f64 {
    if space.is_round() { space.radius_m() } else { 1.0 }
}
