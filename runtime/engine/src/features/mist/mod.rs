//! Sets the uniforms of `mist/air.glsl`.

use farfield_world::sky::linear;
use glam::{vec3, vec4};

use super::sky_effects::Blended;
use crate::camera::{View, ViewKind};
use crate::gpu::Program;
use crate::render::{SceneView, System};

#[derive(Default)]
pub(super) struct Mist;

impl System for Mist {
    fn bind(
        &self,
        program: &mut Program,
        SceneView { world, sky, plan, .. }: SceneView,
        view: &View,
    ) {
        let Blended { mean, presence } = Blended::of(world, sky, &|effects| {
            effects
                .mist
                .map(|mist| vec4(mist.top_m, 1.0 / mist.fade_m, 1.0 / mist.visibility_m, 0.0))
        });
        let colour =
            Blended::of(world, sky, &|effects| Some(linear(effects.mist?.colour).extend(0.0)));
        // A mirrored ray starts at the water, and the water adds the mist between itself and the eye.
        let start_m = match (view.kind, plan.sectors.frustum.mirror_m) {
            (ViewKind::Reflection, Some(level_m)) => level_m,
            _ => view.camera.eye_m.y as f32,
        };
        let density = if view.kind == ViewKind::External { 0.0 } else { presence * sky.landed };
        program
            .set("u_mist", vec3(mean.x - start_m, mean.y, mean.z * density))
            .set("u_mist_colour", colour.mean.truncate());
    }
}
