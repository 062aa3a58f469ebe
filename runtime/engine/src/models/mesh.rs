//! One level of a model on the GPU.

use std::ops::Range;

use farfield_world::mesh::PackedPart;
use glam::{Quat, Vec3};

use crate::gpu::{
    Gpu, GpuError, Indices, Layering, Pass, Placement, Placements, Program, Vertices,
};

pub(crate) struct GpuPart {
    pub(crate) slot: usize,
    pub(crate) vertices: Vertices,
    pub(crate) indices: Indices,
}

impl GpuPart {
    pub(crate) fn new(gpu: &Gpu, part: PackedPart) -> Result<Self, GpuError> {
        Ok(Self {
            slot: part.material,
            vertices: Vertices::new(gpu, part.vertices)?,
            indices: Indices::new(gpu, part.indices.as_chunks::<2>().0)?,
        })
    }

    /// Draws a copy for each of a run of placements.
    pub(crate) fn draw(
        &self,
        pass: &mut Pass,
        program: &Program,
        placed: (&Placements, Range<usize>),
    ) {
        pass.draw_placed(
            program,
            Layering::TwoSided,
            &self.vertices,
            self.indices.all_triangles(),
            placed,
        );
    }
}

/// The attributes that `model.vert` takes for each placement. `exposure` is what the terrain leaves
/// of the sun and of the dome.
pub(crate) fn placement(
    offset: Vec3,
    scale: f32,
    turn: Quat,
    morph: f32,
    exposure: [f32; 2],
) -> Placement {
    [offset.extend(scale).into(), turn.into(), [morph, exposure[0], exposure[1], 0.0]]
}
