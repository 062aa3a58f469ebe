//! Draws the dome, the sun and the clouds.

use farfield_formats::world::Sky;
use farfield_world::sky::{DOME_WIDTH, Light, dome};

use crate::frame::Frame;
use crate::gpu::{Gpu, GpuError, Indices, Layering, Pass, Program, Texture, Vertices};

pub(crate) fn dome_texture(gpu: &Gpu, sky: &Sky) -> Result<Texture, GpuError> {
    Texture::map(gpu, [DOME_WIDTH, 2], Some(dome(sky).as_flattened()))
}

/// Binds `program`, and sets the uniforms that `air.glsl` lights things by.
pub(crate) fn bind_light(program: &mut Program, light: &Light, dome: &Texture) {
    program
        .bind()
        .set("u_to_sun", light.to_sun)
        .set("u_sunlight", light.sun)
        .set("u_ambient", light.ambient)
        .texture("u_dome", dome);
}

/// One triangle that covers the view.
pub(crate) struct Cover {
    corners: Vertices,
    indices: Indices,
}

impl Cover {
    pub(crate) fn new(gpu: &Gpu) -> Result<Self, GpuError> {
        Ok(Self {
            corners: Vertices::new(gpu, &[-1.0_f32, -1.0, 3.0, -1.0, -1.0, 3.0])?,
            indices: Indices::new(gpu, &[0_u16, 1, 2])?,
        })
    }

    pub(crate) fn draw(&self, pass: &mut Pass, program: &Program, layering: Layering) {
        pass.draw(program, layering, &self.corners, self.indices.all_triangles());
    }
}

/// Fills whatever nothing else has covered.
pub(crate) struct Backdrop {
    program: Program,
    cover: Cover,
}

impl Backdrop {
    pub(crate) fn new(gpu: &Gpu) -> Result<Self, GpuError> {
        Ok(Self { program: Program::new(gpu, &farfield_shaders::SKY)?, cover: Cover::new(gpu)? })
    }

    pub(crate) fn draw(&mut self, pass: &mut Pass, frame: &Frame) {
        frame.bind(&mut self.program);
        self.program
            .set("u_direction_from_screen", frame.camera.direction_from_screen(frame.aspect));
        self.cover.draw(pass, &self.program, Layering::Solid);
    }
}
