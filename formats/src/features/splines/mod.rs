//! Roads, rivers, ridges and lines: the [modifiers](super::modifiers) that follow a spline. They are in that feature's section.

use glam::{DVec3, Vec3Swizzles};

use super::modifiers::Shape;
use crate::stream::Manifest;

pub(super) const TITLE: &str = "Roads, rivers and ridges";

pub(super) fn is_used(world: &Manifest) -> bool {
    world.modifiers.iter().any(|modifier| matches!(modifier.shape, Shape::Path(_)))
}

/// Straight pieces between two of a path's points.
const PIECES: usize = 12;

/// Places along the curve through some points, from the first to the last. There are none for fewer than two points.
pub fn curve_through(points_m: &[[f64; 3]]) -> Vec<DVec3> {
    let point = |index: usize| DVec3::from(points_m[index.min(points_m.len() - 1)]);
    let mut line = Vec::with_capacity(points_m.len() * PIECES);
    for index in 1..points_m.len() {
        let [before, from, to, after] =
            [point(index.saturating_sub(2)), point(index - 1), point(index), point(index + 1)];
        // Catmull-Rom, with each tangent cut to its span, so that a short span makes no loop.
        let length = |a: DVec3, b: DVec3| a.xz().distance(b.xz()) + 0.001;
        let tangent = |a, b, c| (c - a) * (length(from, to) / (length(a, b) + length(b, c)));
        let (leaving, arriving) = (tangent(before, from, to), tangent(from, to, after));
        line.extend((usize::from(index > 1)..=PIECES).map(|piece| {
            let (t, rest) = (piece as f64 / PIECES as f64, 1.0 - piece as f64 / PIECES as f64);
            from + (to - from) * (t * t * (3.0 - 2.0 * t))
                + (leaving * rest - arriving * t) * (t * rest)
        }));
    }
    line
}
