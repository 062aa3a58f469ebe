//! The sun's shadows of what stands on the terrain, in cascades (Engel 2006). The terrain has its own shadows in its
//! light maps.

mod map;

pub use map::{Cascade, ShadowMap};

use farfield_shaders::Flags;
use glam::{DVec3, Vec3};

use crate::camera::{Camera, View};
use crate::gpu::{GpuError, Program};
use crate::render::{Casters, FramePlan, PrepareContext, SceneView, System, TargetContext};

/// The cascades' half widths, as multiples of the smallest.
const GROWTH: [f64; 4] = [1.0, 3.0, 10.0, 40.0];

/// The multiples where casters stand all over the land, so that the end of their shadows would show as a line.
const WIDESPREAD_GROWTH: [f64; 4] = [1.5, 6.0, 26.0, 120.0];

/// The least that the smallest half width may be.
const SMALLEST_M: f64 = 4.0;

/// A shadow is taken to be no longer than this many times its caster's height over the ground.
const LONGEST_SHADOW: f32 = 8.0;

/// Where the shadow of a point a metre over level ground falls, from there.
pub(crate) fn shadow_per_m(to_sun: Vec3) -> DVec3 {
    (-to_sun / to_sun.y.max(1.0 / LONGEST_SHADOW)).as_dvec3()
}

#[derive(Default)]
pub(super) struct Shadows {
    map: Option<ShadowMap>,
    /// Whether casters move with the world's time, so that the cascades must be drawn again and again.
    are_casters_animated: bool,
}

/// Which cascades a frame draws. All but the finest change slowly, and take turns in the frames that the sea's reflection
/// leaves free.
fn due_cascades(plan: &FramePlan) -> [bool; 4] {
    [true, plan.is_turn_of(2, 1), plan.is_turn_of(4, 1), plan.is_turn_of(4, 3)]
}

/// Cascades ahead of the camera, as fine as the nearest caster needs.
fn cascades_ahead(camera: &Camera, casters: Casters) -> [Cascade; 4] {
    // Whole doublings, so that texels keep their size as the camera moves.
    let doublings = ((casters.nearest_m * 0.4 / SMALLEST_M) as u32).max(1).ilog2();
    (if casters.are_widespread { WIDESPREAD_GROWTH } else { GROWTH }).map(|growth| {
        let half_width_m = SMALLEST_M * f64::from(1_u32 << doublings) * growth;
        Cascade {
            middle_m: camera.eye_m + camera.forward().as_dvec3() * half_width_m * 0.55,
            half_width_m,
        }
    })
}

impl System for Shadows {
    fn prepare(&mut self, context: &mut PrepareContext) -> Result<(), GpuError> {
        let SceneView { sky, plan, .. } = context.scene;
        let side = ShadowMap::side_for(context.size_px[1]).min(plan.quality.longest_shadow_side);
        let kept = std::mem::take(self).map.filter(|map| map.side() == side);
        if !context.programs.shared_flags.contains(Flags::SHADOWS) {
            return Ok(());
        }
        let map = self.map.insert(kept.map_or_else(|| ShadowMap::new(context.gpu, side), Ok)?);
        match context.notes.casters {
            Some(casters) if sky.light.key.light.max_element() > 0.0 => {
                let camera = &context.frustum.camera;
                let cascades = cascades_ahead(camera, casters);
                map.fit(camera.eye_m, sky.light.key.direction, cascades, due_cascades(plan));
                self.are_casters_animated = casters.are_animated;
            }
            _ => map.clear(),
        }
        Ok(())
    }

    fn draw_targets(&self, TargetContext { scene, draw, .. }: &mut TargetContext) {
        let Some(map) = &self.map else { return };
        if self.are_casters_animated && scene.plan.time_s.is_some() {
            let due = due_cascades(scene.plan);
            (0..due.len()).filter(|&index| due[index]).for_each(|index| map.outdate(index));
        }
        map.draw(draw);
    }

    fn bind(&self, program: &mut Program, _: SceneView, view: &View) {
        if let Some(map) = &self.map {
            map.bind(program, view.camera.eye_m);
        }
    }
}
