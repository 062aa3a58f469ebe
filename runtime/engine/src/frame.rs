use farfield_formats::stream::Manifest;
use farfield_world::sky::Light;
use glam::{Mat4, Vec2, vec2, vec3};

use crate::Camera;
use crate::assets::{Assets, Key};
use crate::engine::Plan;
use crate::gpu::{Program, Texture};
use crate::shadows::Shadows;
use crate::sky::bind_light;
use crate::terrain::Terrain;

/// Textures repeat a whole number of times over this length. `noise.glsl` has it too.
pub(crate) const WRAP_M: f64 = 16_384.0;

/// The height over which haze thins by a factor of e. `air.glsl` has it too.
const HAZE_SCALE_HEIGHT_M: f32 = 2200.0;

/// The waves repeat after this long, which keeps their clock precise.
const WAVE_LOOP_S: f64 = 240.0;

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
    pub(crate) dome: &'a Texture,
    pub(crate) light: Light,
    /// Only a world with models has them.
    pub(crate) shadows: Option<&'a Shadows>,
    pub(crate) viewpoint: Viewpoint,
    pub(crate) camera: Camera,
    pub(crate) aspect: f32,
    pub(crate) height_px: u32,
    pub(crate) clip_from_offset: Mat4,
}

impl Frame<'_> {
    /// The time, as a share of the waves' loop.
    pub(crate) fn wave_phase(&self) -> f32 {
        let loops = self.plan.time_s.unwrap_or(0.0) / WAVE_LOOP_S;
        (loops - loops.floor()) as f32
    }

    /// Binds `program` and sets the uniforms of the shared includes.
    pub(crate) fn bind(&self, program: &mut Program) {
        let (sky, eye) = (&self.world.sky, self.camera.eye_m);
        let wrap = |metres: f64| (metres - (metres / WRAP_M).floor() * WRAP_M) as f32;
        let altitude_m = eye.y as f32 - self.world.sea.map_or(0.0, |sea| sea.level_m);
        let thinning =
            std::f32::consts::E.powf(-(altitude_m / HAZE_SCALE_HEIGHT_M).clamp(-1.0, 10.0));
        let per_view_distance = 1.0 / self.world.drawing.view_distance_m;
        let haze = match self.viewpoint {
            Viewpoint::Eye => vec2(thinning / sky.visibility_m, per_view_distance),
            // The water adds the haze between itself and the eye.
            Viewpoint::Mirror => vec2(0.5 / sky.visibility_m, per_view_distance),
            // It is there to show what lies far away.
            Viewpoint::Outside => Vec2::ZERO,
        };
        // The ends of the slider reach past every value of the noise.
        let lack = 1.0 - 2.0 * sky.clouds.cover;
        let cloud_edge = lack * (0.6 + 0.7 * lack * lack) - 0.05;
        bind_light(program, &self.light, self.dome);
        program
            .set("u_clip_from_offset", self.clip_from_offset)
            .set("u_pixel_m", self.camera.pixel_m(self.height_px))
            .set("u_eye", vec3(wrap(eye.x), eye.y as f32, wrap(eye.z)))
            .set("u_haze", haze)
            .set("u_clouds", vec2(cloud_edge, 0.08 + 0.9 * sky.clouds.softness))
            .texture("u_noise", self.assets.generated(Key::Noise));
        if let Some(shadows) = self.shadows {
            shadows.bind(program, eye);
        }
    }
}
