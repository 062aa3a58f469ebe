//! Draws the dome with its stars and clouds, and each sun and moon.

use std::f32::consts::TAU;

use farfield_shaders::{Features, SKY};
use glam::{Vec2, Vec3, Vec4Swizzles, vec3, vec4};

use crate::cover::FullscreenQuad;
use crate::frame::Frame;
use crate::gpu::{Gpu, GpuError, Layering, Pass, Program, ProgramId, Programs};

/// Fills whatever nothing else has covered.
pub(crate) struct Backdrop {
    dome: ProgramId,
    body: ProgramId,
    cover: FullscreenQuad,
}

impl Backdrop {
    pub(crate) fn new(gpu: &Gpu) -> Result<Self, GpuError> {
        Ok(Self {
            dome: ProgramId::default(),
            body: ProgramId::default(),
            cover: FullscreenQuad::new(gpu)?,
        })
    }

    pub(crate) fn prepare(&mut self, gpu: &Gpu, programs: &mut Programs) -> Result<(), GpuError> {
        (self.dome, self.body) =
            (programs.need(gpu, &SKY)?, programs.need(gpu, &SKY.with(Features::BODY))?);
        Ok(())
    }

    pub(crate) fn draw(&self, pass: &mut Pass, programs: &mut Programs, frame: &Frame) {
        let weather = &frame.sky.weather;
        let bind = |program: &mut Program| {
            frame.bind(program);
            program
                .set("u_direction_from_screen", frame.camera.direction_from_screen(frame.aspect));
        };
        let dome = programs.get(self.dome);
        bind(dome);
        dome.set("u_stars", weather.stars).set("u_frame", vec4(0.0, 0.0, 1.0, 1.0));
        self.cover.draw(pass, dome, Layering::Solid);

        // Each shades the sky again within its disc, so there may be any number.
        let body = programs.get(self.body);
        bind(body);
        for orb in &weather.orbs {
            let (middle, radius) =
                (frame.sky.from_home * orb.direction(), (orb.size_deg / 2.0).to_radians().sin());
            let clip = frame.clip_from_offset * middle.extend(0.0);
            if clip.w < 0.1 {
                continue;
            }
            // Perspective stretches a disc near the edge of the view.
            let half = Vec2::splat(radius * 1.5 / clip.w / (clip.w - radius).max(0.05) + 0.004)
                / frame.camera.spread(frame.aspect);
            let moonlight = orb.phase.map_or(Vec3::ZERO, |phase| {
                let (side, behind) = (phase * TAU).sin_cos();
                vec3(side * 0.9, side * -0.436, -behind)
            });
            body.set("u_frame", (clip.xy() / clip.w).extend(half.x).extend(half.y))
                .set("u_body", middle.extend(radius))
                .set("u_body_colour", orb.colour.extend(orb.opacity))
                .set("u_moonlight", moonlight);
            self.cover.draw(pass, body, Layering::Decal);
        }
    }
}
