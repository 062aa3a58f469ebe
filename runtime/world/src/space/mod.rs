//! The quadtree that tiles and patches share, and where its nodes lie.
//!
//! A [`Node`] knows its parents and children, and its place in a flat world. On a planet, six roots
//! in a row are the faces of a [cube]. A [`Space`] tells where a node lies in either kind of world.

pub mod cube;
mod projection;

pub use projection::{Space, is_round};

use farfield_formats::wire_struct;
use farfield_formats::world::Area;
use glam::DVec3;

/// The side of a flat world's nodes of level 0.
pub(crate) const ROOT_SIZE_M: f64 = 32_768.0;

/// A square of the quadtree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Node {
    /// Each level halves the side.
    pub level: u8,
    /// Counted in nodes of this level.
    pub x: i32,
    /// Counted in nodes of this level.
    pub z: i32,
}

wire_struct!(Node { level, x, z });

impl Node {
    /// The four quarters, row by row.
    pub fn children(self) -> [Self; 4] {
        [0, 1, 2, 3].map(|i| Self {
            level: self.level + 1,
            x: self.x * 2 + (i & 1),
            z: self.z * 2 + (i >> 1),
        })
    }

    /// The node of `level`, no deeper than this one, that holds it.
    pub fn ancestor(self, level: u8) -> Self {
        let up = self.level - level;
        Self { level, x: self.x >> up, z: self.z >> up }
    }

    /// The node above, unless this is a root.
    pub fn parent(self) -> Option<Self> {
        self.level.checked_sub(1).map(|level| self.ancestor(level))
    }

    /// How many levels this lies under `ancestor`, and its column and row among the nodes there.
    pub fn within(self, ancestor: Self) -> (u8, [usize; 2]) {
        let depth = self.level - ancestor.level;
        (
            depth,
            [self.x - (ancestor.x << depth), self.z - (ancestor.z << depth)].map(|at| at as usize),
        )
    }

    /// The nodes of this level to the west, east, north and south.
    pub fn neighbours(self) -> [Self; 4] {
        [(-1, 0), (1, 0), (0, -1), (0, 1)].map(|(x, z)| Self {
            x: self.x + x,
            z: self.z + z,
            ..self
        })
    }

    /// The node of `level` that a position lies over.
    pub fn under(position_m: DVec3, level: u8) -> Self {
        let size_m = Self { level, x: 0, z: 0 }.size_m();
        Self {
            level,
            x: (position_m.x / size_m).floor() as i32,
            z: (position_m.z / size_m).floor() as i32,
        }
    }

    /// The roots that come within `reach_m` of a position, along X and along Z.
    pub(crate) fn roots_around(position_m: DVec3, reach_m: f64) -> impl Iterator<Item = Self> {
        let (first, last) =
            (Self::under(position_m - reach_m, 0), Self::under(position_m + reach_m, 0));
        (first.z..=last.z)
            .flat_map(move |z| (first.x..=last.x).map(move |x| Self { level: 0, x, z }))
    }

    /// The length of a side.
    pub fn size_m(self) -> f64 {
        ROOT_SIZE_M / f64::from(1_u32 << self.level)
    }

    /// The place at `height_m` over the point that is these shares of the way across the node.
    pub fn position_m(self, [across, down]: [f64; 2], height_m: f32) -> DVec3 {
        let size_m = self.size_m();
        DVec3::new(
            (f64::from(self.x) + across) * size_m,
            height_m.into(),
            (f64::from(self.z) + down) * size_m,
        )
    }

    /// The ground that it covers.
    pub fn area(self) -> Area {
        let [min, max] = [0.0, 1.0]
            .map(|share| self.position_m([share; 2], 0.0))
            .map(|corner| [corner.x, corner.z]);
        Area { min, max }
    }

    /// The box around this node's ground, given its lowest and highest point.
    pub fn bounds(self, [low_m, high_m]: [f32; 2]) -> Bounds {
        Bounds { min: self.position_m([0.0; 2], low_m), max: self.position_m([1.0; 2], high_m) }
    }
}

/// A box along the axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    /// The lowest corner.
    pub min: DVec3,
    /// The highest corner.
    pub max: DVec3,
}

impl Default for Bounds {
    fn default() -> Self {
        Self::EMPTY
    }
}

impl Bounds {
    /// It holds nothing.
    pub const EMPTY: Self = Self { min: DVec3::MAX, max: DVec3::MIN };

    /// It holds one point.
    pub fn at(point: DVec3) -> Self {
        Self { min: point, max: point }
    }

    /// The least that holds both.
    pub fn and(&self, other: &Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    /// The middle.
    pub fn centre(&self) -> DVec3 {
        (self.min + self.max) / 2.0
    }

    /// The bits of a corner's index say along which of X, Y and Z it lies at `max`.
    pub fn corners(&self) -> [DVec3; 8] {
        std::array::from_fn(|bits| {
            DVec3::select(
                glam::BVec3::from([1, 2, 4].map(|bit| bits & bit > 0)),
                self.max,
                self.min,
            )
        })
    }

    /// The ends of each of its twelve edges.
    pub fn edges(&self) -> impl Iterator<Item = [DVec3; 2]> + use<> {
        let (corners, pairs) =
            (self.corners(), (0..8).flat_map(|from| [1, 2, 4].map(|bit| [from, from | bit])));
        pairs.filter(|[from, to]| from != to).map(move |ends| ends.map(|end| corners[end]))
    }

    /// Larger by this much on every side.
    pub fn widened(&self, margin: f64) -> Self {
        Self { min: self.min - margin, max: self.max + margin }
    }

    /// Around all that it passes when it moves by `way`.
    pub fn swept(&self, way: DVec3) -> Self {
        Self { min: self.min + way.min(DVec3::ZERO), max: self.max + way.max(DVec3::ZERO) }
    }

    /// From a position to the nearest point of the box; zero inside it.
    pub fn distance_to(&self, position: DVec3) -> f64 {
        position.distance(position.max(self.min).min(self.max))
    }

    /// From a position to the furthest corner of the box, leaving out their heights.
    pub fn furthest_on_level(&self, position: DVec3) -> f64 {
        (self.min - position).abs().max((self.max - position).abs()).with_y(0.0).length()
    }
}

/// A half-line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ray {
    /// Where it starts.
    pub origin: DVec3,
    /// Of unit length.
    pub direction: DVec3,
}

impl Ray {
    /// The point at `distance` along the ray.
    pub fn at(&self, distance: f64) -> DVec3 {
        self.origin + self.direction * distance
    }

    /// How far along the ray it enters the box: zero if it starts inside.
    pub fn enters(&self, bounds: &Bounds) -> Option<f64> {
        let (mut entry, mut exit) = (0.0_f64, f64::INFINITY);
        for axis in 0..3 {
            // A ray along a face gives NaN, which `max` and `min` pass over: it counts as inside.
            let [a, b] = [bounds.min, bounds.max]
                .map(|end| (end[axis] - self.origin[axis]) / self.direction[axis]);
            let (near, far) = if self.direction[axis].is_sign_negative() { (b, a) } else { (a, b) };
            (entry, exit) = (entry.max(near), exit.min(far));
        }
        (entry <= exit + 1e-6).then_some(entry)
    }

    /// How far along the ray it meets the triangle, from either side (Möller and Trumbore 1997).
    pub fn meets(&self, [a, b, c]: [DVec3; 3]) -> Option<f64> {
        // Without it, rounding lets rays through the edge between two triangles.
        const SLACK: f64 = 1e-9;
        let (ab, ac, from_a) = (b - a, c - a, self.origin - a);
        let (p, q) = (self.direction.cross(ac), from_a.cross(ab));
        let [u, v, distance] =
            [from_a.dot(p), self.direction.dot(q), ac.dot(q)].map(|part| part / ab.dot(p));
        (u >= -SLACK && v >= -SLACK && u + v <= 1.0 + SLACK && distance >= 0.0).then_some(distance)
    }
}
