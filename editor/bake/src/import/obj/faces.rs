//! From tobj's polygons to a mesh: triangles, normals where the file has none, and parts.

use std::collections::{BTreeMap, HashMap};

use earcut::Earcut;
use farfield_formats::stream::{Mesh, Part, Vertex};
use glam::{DVec3, Vec3};

use super::geometry::{Run, Smoothing};

/// Where the file says nothing of smoothing, an edge is hard if it bends by more than about 45°.
const CREASE_COSINE: f32 = 0.7;

/// Past this many faces at one point, comparing each with each would take too long.
const CROWDED: usize = 64;

struct Triangle {
    run: Run,
    corners: [Vertex; 3],
    /// As long as twice the area.
    normal: Vec3,
}

pub(super) fn build(objects: &[tobj::Model], runs: &[Run]) -> Mesh {
    let mut triangles = Vec::new();
    for (object, &run) in objects.iter().zip(runs) {
        triangulate(&object.mesh, run, &mut triangles);
    }
    complete_normals(&mut triangles);

    let mut builders: BTreeMap<u32, Builder> = BTreeMap::new();
    for triangle in &triangles {
        builders.entry(triangle.run.material).or_default().add(triangle);
    }
    Mesh { parts: builders.into_values().flat_map(|builder| builder.parts).collect() }
}

fn triangulate(mesh: &tobj::Mesh, run: Run, triangles: &mut Vec<Triangle>) {
    let triple = |values: &[f64], index: u32| DVec3::from_slice(&values[index as usize * 3..]);
    let position = |corner: usize| triple(&mesh.positions, mesh.indices[corner]);
    let vertex = |corner: usize| {
        let (at, normal) = (
            position(corner),
            triple(&mesh.normals, mesh.normal_indices[corner]).normalize_or_zero(),
        );
        let uv = &mesh.texcoords[mesh.texcoord_indices[corner] as usize * 2..];
        // OBJ counts V from the bottom of the picture.
        [at.x, at.y, at.z, normal.x, normal.y, normal.z, uv[0], 1.0 - uv[1]]
            .map(|number| number as f32)
    };

    // tobj lists no sizes when every face is a triangle.
    let all_triangles = if mesh.face_arities.is_empty() { mesh.indices.len() / 3 } else { 0 };
    let (mut earcut, mut first) = (Earcut::new(), 0);
    for size in mesh
        .face_arities
        .iter()
        .map(|&size| size as usize)
        .chain(std::iter::repeat_n(3, all_triangles))
    {
        let polygon: Vec<DVec3> = (first..first + size).map(position).collect();
        for corners in split(&polygon, &mut earcut) {
            let [a, b, c] = corners.map(|corner| polygon[corner]);
            let normal = (b - a).cross(c - a);
            if normal != DVec3::ZERO {
                triangles.push(Triangle {
                    run,
                    corners: corners.map(|corner| vertex(first + corner)),
                    normal: normal.as_vec3(),
                });
            }
        }
        first += size;
    }
}

/// Triangles that cover a polygon, concave or not, and turn the way that it does.
fn split(polygon: &[DVec3], earcut: &mut Earcut<f64>) -> Vec<[usize; 3]> {
    let turn = |[a, b, c]: [usize; 3]| (polygon[b] - polygon[a]).cross(polygon[c] - polygon[a]);
    let fan: Vec<_> = (2..polygon.len()).map(|last| [0, last - 1, last]).collect();
    let Some(normal) = fan.iter().map(|&triangle| turn(triangle)).sum::<DVec3>().try_normalize()
    else {
        return fan;
    };
    if fan.iter().all(|&triangle| turn(triangle).dot(normal) >= 0.0) {
        return fan;
    }
    let (u, v) = normal.any_orthonormal_pair();
    let mut indices: Vec<usize> = Vec::new();
    earcut.earcut(
        polygon.iter().map(|point| [u, v].map(|axis| axis.dot(*point - polygon[0]))),
        &[],
        &mut indices,
    );
    let wound = |&[a, b, c]: &[usize; 3]| {
        if turn([a, b, c]).dot(normal) < 0.0 { [a, c, b] } else { [a, b, c] }
    };
    indices.as_chunks().0.iter().map(wound).collect()
}

fn complete_normals(triangles: &mut [Triangle]) {
    let lacks_normal = |vertex: &Vertex| vertex[3..6] == [0.0; 3];
    // Adding zero makes -0 the same place as 0.
    let place = |vertex: &Vertex, run: Run| {
        ([0, 1, 2].map(|axis| (vertex[axis] + 0.0).to_bits()), run.smoothing)
    };
    let mut faces_at: HashMap<_, Vec<Vec3>> = HashMap::new();
    for triangle in triangles.iter().filter(|triangle| triangle.run.smoothing != Smoothing::Off) {
        for corner in triangle.corners.iter().filter(|corner| lacks_normal(corner)) {
            faces_at.entry(place(corner, triangle.run)).or_default().push(triangle.normal);
        }
    }
    for Triangle { run, corners, normal } in triangles {
        let own = normal.normalize_or(Vec3::Y);
        let blends = |other: &&Vec3| {
            run.smoothing != Smoothing::Unstated
                || other.normalize_or_zero().dot(own) > CREASE_COSINE
        };
        for corner in corners.iter_mut().filter(|corner| lacks_normal(corner)) {
            let around = faces_at.get(&place(corner, *run)).map_or(&[][..], Vec::as_slice);
            let sum: Vec3 = around.iter().step_by(around.len() / CROWDED + 1).filter(blends).sum();
            sum.normalize_or(own).write_to_slice(&mut corner[3..6]);
        }
    }
}

/// Welds the corners of one material, and begins a new part whenever 16-bit indices run out.
#[derive(Default)]
struct Builder {
    parts: Vec<Part>,
    welded: HashMap<[u32; 8], u16>,
}

impl Builder {
    fn add(&mut self, triangle: &Triangle) {
        if self.parts.last().is_none_or(|part| part.vertices.len() + 3 > usize::from(u16::MAX)) {
            self.parts.push(Part { material: triangle.run.material, ..Part::default() });
            self.welded.clear();
        }
        let part = self.parts.last_mut().expect("there is a part by now");
        for corner in triangle.corners {
            part.indices.push(*self.welded.entry(corner.map(f32::to_bits)).or_insert_with(|| {
                part.vertices.push(corner);
                part.vertices.len() as u16 - 1
            }));
        }
    }
}
