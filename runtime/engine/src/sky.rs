//! Draws the dome, the sun and the clouds.

use farfield_formats::world::Sky;
use farfield_world::sky::{DOME_WIDTH, dome};

use crate::frame::Frame;
use crate::gpu::{Gpu, GpuError, Indices, Layering, Pass, Program, Sampling, Texture, Vertices};

pub(crate) fn dome_texture(gpu: &Gpu, sky: &Sky) -> Result<Texture, GpuError> {
    Texture::new(gpu, [DOME_WIDTH, 2], Some(dome(sky).as_flattened()), Sampling::Map)
}

/// One triangle that covers the screen, behind everything.
pub(crate) struct Backdrop {
    program: Program,
    corners: Vertices,
    indices: Indices,
}

impl Backdrop {
    pub(crate) fn new(gpu: &Gpu) -> Result<Self, GpuError> {
        Ok(Self {
            program: Program::new(gpu, &farfield_shaders::SKY)?,
            corners: Vertices::new(gpu, &[-1.0_f32, -1.0, 3.0, -1.0, -1.0, 3.0])?,
            indices: Indices::new(gpu, &[0_u16, 1, 2])?,
        })
    }

    pub(crate) fn draw(&mut self, pass: &mut Pass, frame: &Frame) {
        frame.bind(&mut self.program);
        self.program
            .set("u_direction_from_screen", frame.camera.direction_from_screen(frame.aspect));
        pass.draw(&self.program, Layering::Solid, &self.corners, self.indices.all_triangles());
    }
}
