//! Sets the uniforms of `grading/lighting.glsl`.

use farfield_formats::features::grading::CameraSettings;
use farfield_world::sky::luminance;
use glam::{Vec4, vec3, vec4};

use super::sky_effects::Blended;
use crate::camera::View;
use crate::gpu::Program;
use crate::render::{SceneView, System};

/// Contrast turns about a surface of this albedo, in the light that the sky gives. So it does not darken a night.
const MIDDLE_GREY: f32 = 0.12;

#[derive(Default)]
pub(super) struct Grading;

impl System for Grading {
    fn bind(&self, program: &mut Program, SceneView { world, sky, .. }: SceneView, _: &View) {
        let blend = |value: fn(CameraSettings) -> Vec4| {
            Blended::of(world, sky, &|effects| Some(value(effects.camera)))
                .or(value(CameraSettings::default()))
        };
        let stops = blend(|CameraSettings { exposure, temperature, tint, .. }| {
            vec4(0.6, 0.0, -0.9, 0.0) * temperature + vec4(0.25, -0.25, 0.25, 0.0) * tint + exposure
        });
        let gain = stops.truncate().map(|stops| 2_f32.powf(stops));
        let tone = blend(|camera| vec4(camera.contrast, camera.saturation, 0.0, 0.0));
        let daylight = sky.light.ambient[2] + sky.light.key.light * 0.3;
        let pivot = MIDDLE_GREY * luminance(daylight * gain) + 1e-4;
        program.set("u_gain", gain).set("u_grade", vec3(tone.x, pivot, tone.y));
    }
}
