//! The ground on a lattice that all nodes share, so that its values do not depend on who asks.

use glam::{DVec2, DVec3, Vec2};

use crate::space::{Node, Space, is_round};
use crate::terrain::NodePoints;
use crate::tile::{LIGHT_SIDE, TexelGround};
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
    is_round: bool,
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
    /// Its cells are the nodes of `level`. It reaches `apron` of them beyond `node`. What `known` has of the same node
    /// is not sampled again.
    pub(super) fn new(
        generator: &Generator,
        node: Node,
        level: u8,
        apron: usize,
        known: Option<&TexelGround>,
    ) -> Self {
        let (space, whole) = (generator.space(), node.ancestor(level.min(node.level)));
        let (count, (depth, [column, row])) =
            (1_usize << (level - whole.level), node.within(whole));
        let (side, share) = (count + 1 + 2 * apron, 1.0 / f64::from(1_u32 << depth));
        let points = |[left, top]: [usize; 2], size| {
            let first = (DVec2::new(left as f64, top as f64) - apron as f64) / count as f64;
            NodePoints::across(space, whole, first, 1.0 / count as f64, size)
        };
        let (mut heights_m, mut coverage) =
            (vec![0.0; side * side], vec![Coverage::default(); side * side]);
        let mut sample = |[left, top]: [usize; 2], size @ [columns, _]: [usize; 2]| {
            let part = points([left, top], size);
            let (own_m, covers) = part.ground(generator, part.step_m());
            for (index, ground) in own_m.into_iter().zip(covers).enumerate() {
                let at = (top + index / columns) * side + left + index % columns;
                (heights_m[at], coverage[at]) = ground;
            }
        };
        if let Some(known) = known.filter(|_| whole == node) {
            for beside in [0, side - apron] {
                sample([0, beside], [side, apron]);
                sample([beside, apron], [apron, count + 1]);
            }
            let stride = (LIGHT_SIDE - 1) / count;
            for row in 0..=count {
                for column in 0..=count {
                    let (at, texel) = (
                        (row + apron) * side + column + apron,
                        (row * LIGHT_SIDE + column) * stride,
                    );
                    (heights_m[at], coverage[at]) = (known.heights_m[texel], known.coverage[texel]);
                }
            }
        } else {
            sample([0; 2], [side; 2]);
        }
        let places = points([0; 2], [side; 2]);
        let corner = DVec2::new(column as f64, row as f64) * share + apron as f64;
        Self {
            node,
            level,
            places,
            heights_m,
            coverage,
            side,
            corner,
            cells: count as f64 * share,
            scale_m: scale_m(space),
            is_round: space.is_round(),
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

    /// The ground at one of the samples themselves, which is these shares of the way across the node.
    #[inline]
    pub(super) fn at_sample(&self, shares: DVec2) -> GroundPoint {
        let location @ Location { at, .. } = self.locate(shares);
        let (point, height_m) = (self.places.points[at], self.heights_m[at]);
        let steepness = if is_round(self.is_round) {
            self.rise(location).length() as f32
        } else {
            let [east_m, south_m] = [self.heights_m[at + 1], self.heights_m[at + self.side]];
            Vec2::new(east_m - height_m, south_m - height_m).length() / self.places.step_m() as f32
        };
        GroundPoint { shares, location, point, height_m, steepness }
    }

    /// Interpolates one value for each point.
    #[inline]
    pub(super) fn read(&self, values: &[f32], Location { at, past }: Location) -> f32 {
        let along = |at: usize| values[at] + (values[at + 1] - values[at]) * past.x as f32;
        along(at) + (along(at + self.side) - along(at)) * past.y as f32
    }

    /// A cell's two sides, at height zero.
    pub(super) fn spans_m(&self, at: usize) -> [DVec3; 2] {
        let span_m =
            |next: usize| (self.places.points[at + next] - self.places.points[at]) * self.scale_m;
        [span_m(1), span_m(self.side)]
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
