//! Draws the sea.
//!
//! Water lies on the ground's own patches, raised to its level. The maps, not the triangles, then
//! decide where the shore is, so the shore does not move with the level of detail.

use std::cell::Cell;

use farfield_formats::features::sea as settings;
use farfield_formats::stream::Manifest;
use farfield_shaders::features::sea::WATER;
use farfield_world::sky::linear;
use glam::{Mat4, Vec2, Vec4, vec2, vec3};

use crate::camera::{Camera, Murk, View, ViewKind};
use crate::gpu::{GpuError, Program, RenderState, Target};
use crate::quality::Reflections;
use crate::render::{
    Draw, DrawContext, Phase, PrepareContext, SceneView, SortKey, Status, System, TargetContext,
    UpdateContext,
};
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

/// The bed is hidden under this many times the water's clarity.
const OPAQUE_DEPTHS: f32 = 5.0;

#[derive(Default)]
pub(super) struct Sea {
    /// The scene as it is seen from under the surface. Its alpha is zero where there is sky.
    reflection: Option<Target>,
    /// The projection that the reflection was last drawn with.
    mirror_from_direction: Cell<Mat4>,
    clouds: Option<CloudMap>,
    /// Whether the two targets were drawn in one of the last two frames.
    are_targets_fresh: Cell<bool>,
}

/// The world's sea, at the level that the tiles on screen were made for.
fn shown_sea(world: &Manifest, terrain: &Terrain) -> Option<settings::Sea> {
    Some(settings::Sea { level_m: terrain.sea_level_m()?, ..world.sea.unwrap_or_default() })
}

fn is_in_view(terrain: &Terrain) -> bool {
    terrain.sea_level_m().is_some_and(|level_m| terrain.shows_ground_under(level_m))
}

/// How much of the land's reflection shows from that altitude. The mirror is flat, so on a planet it fades out while
/// the sea still looks flat too.
fn reflection_share(terrain: &Terrain, altitude_m: f64) -> f32 {
    if !terrain.space.is_round() {
        return 1.0;
    }
    let over_m = altitude_m as f32 - terrain.sea_level_m().unwrap_or(0.0);
    let share = (2.0 - over_m / (terrain.space.radius_m() as f32 * 1e-4)).clamp(0.0, 1.0);
    if terrain.geometry().is_none() { share } else { 0.0 }
}

impl System for Sea {
    fn update(
        &mut self,
        UpdateContext { world, terrain, frustum, quality, .. }: &mut UpdateContext,
    ) {
        frustum.murk = shown_sea(world, terrain)
            .map(|sea| Murk { level_m: sea.level_m, clarity_m: sea.clarity_m });
        if quality.reflections > Reflections::None
            && reflection_share(terrain, frustum.camera.eye_m.y) > 0.0
        {
            frustum.mirror_m = terrain.sea_level_m();
        }
    }

    fn prepare(&mut self, context: &mut PrepareContext) -> Result<(), GpuError> {
        let SceneView { world, terrain, .. } = context.scene;
        let Some(sea) = shown_sea(world, terrain) else {
            *self = Self::default();
            return Ok(());
        };
        let size = context.size_px.map(|side| side / REFLECTION_SHRINK + 1);
        if CloudMap::resize(&mut self.clouds, context.gpu, size)? {
            self.are_targets_fresh.set(false);
            self.reflection = Some(Target::new(context.gpu, size)?);
        }
        // As a decal it writes depth before the sky is drawn, which saves shading the sky behind deep water.
        let (state, shader) = (RenderState::DECAL, WATER.with(terrain.flags()));
        if context.queue(Draw {
            phase: Phase::Decal,
            key: SortKey::LATE,
            state,
            shader,
            item: 0,
        })? {
            context.notes.hidden_below_m = Some(sea.level_m - OPAQUE_DEPTHS * sea.clarity_m);
        }
        Ok(())
    }

    /// The water looks both targets up by direction, so each serves for a second frame after a small move, and they take turns.
    fn draw_targets(&self, context: &mut TargetContext) {
        let SceneView { terrain, plan, .. } = context.scene;
        let (ViewKind::Main, Some(target), Some(clouds)) =
            (context.view.kind, &self.reflection, &self.clouds)
        else {
            return;
        };
        let is_shown = is_in_view(terrain);
        let were_fresh = self.are_targets_fresh.replace(is_shown);
        let is_due = |offset| is_shown && (!were_fresh || plan.is_turn_of(2, offset));
        let frustum = &plan.sectors.frustum;
        let camera = frustum.camera.reflected(terrain.sea_level_m().unwrap_or(0.0));
        let wide = Camera {
            eye_m: frustum.camera.eye_m,
            fov_deg: camera.fov_deg + CLOUD_MARGIN_DEG,
            ..camera
        };
        if is_due(1) {
            clouds.draw(wide, CLOUD_STEPS, context);
        }
        if is_due(0) && frustum.mirror_m.is_some() {
            let (rect, near_m) = (target.rect(), plan.near_m.max(REFLECTION_NEAR_M));
            let view =
                View::perspective(ViewKind::Reflection, camera, rect, frustum.aspect, near_m);
            self.mirror_from_direction.set(view.clip_from_offset);
            target.while_bound(|| (context.draw)(&View { clear_colour: Vec4::ZERO, ..view }));
        }
    }

    fn is_visible(&self, _: usize, view: &View) -> bool {
        view.kind != ViewKind::Reflection
    }

    fn bind(&self, program: &mut Program, scene: SceneView, _: &View) {
        let sea = shown_sea(scene.world, scene.terrain);
        program
            .set("u_sea", sea.map_or(Vec2::ZERO, |sea| vec2(sea.level_m, 1.0 / sea.clarity_m)))
            .set("u_shallow", linear(sea.unwrap_or_default().shallow));
    }

    fn draw(&self, _: usize, context: &mut DrawContext) {
        let (SceneView { world, terrain, plan, .. }, view) = (context.scene, context.view);
        let (Some(sea), Some(reflection), Some(clouds)) =
            (shown_sea(world, terrain), &self.reflection, &self.clouds)
        else {
            return;
        };
        let share = if view.kind == ViewKind::Main && plan.sectors.frustum.mirror_m.is_some() {
            reflection_share(terrain, view.camera.eye_m.y)
        } else {
            0.0
        };
        (context.program)
            .set("u_deep", linear(sea.deep))
            .set("u_water", vec3(1.0 / sea.clarity_m, sea.waves, plan.phase()))
            .set("u_mirror_from_direction", self.mirror_from_direction.get())
            .set("u_has_mirror", share)
            .texture("u_mirror", &reflection.colour);
        clouds.bind(context.program, "u_mirror_clouds", "u_mirror_clouds_from_direction");
        context.draw_patches(Some(sea.level_m), &|patch, mesh| {
            (patch.range_m[0] < sea.level_m).then(|| mesh.surface())
        });
    }

    fn report(&self, _: &Manifest, terrain: &Terrain, status: &mut Status) {
        status.is_animated |= is_in_view(terrain);
    }
}
