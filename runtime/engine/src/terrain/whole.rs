//! A planet as one fixed mesh. Each face of the cube draws the triangles that reach it, with its root's
//! maps, so a face's part is a patch like any other.

use farfield_world::features::planets::Globe;
use farfield_world::space::cube;
use farfield_world::tile::{CELLS, Heights};
use glam::{DVec2, DVec3};

use super::patch::Vertex;

/// A vertex that faces a face less than this is in none of its triangles.
const LEAST_FACING: f64 = 0.2;

/// The shares of the way across a face.
fn shares(face: usize, vertex: DVec3) -> Option<DVec2> {
    (vertex.dot(cube::FACES[face].y_axis) > LEAST_FACING)
        .then(|| (cube::place(face, vertex) + 1.0) / 2.0)
}

/// Every face has them all, and takes their heights from the same root.
pub(super) fn vertices(globe: &Globe, face: usize, roots: &[&Heights]) -> Vec<Vertex> {
    let vertex = |&up: &DVec3| {
        let own = cube::face_toward(up);
        let sample = shares(own, up).unwrap_or_default() * CELLS as f64 + 0.5;
        let (height_m, place) = (
            roots[own].at(sample.x as usize, sample.y as usize),
            shares(face, up).unwrap_or_default(),
        );
        [place.x as f32, place.y as f32, height_m, height_m]
    };
    globe.vertices.iter().map(vertex).collect()
}

pub(crate) fn indices(globe: &Globe, face: usize) -> Vec<u16> {
    let places: Vec<_> = globe.vertices.iter().map(|&up| shares(face, up)).collect();
    let mut indices = Vec::new();
    for triangle in &globe.triangles {
        if let [Some(a), Some(b), Some(c)] = triangle.map(|index| places[index])
            && a.max(b).max(c).min_element() > 1e-6
            && a.min(b).min(c).max_element() < 1.0 - 1e-6
        {
            indices.extend(triangle.map(|index| index as u16));
        }
    }
    indices
}
