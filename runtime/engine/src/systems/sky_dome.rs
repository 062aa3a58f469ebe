//! Draws the dome with its stars, and each sun and moon.

use std::f32::consts::TAU;

use farfield_shaders::Flags;
use farfield_shaders::core::SKY;
use farfield_world::sky::CelestialBody;
use glam::{Vec2, Vec3, Vec4Swizzles, vec3, vec4};

use crate::camera::{View, ViewKind};
use crate::gpu::{FullscreenQuad, GpuError, Pass, Program, RenderState};
use crate::render::{Draw, DrawContext, Phase, PrepareContext, SortKey, System};
use crate::sky::SkyState;

const DOME: usize = 0;
const BODIES: usize = 1;

pub(super) struct SkyDome;

impl System for SkyDome {
    fn prepare(&mut self, context: &mut PrepareContext) -> Result<(), GpuError> {
        let (key, sky) = (SortKey::far_to_near(f32::INFINITY), context.scene.sky);
        let shader = SKY.with(Flags::STARS.when(sky.weather.stars > 0.0 || sky.landed < 1.0));
        let dome = Draw { phase: Phase::Sky, key, state: RenderState::OPAQUE, shader, item: DOME };
        context.queue(dome)?;
        let (state, shader) = (RenderState::TRANSPARENT, SKY.with(Flags::SKY_BODY));
        context
            .queue(Draw { phase: Phase::Transparent, key, state, shader, item: BODIES })
            .map(drop)
    }

    /// Water draws the sky that it reflects, and an external view's guides show best on black.
    fn is_visible(&self, _: usize, view: &View) -> bool {
        view.kind == ViewKind::Main
    }

    fn draw(&self, item: usize, context: &mut DrawContext) {
        let DrawContext { scene, view, pass, program, quad, .. } = context;
        program.set("u_direction_from_screen", view.camera.direction_from_screen(view.aspect));
        if item == DOME {
            program
                .set("u_stars", scene.sky.weather.stars)
                .set("u_frame", vec4(0.0, 0.0, 1.0, 1.0));
            quad.draw(pass, program);
        } else {
            for orb in &scene.sky.weather.orbs {
                draw_body(orb, scene.sky, view, quad, pass, program);
            }
        }
    }
}

/// A body shades the sky again within its disc, so there may be any number of them.
fn draw_body(
    orb: &CelestialBody,
    sky: &SkyState,
    view: &View,
    quad: &FullscreenQuad,
    pass: &mut Pass,
    program: &mut Program,
) {
    let (middle, radius) =
        (sky.from_home * orb.direction(), (orb.size_deg / 2.0).to_radians().sin());
    let clip = view.clip_from_offset * middle.extend(0.0);
    if clip.w < 0.1 {
        return;
    }
    // Perspective stretches a disc near the edge of the view.
    let half = Vec2::splat(radius * 1.5 / clip.w / (clip.w - radius).max(0.05) + 0.004)
        / view.camera.spread(view.aspect);
    let moonlight = orb.phase.map_or(Vec3::ZERO, |phase| {
        let (side, behind) = (phase * TAU).sin_cos();
        vec3(side * 0.9, side * -0.436, -behind)
    });
    program
        .set("u_frame", (clip.xy() / clip.w).extend(half.x).extend(half.y))
        .set("u_body", middle.extend(radius))
        .set("u_body_colour", orb.colour.extend(orb.opacity))
        .set("u_moonlight", moonlight);
    quad.draw(pass, program);
}
