//! Pointed arches in the XY plane, and the moulded stones that line them.

use glam::{Vec2, Vec3, vec2};

use crate::material::{Finish, Material};
use crate::mesh::{Mesh, fractions};
use crate::noise::scatter;

pub(crate) const DRESSED: Finish = Material::Stone.tinted(0xe8_e6e4);

/// Half the section of a lining, as depth into the wall and distance from its middle. It is deep
/// enough to hide the steps in the masonry behind it.
const MOULDING: [(f32, f32); 4] = [(0.0, 0.16), (0.17, 0.36), (0.24, 0.58), (0.68, 0.58)];

/// The radius of an arch's sides, in half spans. 1 is round, and 2 is equilateral.
const POINTEDNESS: f32 = 1.7;

#[derive(Clone, Copy)]
pub(crate) struct Arch {
    pub(crate) middle_m: f32,
    pub(crate) half_span_m: f32,
    pub(crate) sill_m: f32,
    /// The height where the jambs begin to curve.
    pub(crate) spring_m: f32,
}

impl Arch {
    /// Whether the masonry must leave this point to the opening and its lining.
    pub(crate) fn clears(self, along_m: f32, y: f32) -> bool {
        let radius_m = self.half_span_m * POINTEDNESS;
        let across_m = (along_m - self.middle_m).abs() + radius_m - self.half_span_m;
        y > self.sill_m && across_m.hypot((y - self.spring_m).max(0.0)) < radius_m + 0.4
    }

    /// A point `depth_m` into the wall from one `side`, ±1. `t` is -1 at the sill, 0 at the
    /// spring and 1 at the apex.
    pub(crate) fn point(self, side: f32, t: f32, depth_m: f32) -> Vec2 {
        let offset_m = self.half_span_m * (POINTEDNESS - 1.0);
        let radius_m = self.half_span_m * POINTEDNESS + depth_m;
        let curve = Vec2::from_angle(t.max(0.0) * (offset_m / radius_m).acos()) * radius_m;
        let drop_m = t.min(0.0) * (self.spring_m - self.sill_m);
        vec2(self.middle_m + side * (curve.x - offset_m), self.spring_m + curve.y + drop_m)
    }

    /// Lines the arch with the stones whose middles `remain`.
    pub(crate) fn line(self, mesh: &mut Mesh, remain: impl Fn(Vec2) -> bool) {
        let jambs = ((self.spring_m - self.sill_m) / 0.85).ceil() as usize;
        let joints: Vec<_> = (0..jambs)
            .map(|joint| joint as f32 / jambs as f32 - 1.0)
            .chain(fractions((self.half_span_m * 2.2) as usize + 2))
            .collect();
        for side in [-1.0, 1.0] {
            for ends in joints.windows(2) {
                let middle = self.point(side, ends[0].midpoint(ends[1]), 0.0);
                if !remain(middle) {
                    break;
                }
                let key = middle.extend(0.0);
                let ring = |t: f32| {
                    let back = MOULDING.into_iter().rev().map(|(depth_m, z)| (depth_m, -z));
                    let point = |(depth_m, z): (f32, f32)| {
                        let exact = self.point(side, t, depth_m * (1.0 + 0.14 * scatter(key).x));
                        let exact = exact.extend(z * side);
                        exact + (scatter(key) + scatter(exact + key)) * Vec3::splat(0.02)
                    };
                    MOULDING.into_iter().chain(back).map(point).collect()
                };
                let joint = (ends[1] - ends[0]) * 0.02;
                mesh.solid(DRESSED.varied(key).flat(), &[ring(ends[0] + joint), ring(ends[1])]);
            }
        }
    }
}
