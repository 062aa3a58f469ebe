//! The depths around one light.

use farfield_formats::features::occlusion::Opacity;
use farfield_formats::wire_struct;
use glam::{Quat, Vec2, Vec3, Vec3Swizzles, vec3};

use crate::features::models::{DecodedMesh, Placement};

/// Texels along a face of a shadow cube.
pub const FACE_SIDE: usize = 64;

/// Depths are found at the corners of the texels.
pub(super) const SAMPLES: usize = FACE_SIDE + 1;

/// A triangle that lies wholly within this distance of a light is a part of its bulb or its housing.
const BULB_M: f32 = 0.5;

/// Half the least and half the middle side of the box of the largest lamp post. No room is that narrow, and few walls that short.
const LAMP_POST_M: [f32; 2] = [0.4, 0.8];

/// The radius of the largest lantern.
const LANTERN_M: f32 = 0.8;

/// A light that casts shadows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ShadowedLight {
    /// In the axes of the job's meshes.
    pub position_m: [f32; 3],
    /// How far it shines.
    pub range_m: f32,
}

wire_struct!(ShadowedLight { position_m, range_m });

/// Whether a model is the lantern or the lamp post of a light at that position. It then casts no shadow from that light.
fn holds(placement: &Placement, position_m: Vec3) -> bool {
    let (offset_m, half_m) =
        (position_m - Vec3::from(placement.centre_m), Vec3::from(placement.half_size_m));
    let (least_m, most_m) = (half_m.min_element(), half_m.max_element());
    let is_slender =
        least_m <= LAMP_POST_M[0] && half_m.element_sum() - least_m - most_m <= LAMP_POST_M[1];
    let is_inside = (Quat::from_array(placement.rotation).conjugate() * offset_m)
        .abs()
        .cmple(half_m + 0.02)
        .all();
    is_slender && is_inside || (offset_m.length()..=LANTERN_M).contains(&placement.radius_m)
}

/// For each face, [`SAMPLES`]² distances along its axis.
pub(super) fn depths_around(
    &ShadowedLight { position_m, range_m }: &ShadowedLight,
    meshes: &[DecodedMesh],
) -> Vec<f32> {
    let (position_m, mut depths_m) = (Vec3::from(position_m), vec![range_m; 6 * SAMPLES * SAMPLES]);
    let casts = |placement: &Placement| {
        position_m.distance(placement.centre_m.into()) < range_m + placement.radius_m
            && !holds(placement, position_m)
    };
    for mesh in meshes {
        mesh.each_triangle(&casts, &mut |triangle| {
            let is_bulb =
                triangle.corners_m.iter().all(|corner_m| corner_m.distance(position_m) < BULB_M);
            if triangle.opacity != Opacity::Opaque || is_bulb {
                return;
            }
            for (face, depths_m) in depths_m.chunks_mut(SAMPLES * SAMPLES).enumerate() {
                rasterise(
                    triangle.corners_m.map(|corner_m| on_face(corner_m - position_m, face)),
                    depths_m,
                );
            }
        });
    }
    depths_m
}

/// An offset from a light, with Z along the axis of that face.
fn on_face(offset: Vec3, face: usize) -> Vec3 {
    let axis = face / 2;
    vec3(
        offset[(axis + 1) % 3],
        offset[(axis + 2) % 3],
        if face.is_multiple_of(2) { offset[axis] } else { -offset[axis] },
    )
}

/// Draws a triangle on the face along +Z. Homogeneous edge functions (Olano and Greer 1997) need no clipping.
fn rasterise([a, b, c]: [Vec3; 3], depths_m: &mut [f32]) {
    let (low, high) = (a.min(b).min(c), a.max(b).max(c));
    if high.z <= low.xy().max(-high.xy()).max_element().max(0.0) {
        return;
    }
    let (mut first, mut last) = (Vec2::NEG_ONE, Vec2::ONE);
    if low.z > 0.0 {
        let [a, b, c] = [a, b, c].map(|corner| corner.xy() / corner.z);
        (first, last) = (a.min(b).min(c), a.max(b).max(c));
    }
    let half_side = FACE_SIDE as f32 / 2.0;
    let [first, last] =
        [((first + 1.0) * half_side).ceil(), ((last + 1.0) * half_side).floor() + 1.0]
            .map(|corner| corner.to_array().map(|at| (at as usize).min(SAMPLES)));
    let edges = [b.cross(c), c.cross(a), a.cross(b)];
    let volume = a.dot(edges[0]);
    for row in first[1]..last[1] {
        for column in first[0]..last[0] {
            let ray = vec3(column as f32 / half_side - 1.0, row as f32 / half_side - 1.0, 1.0);
            let areas = Vec3::from(edges.map(|edge| edge.dot(ray)));
            let depth_m = volume / areas.element_sum();
            let is_inside = (areas / areas.element_sum()).min_element() >= -1e-4;
            let nearest_m = &mut depths_m[row * SAMPLES + column];
            if is_inside && depth_m > 0.0 && depth_m < *nearest_m {
                *nearest_m = depth_m;
            }
        }
    }
}

/// Whether a point at `offset` from a light is in front of those depths.
pub(super) fn is_lit(depths_m: &[f32], offset: Vec3) -> bool {
    let axis = offset.abs().max_position();
    let face = 2 * axis + usize::from(offset[axis] < 0.0);
    let turned = on_face(offset, face);
    let [column, row] = ((turned.xy() / turned.z + 1.0) * (FACE_SIDE as f32 / 2.0) + 0.5)
        .to_array()
        .map(|at| at as usize);
    turned.z < depths_m[(face * SAMPLES + row) * SAMPLES + column]
}
