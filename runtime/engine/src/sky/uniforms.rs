//! The sky as `air.glsl` takes it.

use farfield_formats::stream::Manifest;
use farfield_world::exact::smooth_step;
use farfield_world::pattern::{noise_at, threshold};
use farfield_world::sky::{Light, TABLE_SIZE, Weather, direction};
use farfield_world::space::Space;
use glam::{DVec2, DVec3, Vec2, Vec3, Vec3Swizzles, vec3};

use super::SkyState;
use crate::camera::{ViewKind, WRAP_M};
use crate::gpu::{Gpu, GpuError, Program, Texture};

/// What a metre of the high layer counts for in its noise. `clouds.frag` has it too.
const VEIL_SCALE: f64 = 0.2;

/// A sky's palettes, as `air.glsl` reads them.
pub fn palette_texture(gpu: &Gpu, weather: &Weather) -> Result<Texture, GpuError> {
    Texture::map(gpu, TABLE_SIZE, Some(weather.texels().as_flattened()))
}

pub(super) fn rewrite(palettes: &Texture, weather: &Weather) {
    palettes.write([0, 0], TABLE_SIZE[0], &weather.texels());
}

/// Sets the uniforms that light a surface. Clouds, haze and glare stay as they are.
pub fn bind_light(program: &mut Program, light: &Light, sunward: Vec3, palettes: &Texture) {
    program
        .set("u_sunward", sunward.xz().normalize_or(Vec2::X))
        .set("u_to_sun", light.key.direction)
        .set("u_sunlight", light.key.light)
        .set("u_to_fill", light.fill.direction)
        .set("u_fill", light.fill.light)
        .set("u_bounce", light.ambient[0])
        .set("u_ambient_side", light.ambient[1])
        .set("u_ambient", light.ambient[2])
        .texture("u_palettes", palettes);
}

impl SkyState {
    /// What `cloud_shadow` in `air.glsl` gives at the eye, from the first entries of `u_clouds` and `u_drift`.
    fn cloud_shadow(
        &self,
        [begins, softness, height_m, darkness]: [f32; 4],
        drift: [f32; 4],
    ) -> f32 {
        let to_sun = self.light.key.direction;
        let run = to_sun.xz() * 1.1 / (to_sun.y.max(0.0) + 0.1);
        let uv = (Vec2::from_slice(&drift) + run * height_m * 1.1) / WRAP_M as f32;
        let mass = noise_at(uv - uv.floor())[1] - begins;
        1.0 - darkness * smooth_step(mass / (0.12 + softness))
    }

    /// Sets all of the sky's uniforms for a picture from `eye_m`.
    pub(crate) fn bind(
        &self,
        program: &mut Program,
        world: &Manifest,
        kind: ViewKind,
        space: &Space,
        eye_m: DVec3,
    ) {
        let Weather { clouds, visibility_m, haze_height_m, glare, sunward_deg, .. } = self.weather;
        let altitude_m = eye_m.y as f32 - world.sea_level_m().unwrap_or(0.0);
        let thinning = std::f32::consts::E.powf(-(altitude_m / haze_height_m).clamp(-1.0, 10.0));
        let haze = |density: f32| {
            // A planet ends at its horizon.
            let per_reach =
                if space.is_round() { 0.0 } else { 1.0 / world.drawing.view_distance_m };
            vec3(density / visibility_m, per_reach, 1.0 / haze_height_m)
        };
        let (haze, in_sight) = match kind {
            ViewKind::Main | ViewKind::Clouds { .. } | ViewKind::CloudVolume => {
                (haze(thinning), self.in_sight)
            }
            // The water adds the haze between itself and the eye, and the glare.
            ViewKind::Reflection => (haze(0.5), [0.0; 2]),
            // An external view is there to show what lies far away.
            ViewKind::External | ViewKind::Shadow(_) => (Vec3::ZERO, [0.0; 2]),
        };
        let shapes = clouds.map(|layer| {
            let [cover, softness, height_m] = layer.shape.into();
            [threshold(cover, 1.3), softness, height_m, (0.6 + 0.3 * cover) * self.landed]
        });
        let drift = [0, 1].map(|index| {
            let wind = clouds[index].wind_m_per_s.normalize_or(Vec2::X);
            // The veil's streaks lie along the wind, which may turn, so its noise has axes of its own.
            let moved_m =
                [eye_m.xz() - self.heaps_m, DVec2::NEG_X * self.veil_m * VEIL_SCALE][index];
            let place_m = moved_m + DVec2::new(6329.0, 10_103.0) * f64::from(world.day.cloud_seed);
            let place_m = (place_m - (place_m / WRAP_M).floor() * WRAP_M).as_vec2();
            [place_m.x, place_m.y, wind.x, wind.y]
        });
        let is_dazzling = in_sight != [0.0; 2];
        let sun_passed = if is_dazzling { self.cloud_shadow(shapes[0], drift[0]) } else { 1.0 };
        // From elsewhere on a planet, the sun has another bearing.
        let sun_deg = match self.weather.orbs.first() {
            Some(sun) if space.is_round() => sun.angles_deg.y,
            _ => 0.0,
        };
        bind_light(
            program,
            &self.light,
            self.from_home * direction(sunward_deg, sun_deg),
            &self.palettes,
        );
        program
            .set("u_haze", haze)
            .set("u_glare", Vec2::from(in_sight).extend(glare).extend(sun_passed))
            .set("u_clouds", shapes.as_slice())
            .set("u_drift", drift.as_slice());
    }
}
