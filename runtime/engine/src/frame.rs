use farfield_formats::stream::Manifest;
use farfield_world::space::Space;
use glam::{DVec3, Mat4};

use crate::Camera;
use crate::assets::{Assets, Key};
use crate::engine::Plan;
use crate::gpu::Program;
use crate::shadows::Shadows;
use crate::sky::Sky;
use crate::terrain::Terrain;

/// Textures repeat a whole number of times over this length. `noise.glsl` has it too.
pub(crate) const WRAP_M: f64 = 16_384.0;

/// What a picture is taken from.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Viewpoint {
    /// The camera that the frame was planned for.
    Eye,
    /// That camera's reflection in the sea.
    Mirror,
    /// Another camera, which watches it.
    Outside,
}

/// What every draw of one picture shares.
pub(crate) struct Frame<'a> {
    pub(crate) world: &'a Manifest,
    pub(crate) plan: &'a Plan,
    pub(crate) terrain: &'a Terrain,
    pub(crate) assets: &'a Assets,
    pub(crate) sky: &'a Sky,
    /// Only a world with models or plants has them.
    pub(crate) shadows: Option<&'a Shadows>,
    pub(crate) viewpoint: Viewpoint,
    pub(crate) camera: Camera,
    pub(crate) aspect: f32,
    pub(crate) height_px: u32,
    pub(crate) clip_from_offset: Mat4,
}

impl Frame<'_> {
    /// The world, and the eye in it.
    pub(crate) fn stance(&self) -> (&Space, DVec3) {
        (&self.terrain.space, self.camera.eye_m)
    }

    /// The eye, in the axes that the ground's textures are fixed to.
    pub(crate) fn chart_eye_m(&self) -> DVec3 {
        let (space, eye_m) = self.stance();
        if space.is_round() { space.to_planet(eye_m) } else { eye_m }
    }

    /// Binds `program` and sets the uniforms of the shared includes.
    pub(crate) fn bind(&self, program: &mut Program) {
        let (space, eye) = self.stance();
        let wrap = |metres: DVec3| (metres - (metres / WRAP_M).floor() * WRAP_M).as_vec3();
        self.sky.bind(program, self.world, self.viewpoint, (space, eye));
        if space.is_round() {
            program.set("u_chart_eye", wrap(self.chart_eye_m()));
        }
        program
            .set("u_clip_from_offset", self.clip_from_offset)
            .set("u_pixel_m", self.camera.pixel_m(self.height_px))
            .set("u_eye", wrap(eye).with_y(eye.y as f32))
            .texture("u_noise", self.assets.generated(Key::Noise));
        if let Some(shadows) = self.shadows {
            shadows.bind(program, eye);
        }
    }
}
