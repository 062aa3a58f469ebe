//! A planet as one fixed mesh. Each face of the cube draws the triangles that reach it, with its root's
//! maps, so a face's part is a patch like any other.

use farfield_formats::features::planets::Tessellation;
use farfield_shaders::Flags;
use farfield_world::features::planets::Globe;
use farfield_world::space::{Node, cube};
use farfield_world::tile::{CELLS, Heights};
use glam::{DVec2, DVec3};

use crate::gpu::{Gpu, GpuError, Indices, Vertices};
use crate::terrain::patch::Vertex;
use crate::terrain::{PatchGeometry, PatchMesh, Stride, Terrain};

/// A vertex that faces a face less than this is in none of its triangles.
const LEAST_FACING: f64 = 0.2;

pub(super) struct FixedMesh {
    tessellation: Tessellation,
    /// The terrain's edition that it is of.
    edition: u32,
    /// None until all six roots are ready.
    faces: Vec<(Vertices, Indices)>,
}

impl FixedMesh {
    /// Gives the terrain an unbuilt mesh if its own is out of date, or takes that away if it should have chunks.
    pub(super) fn follow(tessellation: Tessellation, terrain: &mut Terrain) {
        let edition = terrain.edition;
        let is_current = |mesh: &Self| mesh.tessellation == tessellation && mesh.edition == edition;
        if !terrain.geometry_as().is_some_and(is_current) {
            terrain.set_geometry(tessellation.halvings().map(|_| Self {
                tessellation,
                edition,
                faces: Vec::new(),
            }));
        }
    }

    pub(super) fn build_if_ready(gpu: &Gpu, terrain: &mut Terrain) -> Result<(), GpuError> {
        let edition = terrain.edition;
        let is_due = |mesh: &&Self| mesh.faces.is_empty() || mesh.edition != edition;
        let Some(&Self { tessellation, .. }) = terrain.geometry_as().filter(is_due) else {
            return Ok(());
        };
        let roots: Vec<_> = (0..6)
            .filter_map(|face| Some(&terrain.shown().resident(cube::root(face))?.heights))
            .collect();
        let mut faces = Vec::new();
        if roots.len() == 6
            && let Some(globe) = Globe::of(tessellation)
        {
            for face in 0..6 {
                let vertices = Vertices::new(gpu, vertices(&globe, face, &roots).as_flattened())?;
                faces.push((vertices, Indices::new(gpu, &indices(&globe, face))?));
            }
        }
        terrain.set_geometry(Some(Self { tessellation, edition, faces }));
        Ok(())
    }
}

impl PatchGeometry for FixedMesh {
    fn mesh(&self, node: Node) -> Option<PatchMesh<'_>> {
        let (vertices, indices) = self.faces.get(node.x as usize)?;
        Some(PatchMesh { vertices, indices, has_skirts: false, stride: Stride::Full })
    }

    fn flags(&self) -> Flags {
        Flags::FIXED_MESH
    }

    fn is_roots_only(&self) -> bool {
        true
    }

    fn bytes(&self) -> usize {
        self.faces.iter().map(|(vertices, indices)| vertices.bytes + indices.bytes).sum()
    }
}

/// The shares of the way across a face.
fn shares(face: usize, vertex: DVec3) -> Option<DVec2> {
    (vertex.dot(cube::FACES[face].y_axis) > LEAST_FACING)
        .then(|| (cube::place(face, vertex) + 1.0) / 2.0)
}

/// Every face has all of the vertices, and takes each height from the same root.
fn vertices(globe: &Globe, face: usize, roots: &[&Heights]) -> Vec<Vertex> {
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

/// The triangles that reach one face of the cube.
pub fn indices(globe: &Globe, face: usize) -> Vec<u16> {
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
