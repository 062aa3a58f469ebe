//! How the whole mesh is shaded, in terms that still hold once its faces have changed.

use glam::Vec3;

use super::History;

/// Normals within about 2° are the same.
const SAME_COSINE: f32 = 0.9994;

/// A normal over about 45° from that of its faces was bent on purpose, as on leaves.
const BENT_COSINE: f32 = 0.7;

pub(super) struct Creases {
    is_on_one: Vec<bool>,
    /// Where a crease was, faces meet in a hard edge if their normals' cosine is under this.
    pub(super) cosine: f32,
    /// For each vertex. Empty if there are none.
    bent_normals: Vec<Option<Vec3>>,
}

impl Creases {
    pub(super) fn of(history: &History) -> Self {
        let count = history.positions.len();
        let (mut is_on_one, mut first_normals) = (vec![false; count], vec![None; count]);
        let (mut cosines, mut of_faces) = (Vec::new(), vec![Vec3::ZERO; count]);
        for (face, normals) in history.faces.iter().zip(&history.normals) {
            let [a, b, c] =
                face.vertices.map(|vertex| history.positions[vertex as usize].as_vec3());
            for (vertex, &normal) in
                face.vertices.map(|vertex| vertex as usize).into_iter().zip(normals)
            {
                of_faces[vertex] += (b - a).cross(c - a);
                let first = *first_normals[vertex].get_or_insert(normal);
                if Self::differ(first, normal) {
                    is_on_one[vertex] = true;
                    cosines.push(first.dot(normal));
                }
            }
        }
        // Nine in ten of the whole mesh's hard edges bend by more.
        let tenth = cosines.len() / 10;
        let cosine = match cosines.is_empty() {
            true => 0.0,
            false => *cosines.select_nth_unstable_by(tenth, |a, b| b.total_cmp(a)).1,
        };

        let mut bent_normals = first_normals;
        for (vertex, normal) in bent_normals.iter_mut().enumerate() {
            let of_faces = of_faces[vertex].normalize_or_zero();
            normal.take_if(|normal| is_on_one[vertex] || normal.dot(of_faces) > BENT_COSINE);
        }
        if bent_normals.iter().all(Option::is_none) {
            bent_normals.clear();
        }
        Self { is_on_one, cosine: cosine.clamp(0.75, 0.99), bent_normals }
    }

    pub(super) fn differ(a: Vec3, b: Vec3) -> bool {
        a.dot(b) < SAME_COSINE
    }

    pub(super) fn is_on_one(&self, vertex: u32) -> bool {
        self.is_on_one[vertex as usize]
    }

    pub(super) fn has_bent(&self) -> bool {
        !self.bent_normals.is_empty()
    }

    pub(super) fn bent_normal(&self, vertex: u32) -> Option<Vec3> {
        *self.bent_normals.get(vertex as usize)?
    }
}
