//! Normals for the corners that a file gives none.

use glam::Vec3;
use rustc_hash::FxHashMap;

use crate::Mesh;

/// Where the file says nothing of smoothing, an edge is hard if it bends by more than about 45°.
const CREASE_COSINE: f32 = 0.7;

/// Past this many faces at one point, comparing each with each would take too long.
const MAX_VALENCE: usize = 64;

/// How faces without normals are shaded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) enum Smoothing {
    /// The file does not say.
    #[default]
    Unstated,
    Off,
    Group(u32),
}

/// Fills in each normal that is zero, and notes whether the mesh had any of its own.
pub(super) fn complete_normals(mesh: &mut Mesh, smoothing_of: impl Fn(usize) -> Smoothing) {
    let corners = || mesh.triangles.iter().flat_map(|triangle| &triangle.corners);
    mesh.has_authored_normals = corners().any(|corner| corner.normal != Vec3::ZERO);
    let mut lacking: Vec<(u32, u32)> = Vec::new();
    let (mut first_at, mut places) = (FxHashMap::default(), vec![None; mesh.positions.len()]);
    for (index, corner) in (0..).zip(corners()).filter(|(_, corner)| corner.normal == Vec3::ZERO) {
        let place = places[corner.position as usize].get_or_insert_with(|| {
            // Adding zero makes -0 the same place as 0.
            let exact =
                (mesh.positions[corner.position as usize] + 0.0).to_array().map(f64::to_bits);
            *first_at.entry(exact).or_insert(corner.position)
        });
        lacking.push((*place, index));
    }
    lacking.sort_unstable();

    let mut fan = Vec::new();
    for corners in lacking.chunk_by(|a, b| a.0 == b.0) {
        let face_of = |&(_, corner): &(u32, u32)| {
            let vector_area = mesh.vector_area(&mesh.triangles[corner as usize / 3]);
            (
                smoothing_of(corner as usize / 3),
                vector_area.normalize_or_zero().as_vec3(),
                vector_area,
            )
        };
        fan.clear();
        fan.extend(corners.iter().map(face_of));
        for (&(_, corner), &(smoothing, own, _)) in corners.iter().zip(&fan) {
            let blends = |(group, normal, _): &&(Smoothing, Vec3, _)| match smoothing {
                Smoothing::Unstated => {
                    *group == smoothing && (own == Vec3::ZERO || normal.dot(own) > CREASE_COSINE)
                }
                Smoothing::Off => false,
                Smoothing::Group(_) => *group == smoothing,
            };
            let around = fan.iter().step_by(fan.len() / MAX_VALENCE + 1).filter(blends);
            let sum: glam::DVec3 = around.map(|(.., vector_area)| vector_area).sum();
            mesh.triangles[corner as usize / 3].corners[corner as usize % 3].normal =
                sum.try_normalize().map_or(own.normalize_or(Vec3::Y), |sum| sum.as_vec3());
        }
    }
}
