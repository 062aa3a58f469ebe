//! Sets the uniforms of `swimming/air.glsl`, which draws the view from under water.

use farfield_formats::hook;
use farfield_formats::stream::Manifest;
use farfield_formats::world::WaterColours;
use farfield_world::sky::linear;
use glam::{Vec4, vec3};

use super::fresh_water;
use crate::camera::{View, ViewKind};
use crate::gpu::Program;
use crate::render::{SceneView, Status, System, UpdateContext};
use crate::terrain::Terrain;

/// From under water, one sees this many times as far as the depth at which the bed fades from above.
const SIGHT_CLARITIES: f32 = 2.5;

#[derive(Default)]
pub(super) struct Swimming {
    /// The colour of the murk, and how far under the surface the eye is. It is zero in the air.
    murk: Vec4,
    clarity_m: f32,
}

impl System for Swimming {
    fn update(&mut self, UpdateContext { world, terrain, frustum, .. }: &mut UpdateContext) {
        let (eye_m, sea) = (frustum.camera.eye_m, world.sea.unwrap_or_default());
        let sea_m = terrain.sea_level_m().unwrap_or(f32::MIN);
        let fresh_m = hook!(FreshWater, fresh_water::level_at_m(terrain, eye_m)).flatten();
        let (level_m, WaterColours { shallow, deep, clarity_m }) = match fresh_m {
            Some(level_m) if level_m > sea_m => (level_m, world.fresh_water.colours),
            _ => (sea_m, sea.colours()),
        };
        let depth_m = (level_m - eye_m.y as f32).max(0.0);
        // It darkens as the swimmer goes down.
        let colour = linear(deep) + linear(shallow) * (0.12 * clarity_m / (clarity_m + depth_m));
        (self.murk, self.clarity_m) = (colour.extend(depth_m), clarity_m);
    }

    fn bind(&self, program: &mut Program, scene: SceneView, view: &View) {
        // Red light goes first.
        let extinction = vec3(2.2, 1.0, 1.0) / (SIGHT_CLARITIES * self.clarity_m);
        program
            .set("u_murk", if view.kind == ViewKind::Main { self.murk } else { Vec4::ZERO })
            .set(
                "u_extinction",
                extinction.extend(if self.murk.w > 0.0 { scene.plan.phase() } else { 0.0 }),
            );
    }

    fn report(&self, _: &Manifest, _: &Terrain, status: &mut Status) {
        status.is_animated |= self.murk.w > 0.0;
    }
}
