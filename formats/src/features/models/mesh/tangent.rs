//! How the texture lies on the surface at each vertex. It is worked out, and never sent.

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3};

use super::level::{pack_direction, unpack_direction};

/// The directions in which U and V grow, along the surface.
///
/// They are gradients, not the usual tangent and bitangent, so a ray is followed rightly through a
/// texture that is mirrored, stretched or sheared.
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct Tangents {
    /// Each over the length of the steeper one.
    packed: [f32; 2],
    /// That length: units of texture for each unit of the model.
    steepest: f32,
}

impl Tangents {
    /// From the gradients of U and V.
    pub fn new([u, v]: [Vec3; 2]) -> Self {
        let steepest = u.length().max(v.length());
        Self {
            packed: [u, v]
                .map(|gradient| pack_direction(gradient / steepest.max(f32::MIN_POSITIVE))),
            steepest,
        }
    }

    /// The gradients of U and V, to within a percent. Both are zero where the texture covers nothing.
    pub fn gradients(&self) -> [Vec3; 2] {
        self.packed.map(|packed| unpack_direction(packed) * self.steepest)
    }
}

/// The gradients of some triangles, summed by their area.
#[derive(Clone, Copy, Default)]
pub(super) struct GradientSum {
    gradients: [Vec3; 2],
    area: f32,
    /// Negative where the texture is mirrored.
    uv_area: f32,
}

impl GradientSum {
    /// A triangle, by the two edges that leave one of its corners.
    pub(super) fn of([first, second]: [Vec3; 2], [first_uv, second_uv]: [Vec2; 2]) -> Self {
        let (across, uv_area) = (first.cross(second), first_uv.perp_dot(second_uv));
        if uv_area == 0.0 {
            return Self::default();
        }
        let normal = across.normalize_or_zero();
        let gradient =
            |axis: usize| normal.cross(first * second_uv[axis] - second * first_uv[axis]);
        Self { gradients: [gradient(0), gradient(1)], area: across.length(), uv_area }
    }

    /// Mirrored triangles would cancel the others, so they need a vertex of their own.
    pub(super) fn agrees_with(&self, other: &Self) -> bool {
        self.uv_area * other.uv_area.signum() >= 0.0 || other.uv_area == 0.0
    }

    pub(super) fn add(&mut self, other: &Self) {
        self.gradients = [0, 1].map(|axis| self.gradients[axis] + other.gradients[axis]);
        self.area += other.area;
        self.uv_area += other.uv_area;
    }

    /// The shader makes them orthogonal to the normal, which it has for each pixel.
    pub(super) fn mean(&self) -> Tangents {
        Tangents::new(self.gradients.map(|sum| sum / self.area.max(f32::MIN_POSITIVE)))
    }
}
