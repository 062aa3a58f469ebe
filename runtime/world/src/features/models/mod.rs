//! A decoded level as the result of a job: flat bytes that go to the GPU as they are.

mod occluders;

pub(crate) use occluders::{DecodedMesh, Triangle};
pub use occluders::{OccluderMesh, Placement};

use farfield_formats::features::models::mesh::decode;
use farfield_formats::wire_struct;

use crate::Runnable;

/// One part of a level.
#[derive(Clone, Copy, Debug)]
pub struct PackedPart<'a> {
    /// An index into the model's slots.
    pub material: usize,
    /// Each a [`Vertex`](farfield_formats::features::models::mesh::Vertex).
    pub vertices: &'a [u8],
    /// Each a `u16`.
    pub indices: &'a [u8],
}

/// Decodes one level of a mesh. The result is its [`PackedPart`]s one after the other, or nothing if the stream is
/// damaged.
#[derive(Clone, Debug, PartialEq)]
pub struct MeshJob {
    /// Every level from the base up to that one.
    pub levels: Vec<Vec<u8>>,
}

wire_struct!(MeshJob { levels });

impl Runnable for MeshJob {
    fn run(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        for part in decode(&self.levels).unwrap_or_default().parts {
            let (vertices, indices) =
                (bytemuck::cast_slice(&part.vertices), bytemuck::cast_slice(&part.indices));
            let header = [part.material, vertices.len() as u32, indices.len() as u32];
            for piece in [bytemuck::cast_slice(&header), vertices, indices] {
                bytes.extend_from_slice(piece);
            }
        }
        bytes
    }
}

impl<'a> PackedPart<'a> {
    /// The part that `bytes` begin with, and what follows it.
    pub fn first_of(bytes: &'a [u8]) -> Option<(Self, &'a [u8])> {
        let (header, rest) = bytes.split_first_chunk::<12>()?;
        let [material, vertices, indices] =
            bytemuck::cast::<_, [u32; 3]>(*header).map(|word| word as usize);
        let (vertices, rest) = rest.split_at_checked(vertices)?;
        let (indices, rest) = rest.split_at_checked(indices)?;
        Some((Self { material, vertices, indices }, rest))
    }
}
