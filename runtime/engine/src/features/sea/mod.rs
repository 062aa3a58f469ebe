//! Draws the sea.
//!
//! Water lies on the ground's own patches, raised to its level. The maps, not the triangles, then
//! decide where the shore is, so the shore does not move with the level of detail.

use farfield_formats::features::sea as settings;
use farfield_formats::stream::Manifest;
use farfield_shaders::Flags;
use farfield_shaders::features::sea::WATER;
use farfield_world::sky::linear;
use glam::{Vec2, vec2, vec4};

use crate::camera::{Murk, View, ViewKind, wrapped};
use crate::gpu::{GpuError, Program, RenderState};
use crate::render::{
    Draw, DrawContext, Phase, PrepareContext, SceneView, SortKey, Status, System, UpdateContext,
};
use crate::terrain::Terrain;

/// The bed is hidden under this many times the water's clarity.
const OPAQUE_DEPTHS: f32 = 5.0;

/// A lower swell only tilts the surface, and does not move it.
const LEAST_SWELL_M: f32 = 0.03;

/// The swell moves the surface this far from the eye. `swell.glsl` has it too.
const SWELL_REACH_M: f32 = 220.0;

#[derive(Default)]
pub(super) struct Sea;

/// The world's sea, at the level that the tiles on screen were made for.
fn shown_sea(world: &Manifest, terrain: &Terrain) -> Option<settings::Sea> {
    Some(settings::Sea { level_m: terrain.sea_level_m()?, ..world.sea.unwrap_or_default() })
}

fn is_in_view(terrain: &Terrain) -> bool {
    terrain.sea_level_m().is_some_and(|level_m| terrain.shows_ground_under(level_m))
}

impl System for Sea {
    fn update(&mut self, UpdateContext { world, terrain, frustum, .. }: &mut UpdateContext) {
        let over_m = |sea: &settings::Sea| frustum.camera.eye_m.y as f32 - sea.level_m;
        let sea = shown_sea(world, terrain).filter(|sea| over_m(sea) > 0.0);
        let heaves =
            sea.is_some_and(|sea| sea.swell_m() > LEAST_SWELL_M && over_m(&sea) < SWELL_REACH_M);
        terrain.stitches_within_m = if heaves { SWELL_REACH_M } else { 0.0 };
        frustum.murk = sea.map(|sea| Murk { level_m: sea.level_m, clarity_m: sea.clarity_m });
        frustum.mirror_m = frustum.mirror_m.or(sea.map(|sea| sea.level_m));
    }

    fn prepare(&mut self, context: &mut PrepareContext) -> Result<(), GpuError> {
        let SceneView { world, terrain, .. } = context.scene;
        let Some(sea) = shown_sea(world, terrain).filter(|_| context.frustum.murk.is_some()) else {
            return Ok(());
        };
        context.notes.has_water |= is_in_view(terrain);
        // As a decal it writes depth before the sky is drawn, which saves shading the sky behind deep water.
        let shader =
            WATER.with(terrain.flags()).with(Flags::SWELL.when(sea.swell_m() > LEAST_SWELL_M));
        let state = RenderState::DECAL;
        if context.queue(Draw { phase: Phase::Decal, key: SortKey::SEA, state, shader, item: 0 })? {
            context.notes.hidden_below_m = Some(sea.level_m - OPAQUE_DEPTHS * sea.clarity_m);
        }
        Ok(())
    }

    fn is_visible(&self, _: usize, view: &View) -> bool {
        view.kind != ViewKind::Reflection
    }

    fn bind(
        &self,
        program: &mut Program,
        SceneView { world, terrain, plan, .. }: SceneView,
        view: &View,
    ) {
        let shown = shown_sea(world, terrain);
        let (sea, eye_m) = (shown.unwrap_or_default(), wrapped(view.camera.eye_m));
        program
            .set("u_sea", shown.map_or(Vec2::ZERO, |sea| vec2(sea.level_m, 1.0 / sea.clarity_m)))
            .set("u_shallow", linear(sea.shallow))
            .set("u_beach", linear(sea.sand).extend(sea.beach_m.unwrap_or(0.0)))
            .set("u_swell", vec4(eye_m.x, eye_m.z, plan.phase(), sea.swell_m()));
    }

    fn draw(&self, _: usize, context: &mut DrawContext) {
        let SceneView { world, terrain, plan, .. } = context.scene;
        let Some(sea) = shown_sea(world, terrain) else { return };
        (context.program)
            .set("u_deep", linear(sea.deep))
            .set("u_water", vec4(1.0 / sea.clarity_m, sea.waves, plan.phase(), sea.swell_m()));
        context.draw_patches(Some(sea.level_m), &|patch, mesh| {
            (patch.range_m[0] < sea.level_m)
                .then(|| terrain.stitched(patch).unwrap_or(mesh).surface())
        });
    }

    fn report(&self, _: &Manifest, terrain: &Terrain, status: &mut Status) {
        status.is_animated |= is_in_view(terrain);
    }
}
