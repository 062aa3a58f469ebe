//! The ground on a lattice that all nodes share, so that its values do not depend on who asks.

use glam::{DVec2, DVec3};

use crate::space::{Node, Space};
use crate::terrain::NodePoints;
use crate::{Coverage, Generator};

pub(super) struct GroundSamples {
    /// The node that is sampled, and the quadtree level of the cells between samples.
    pub(super) node: Node,
    pub(super) level: u8,
    pub(super) places: NodePoints,
    pub(super) heights_m: Vec<f32>,
    pub(super) coverage: Vec<Coverage>,
    pub(super) side: usize,
    /// Where the node's corner is, in cells, and how many of them span the node.
    corner: DVec2,
    cells: f64,
    /// What the points are multiplied by, to be in metres.
    pub(super) scale_m: f64,
}

/// A place among the samples: the index of the point before it, and how far it is towards the next along each axis.
#[derive(Clone, Copy)]
pub(super) struct Location {
    pub(super) at: usize,
    past: DVec2,
}

/// The ground at one place, as the rules of every layer ask about it.
pub(super) struct GroundPoint {
    /// How far across the node it is.
    pub(super) shares: DVec2,
    pub(super) location: Location,
    /// As in [`NodePoints::points`].
    pub(super) point: DVec3,
    pub(super) height_m: f32,
    /// The tangent of its slope.
    pub(super) steepness: f32,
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

    /// Where these shares of the way across the node lie.
    #[inline]
    pub(super) fn locate(&self, shares: DVec2) -> Location {
        let cells = self.corner + shares * self.cells;
        // They are positive, so a cast rounds down.
        let whole = cells.as_ivec2();
        Location {
            at: whole.y as usize * self.side + whole.x as usize,
            past: cells - whole.as_dvec2(),
        }
    }

    /// The ground at these shares of the way across the node, which are at `point`.
    pub(super) fn at(&self, shares: DVec2, point: DVec3) -> GroundPoint {
        let location = self.locate(shares);
        let (height_m, rise) = (self.read(&self.heights_m, location), self.rise(location));
        GroundPoint { shares, location, point, height_m, steepness: rise.length() as f32 }
    }

    /// Interpolates one value for each point.
    #[inline]
    pub(super) fn read(&self, values: &[f32], Location { at, past }: Location) -> f32 {
        let along = |at: usize| values[at] + (values[at + 1] - values[at]) * past.x as f32;
        along(at) + (along(at + self.side) - along(at)) * past.y as f32
    }

    /// A cell's two sides, at height zero.
    pub(super) fn spans_m(&self, at: usize) -> [DVec3; 2] {
        [1, self.side]
            .map(|next| (self.places.points[at + next] - self.places.points[at]) * self.scale_m)
    }

    /// The way uphill, as long as the tangent of the slope.
    pub(super) fn rise(&self, Location { at, past }: Location) -> DVec3 {
        let [own, right, below, far] =
            [0, 1, self.side, self.side + 1].map(|next| f64::from(self.heights_m[at + next]));
        let (twist, [across, down]) = (own - right - below + far, self.spans_m(at));
        let up = down.cross(across);
        (up.cross(down) * (right - own + twist * past.y)
            + across.cross(up) * (below - own + twist * past.x))
            / up.length_squared()
    }
}

pub(super) fn scale_m(space: &Space) -> f64 {
    if space.is_round() { space.radius_m() } else { 1.0 }
}
