//! One level of a model on the GPU.

use farfield_formats::stream::Material;
use farfield_world::mesh::PackedPart;
use glam::{Quat, Vec3};

use crate::gpu::{Gpu, GpuError, Indices, Placement, Program, Texture, Vertices};

pub(crate) struct GpuPart {
    pub(crate) material: usize,
    pub(crate) vertices: Vertices,
    pub(crate) indices: Indices,
}

impl GpuPart {
    pub(crate) fn new(gpu: &Gpu, part: PackedPart) -> Result<Self, GpuError> {
        Ok(Self {
            material: part.material,
            vertices: Vertices::new(gpu, part.vertices)?,
            indices: Indices::new(gpu, part.indices.as_chunks::<2>().0)?,
        })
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

/// Runs `draw` with the uniforms of `surface.glsl` set.
pub(crate) fn with_surface(
    program: &mut Program,
    material: &Material,
    (colour, texture): (Vec3, &Texture),
    draw: impl FnOnce(&Program),
) {
    program.set("u_colour", colour.extend(f32::from(material.cutoff) / 255.0));
    program.texture("u_texture", texture);
    texture.with_wrap(material.wrap, || draw(program));
}
