//! The mirror image that all water shares.
//!
//! It is drawn for one level, which is that of the water that fills most of the picture. Water at other levels mirrors the sky and
//! a skyline, which `reflections/water.glsl` finds from the light map.

use std::cell::Cell;

use glam::{Mat4, Vec4, vec2};

use crate::camera::{Camera, View, ViewKind};
use crate::gpu::{GpuError, Program, Target};
use crate::quality;
use crate::render::{PrepareContext, SceneView, System, TargetContext, UpdateContext};
use crate::systems::CloudMap;
use crate::terrain::Terrain;

/// How many times smaller than the picture its reflection is drawn.
const REFLECTION_SHRINK: u32 = 3;

/// The reflection's depth buffer may have only 16 bits, so its near plane is no nearer than this.
const REFLECTION_NEAR_M: f32 = 4.0;

/// Ripples hide the depth of the clouds that they mirror, so few steps through those will do.
const CLOUD_STEPS: f32 = 4.0;

/// Ripples mirror sky from beyond the view's edges, so the mirrored clouds have this much more field of view.
const CLOUD_MARGIN_DEG: f32 = 25.0;

#[derive(Default)]
pub(super) struct Reflections {
    /// The scene as it is seen from under the surface. Its alpha is zero where there is sky.
    mirror: Option<Target>,
    /// The projection and the level that the mirror was last drawn with.
    mirror_from_direction: Cell<Mat4>,
    level_m: Cell<f32>,
    clouds: Option<CloudMap>,
    has_water: bool,
    /// Whether the two targets were drawn in one of the last two frames.
    are_targets_fresh: Cell<bool>,
}

/// How much of the land's reflection shows from so far over the water. The mirror is flat, so on a planet it fades out while the
/// water still looks flat too.
fn reflection_share(terrain: &Terrain, over_m: f32) -> f32 {
    if !terrain.space.is_round() {
        return f32::from(over_m > 0.0);
    }
    let share = (2.0 - over_m / (terrain.space.radius_m() as f32 * 1e-4)).clamp(0.0, 1.0);
    if terrain.geometry().is_none() && over_m > 0.0 { share } else { 0.0 }
}

impl System for Reflections {
    fn update(&mut self, UpdateContext { terrain, frustum, quality, .. }: &mut UpdateContext) {
        let eye_m = frustum.camera.eye_m.y as f32;
        frustum.mirror_m.take_if(|level_m| {
            quality.reflections == quality::Reflections::None
                || reflection_share(terrain, eye_m - *level_m) == 0.0
        });
    }

    fn prepare(&mut self, context: &mut PrepareContext) -> Result<(), GpuError> {
        let size = context.size_px.map(|side| side / REFLECTION_SHRINK + 1);
        self.has_water = context.notes.has_water;
        let is_needed = self.has_water || self.mirror.is_some();
        if is_needed && CloudMap::resize(&mut self.clouds, context.gpu, size)? {
            self.are_targets_fresh.set(false);
            self.mirror = Some(Target::new(context.gpu, size)?);
        }
        Ok(())
    }

    /// The water looks both targets up by direction, so each serves for a second frame after a small move, and they take turns.
    fn draw_targets(&self, context: &mut TargetContext) {
        let plan = context.scene.plan;
        let (ViewKind::Main, Some(target), Some(clouds)) =
            (context.view.kind, &self.mirror, &self.clouds)
        else {
            return;
        };
        let were_fresh = self.are_targets_fresh.replace(self.has_water);
        let is_due = |offset| self.has_water && (!were_fresh || plan.is_turn_of(2, offset));
        let frustum = &plan.sectors.frustum;
        let camera = frustum.camera.reflected(frustum.mirror_m.unwrap_or(0.0));
        let wide = Camera {
            eye_m: frustum.camera.eye_m,
            fov_deg: camera.fov_deg + CLOUD_MARGIN_DEG,
            ..camera
        };
        if is_due(1) {
            clouds.draw(wide, CLOUD_STEPS, context);
        }
        if let Some(level_m) = frustum.mirror_m.filter(|_| is_due(0)) {
            // The near plane must not pass the surface, where a bank begins.
            let over_m = frustum.camera.eye_m.y as f32 - level_m;
            let (rect, near_m) =
                (target.rect(), plan.near_m.max(REFLECTION_NEAR_M.min(1.0 + over_m)));
            let view =
                View::perspective(ViewKind::Reflection, camera, rect, frustum.aspect, near_m);
            self.mirror_from_direction.set(view.clip_from_offset);
            self.level_m.set(level_m);
            target.while_bound(|| (context.draw)(&View { clear_colour: Vec4::ZERO, ..view }));
        }
    }

    fn bind(&self, program: &mut Program, SceneView { terrain, plan, .. }: SceneView, view: &View) {
        let (Some(mirror), Some(clouds)) = (&self.mirror, &self.clouds) else { return };
        let is_drawn = view.kind == ViewKind::Main && plan.sectors.frustum.mirror_m.is_some();
        let share = reflection_share(terrain, view.camera.eye_m.y as f32 - self.level_m.get());
        program
            .set("u_mirror_from_direction", self.mirror_from_direction.get())
            .set("u_mirror_plane", vec2(self.level_m.get(), share * f32::from(is_drawn)))
            .texture("u_mirror", &mirror.colour);
        clouds.bind(program, "u_mirror_clouds", "u_mirror_clouds_from_direction");
    }
}
