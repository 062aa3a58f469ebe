//! The spherified cube. A planet's Y is its north pole, and its Z is at latitude and longitude zero.
//!
//! Faces that meet give the same bits for a point of their edge, and so the same heights.

use glam::{DMat3, DVec2, DVec3, Vec3Swizzles};

use super::Node;

/// The share of a cubic in the warp. With it, the largest cell has 1.4 times the area of the smallest.
pub const WARP: f64 = 0.215;

/// For each face: where its columns run, where it looks, and where its rows run.
pub const FACES: [DMat3; 6] = {
    let [x, y, z] = DVec3::AXES;
    [
        DMat3::from_cols(x, z, DVec3::NEG_Y),
        DMat3::from_cols(DVec3::NEG_Z, x, DVec3::NEG_Y),
        DMat3::from_cols(DVec3::NEG_X, DVec3::NEG_Z, DVec3::NEG_Y),
        DMat3::from_cols(z, DVec3::NEG_X, DVec3::NEG_Y),
        DMat3::from_cols(x, y, z),
        DMat3::from_cols(x, DVec3::NEG_Y, DVec3::NEG_Z),
    ]
};

/// The root that is a face.
pub fn root(face: usize) -> Node {
    Node { level: 0, x: face as i32, z: 0 }
}

/// The face that a node lies on.
pub fn face_of(node: Node) -> usize {
    node.ancestor(0).x as usize
}

/// The face that a direction meets.
pub fn face_toward(direction: DVec3) -> usize {
    let facing = |face: usize| direction.dot(FACES[face].y_axis);
    (1..6).fold(0, |best, face| if facing(face) > facing(best) { face } else { best })
}

/// From -1 to 1 across its face: the point that is these shares of the way across a node.
pub fn on_face(node: Node, shares: DVec2) -> DVec2 {
    let (depth, [column, row]) = node.within(node.ancestor(0));
    (DVec2::new(column as f64, row as f64) + shares) * (2.0 / f64::from(1_u32 << depth)) - 1.0
}

/// Spreads a face's cells towards its edges, so that they cover the sphere evenly. It keeps -1 and 1.
pub fn warp(even: DVec3) -> DVec3 {
    even + even * (even * even - 1.0) * WARP
}

/// The unit vector through a point of a face. Beyond its edges, the face's lines run straight on.
pub fn direction(face: usize, place: DVec2) -> DVec3 {
    (FACES[face] * warp(DVec3::new(place.x, 1.0, place.y))).normalize()
}

/// The unit vector through a point of a face. Beyond an edge it bends down on to the next face, and meets that face's
/// own points.
pub(crate) fn folded_direction(face: usize, place: DVec2) -> DVec3 {
    let inside = place.max(DVec2::NEG_ONE).min(DVec2::ONE);
    let sunk = 1.0 - (place - inside).abs().element_sum();
    (FACES[face] * warp(DVec3::new(inside.x, sunk, inside.y))).normalize()
}

/// Undoes [`direction`], for one that is less than a right angle from the face's middle.
pub fn place(face: usize, direction: DVec3) -> DVec2 {
    let local = FACES[face].transpose() * direction;
    let warped = local / local.y;
    let mut even = warped / (warped * warped * 0.12 + 0.88).map(f64::sqrt);
    for _ in 0..4 {
        even -= (warp(even) - warped) / (even * even * (3.0 * WARP) + (1.0 - WARP));
    }
    even.xz()
}

/// The node of `level` that a direction meets.
pub(crate) fn node_toward(direction: DVec3, level: u8) -> Node {
    let (face, count) = (face_toward(direction), 1 << level);
    let steps = (place(face, direction) + 1.0) * (f64::from(count) / 2.0);
    let [x, z] = steps.to_array().map(|steps| (steps as i32).min(count - 1));
    Node { level, x: face as i32 * count + x, z }
}

/// Two unit vectors across `up`, like X and Z across Y. They depend on nothing else.
pub fn tangents(up: DVec3) -> [DVec3; 2] {
    // No sample lies just along this.
    let across = DVec3::new(0.3141, 0.8183, -0.4813).cross(up).normalize_or(DVec3::X);
    [across, across.cross(up)]
}
