//! Rain and snow: the particles around the eye, and the uniforms of `precipitation/lighting.glsl`.

use std::f32::consts::TAU;

use farfield_formats::features::sky_effects::SkyEffects;
use farfield_formats::stream::Manifest;
use farfield_shaders::features::precipitation::PARTICLES;
use farfield_world::exact::smooth_step;
use glam::{Vec3, Vec4, Vec4Swizzles, vec3, vec4};

use super::sky_effects::Blended;
use crate::camera::{View, ViewKind};
use crate::gpu::{Cull, GpuError, Indices, Program, RenderState, Vertices};
use crate::render::{
    Draw, DrawContext, Phase, PrepareContext, SceneView, SortKey, Status, System, UpdateContext,
};
use crate::sky::SkyState;
use crate::terrain::Terrain;

/// The particles of the heaviest fall on High.
const PARTICLE_COUNT: usize = 12_000;

/// The side of the box that they fill.
const BOX_M: f32 = 20.0;

/// The near plane must not be further out than for a thing at this distance, or it would cut them off.
const NEAREST_M: f64 = 3.0;

/// How one kind of particle looks and moves.
struct Kind {
    fall_m_per_s: f32,
    /// Its speed over the ground, as a share of that of the clouds.
    wind_share: f32,
    /// It is drawn as long as the way that it goes in twice this time.
    streak_s: f32,
    radius_m: f32,
    swing_m: f32,
    opacity: f32,
}

/// Rain, then snow.
const KINDS: [Kind; 2] = [
    Kind {
        fall_m_per_s: 8.0,
        wind_share: 0.1,
        streak_s: 0.02,
        radius_m: 0.002,
        swing_m: 0.0,
        opacity: 0.55,
    },
    Kind {
        fall_m_per_s: 1.1,
        wind_share: 0.04,
        streak_s: 0.002,
        radius_m: 0.011,
        swing_m: 0.15,
        opacity: 1.5,
    },
];

struct Particles {
    corners: Vertices,
    quads: Indices,
}

#[derive(Default)]
pub(super) struct Precipitation {
    /// The rain, the snow, the wetness and the snow cover.
    amounts: Vec4,
    /// For each kind, how far it has moved, as a share of the box.
    drifts: [Vec3; 2],
    particles: Option<Particles>,
}

impl Kind {
    fn velocity(&self, sky: &SkyState) -> Vec3 {
        let wind = sky.weather.clouds[0].wind_m_per_s.clamp_length_max(60.0) * self.wind_share;
        vec3(wind.x, -self.fall_m_per_s, wind.y)
    }
}

/// Places that fill the box evenly, however many of the first are taken (Roberts 2018). A hash then jitters them, so that they
/// form no rows.
fn corners() -> Vec<[f32; 4]> {
    const STEPS: [u32; 3] = [0xd1b5_4a32, 0xabc9_8388, 0x8cb9_2ba7];
    let corner = |number: u32| {
        let [x, y, z] = STEPS.map(|step| {
            let even = (number / 4).wrapping_mul(step);
            even.wrapping_add((even ^ even >> 15).wrapping_mul(step) >> 3) as f32 / u32::MAX as f32
        });
        [x, y, z, (number % 4) as f32]
    };
    (0..4 * PARTICLE_COUNT as u32).map(corner).collect()
}

/// How white the ground is under that sky.
pub(super) fn snow_cover(world: &Manifest, sky: &SkyState) -> f32 {
    amounts(world, sky, f32::MIN).w
}

/// The rain, the snow, the wetness and the snow cover, for an eye at that height. Nothing falls over the volumetric clouds.
fn amounts(world: &Manifest, sky: &SkyState, eye_m: f32) -> Vec4 {
    let of_sky = |effects: &SkyEffects| {
        let falling = effects.volumetric_clouds.map_or(1.0, |clouds| {
            1.0 - smooth_step((eye_m - clouds.base_m) / clouds.thickness_m * 2.0)
        });
        let each = effects.precipitation?;
        Some(vec4(
            each.rain * falling,
            each.snow * falling,
            each.wetness_in_force(),
            each.snow_cover_in_force(),
        ))
    };
    Blended::of(world, sky, &of_sky).or(Vec4::ZERO)
}

impl System for Precipitation {
    fn update(&mut self, UpdateContext { world, sky, frustum, wind_s, .. }: &mut UpdateContext) {
        self.amounts = amounts(world, sky, frustum.camera.eye_m.y as f32);
        for (drift, kind) in self.drifts.iter_mut().zip(&KINDS) {
            *drift = (*drift + kind.velocity(sky) * *wind_s as f32 / BOX_M).fract_gl();
        }
    }

    fn prepare(&mut self, context: &mut PrepareContext) -> Result<(), GpuError> {
        for item in
            (0..KINDS.len()).filter(|&item| self.amounts[item] * context.scene.sky.landed > 0.0)
        {
            if self.particles.is_none() {
                let (corners, quads) = (
                    Vertices::new(context.gpu, &corners())?,
                    Indices::of_quads(context.gpu, PARTICLE_COUNT)?,
                );
                self.particles = Some(Particles { corners, quads });
            }
            let (key, state) = (
                SortKey::far_to_near(1.0),
                RenderState { cull: Cull::None, ..RenderState::TRANSPARENT },
            );
            context.queue(Draw {
                phase: Phase::Transparent,
                key,
                state,
                shader: PARTICLES,
                item,
            })?;
        }
        Ok(())
    }

    fn is_visible(&self, _: usize, view: &View) -> bool {
        view.kind == ViewKind::Main
    }

    fn bind(&self, program: &mut Program, scene: SceneView, _: &View) {
        program.set("u_ground_weather", self.amounts.zw() * scene.sky.landed);
    }

    fn draw(&self, item: usize, DrawContext { scene, view, pass, program, .. }: &mut DrawContext) {
        let (Some(Particles { corners, quads }), kind) = (&self.particles, &KINDS[item]) else {
            return;
        };
        let eye = (view.camera.eye_m / f64::from(BOX_M)).fract_gl().as_vec3();
        program
            .set("u_box", (self.drifts[item] - eye).extend(BOX_M))
            .set("u_streak", (kind.velocity(scene.sky) * kind.streak_s).extend(kind.radius_m))
            .set("u_swing", vec3(kind.swing_m, scene.plan.phase() * TAU, view.pixel_m()))
            .set("u_particle_opacity", kind.opacity);
        let share =
            self.amounts[item].min(1.0) * scene.sky.landed * scene.plan.quality.particle_share;
        pass.draw(
            program,
            corners,
            quads.triangles(0..6 * (share * PARTICLE_COUNT as f32) as usize),
        );
    }

    fn report(&self, _: &Manifest, _: &Terrain, status: &mut Status) {
        if self.amounts.xy().max_element() > 0.0 {
            status.is_animated = true;
            status.nearest_m = status.nearest_m.min(NEAREST_M);
        }
    }
}
