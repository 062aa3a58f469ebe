use std::array;

use serde::{Deserialize, Serialize};

use super::{DecodeError, seal, unseal};

const KIND: &[u8; 3] = b"FFM";

/// Steps across the range of each number of a vertex: 14 bits for positions, 8 for normals and
/// 14 for texture coordinates.
const STEPS: [f32; 8] = [16383.0, 16383.0, 16383.0, 254.0, 254.0, 254.0, 16383.0, 16383.0];

/// Triangles, in parts that GLES2 can draw with one call each.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mesh {
    /// The parts.
    pub parts: Vec<Part>,
}

/// Triangles of one material, on no more vertices than 16 bits can index.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Part {
    /// An index into the model's materials.
    pub material: u32,
    /// The corners.
    pub vertices: Vec<Vertex>,
    /// Three for each triangle, counter-clockwise from outside.
    pub indices: Vec<u16>,
}

/// Position (3), normal (3) and texture coordinates (2, from the picture's top left corner).
pub type Vertex = [f32; 8];

#[derive(Serialize, Deserialize)]
struct PackedMesh {
    /// One grid for all parts, so that they still meet after rounding.
    origin: Vertex,
    step: Vertex,
    parts: Vec<PackedPart>,
}

/// Each column holds differences from the entry before, which are small and compress well.
#[derive(Serialize, Deserialize)]
struct PackedPart {
    material: u32,
    columns: [Vec<i32>; 8],
    indices: Vec<i32>,
}

fn differences(values: impl Iterator<Item = i32>) -> Vec<i32> {
    values.scan(0, |previous, value| Some(value - std::mem::replace(previous, value))).collect()
}

fn sums(differences: &[i32]) -> impl Iterator<Item = i32> {
    differences.iter().scan(0_i32, |sum, difference| {
        *sum = sum.wrapping_add(*difference);
        Some(*sum)
    })
}

impl Mesh {
    /// The least and the greatest of each number, over all vertices.
    pub fn bounds(&self) -> [Vertex; 2] {
        let vertices = || self.parts.iter().flat_map(|part| &part.vertices);
        [f32::min, f32::max].map(|pick| {
            array::from_fn(|column| {
                vertices().map(|vertex| vertex[column]).reduce(pick).unwrap_or(0.0)
            })
        })
    }

    /// The bytes that are published. Positions move by at most 1/32,766 of the mesh's extent.
    pub fn encode(&self) -> Vec<u8> {
        let [origin, top] = self.bounds();
        let step: Vertex = array::from_fn(|column| (top[column] - origin[column]) / STEPS[column]);
        let pack = |part: &Part| PackedPart {
            material: part.material,
            columns: array::from_fn(|column| {
                // A column with no extent gives NaN, which casts to 0.
                let snap = |vertex: &Vertex| {
                    ((vertex[column] - origin[column]) / step[column]).round() as i32
                };
                differences(part.vertices.iter().map(snap))
            }),
            indices: differences(part.indices.iter().map(|&index| index.into())),
        };
        seal(KIND, &PackedMesh { origin, step, parts: self.parts.iter().map(pack).collect() })
    }

    /// Reads what [`Self::encode`] wrote. Every index of the result names a vertex.
    pub fn decode(bytes: &[u8]) -> Result<Self, DecodeError> {
        let PackedMesh { origin, step, parts } = unseal(KIND, bytes)?;
        let mut mesh = Self::default();
        for PackedPart { material, columns, indices } in parts {
            let count = columns[0].len();
            let sound = count <= usize::from(u16::MAX)
                && columns.iter().all(|column| column.len() == count)
                && indices.len().is_multiple_of(3)
                && sums(&indices).all(|index| (0..count as i32).contains(&index));
            if !sound {
                return Err(DecodeError::Damaged);
            }
            let mut vertices = vec![origin; count];
            for (column, packed) in columns.iter().enumerate() {
                for (vertex, steps) in vertices.iter_mut().zip(sums(packed)) {
                    vertex[column] += steps as f32 * step[column];
                }
            }
            let indices = sums(&indices).map(|index| index as u16).collect();
            mesh.parts.push(Part { material, vertices, indices });
        }
        Ok(mesh)
    }
}
