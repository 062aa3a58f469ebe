//! One level of a model on the GPU.

use std::ops::Range;

use farfield_formats::features::models::mesh::Vertex;
use farfield_world::features::models::PackedPart;
use glam::{Quat, Vec3};

use crate::gpu::{Gpu, GpuError, Layering, Pass, Placeable, Placement, Placements, Program};

pub(crate) struct GpuPart {
    pub(crate) slot: usize,
    pub(crate) mesh: Placeable,
}

impl GpuPart {
    pub(crate) fn new(
        gpu: &Gpu,
        part: PackedPart,
        most_placements: usize,
    ) -> Result<Self, GpuError> {
        let count = part.vertices.len() / size_of::<Vertex>();
        Ok(Self {
            slot: part.material,
            mesh: Placeable::new(gpu, (part.vertices, count), part.indices, most_placements)?,
        })
    }

    /// Draws a copy for each of a run of placements.
    pub(crate) fn draw(
        &self,
        pass: &mut Pass,
        program: &mut Program,
        placed: (&Placements, Range<usize>),
    ) {
        pass.draw_placed(program, Layering::TwoSided, &self.mesh, self.mesh.triangles(), placed);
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
