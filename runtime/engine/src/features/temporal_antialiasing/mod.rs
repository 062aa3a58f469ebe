//! Takes the place of FXAA in frames that are not multisampled, and blends each with the last while the camera moves smoothly.

use std::cell::RefCell;

use farfield_shaders::features::temporal_antialiasing::RESOLVE;
use farfield_world::space::Space;
use glam::{DMat4, Mat4, Vec3};

use crate::camera::View;
use crate::gpu::{GpuError, RenderState, Target};
use crate::render::{Draw, DrawContext, Phase, PrepareContext, SortKey, System};

/// The share that the last frame has in a pixel.
const HISTORY_SHARE: f32 = 0.85;

/// The last frame, and where it was seen from.
struct History {
    picture: Target,
    view: View,
    space: Space,
}

#[derive(Default)]
pub(super) struct TemporalAntialiasing {
    /// It is kept when a frame is drawn, since frames in which only time has passed are not prepared.
    history: RefCell<Option<History>>,
}

impl History {
    /// The matrix `u_history_from_screen` for a frame of that view. A planet has turned a little between the two.
    fn reprojection(&self, view: &View, space: &Space, near_m: f32) -> Mat4 {
        let shift_m = self.space.adopt(space, view.camera.eye_m) - self.view.camera.eye_m;
        let rotation = self.space.axes().transpose() * space.axes();
        let old_from_new = DMat4::from_mat3_translation(rotation, shift_m).as_mat4();
        self.view.clip_from_offset
            * old_from_new
            * view.camera.direction_from_screen(view.aspect)
            * Mat4::from_scale(Vec3::splat(near_m))
    }
}

impl System for TemporalAntialiasing {
    fn prepare(&mut self, context: &mut PrepareContext) -> Result<(), GpuError> {
        let plan = context.scene.plan;
        let (key, state) = (SortKey::LATE, RenderState::REPLACE);
        let draw = Draw { phase: Phase::Post, key, state, shader: RESOLVE, item: 0 };
        let is_wanted = context.wants_smoothing && plan.quality.has_temporal_antialiasing;
        if is_wanted && !plan.drafts && context.gpu.has_depth_textures() && context.queue(draw)? {
            context.wants_smoothing = false;
        } else {
            self.history.take();
        }
        Ok(())
    }

    fn draw(
        &self,
        _: usize,
        DrawContext { scene, view, pass, program, quad, .. }: &mut DrawContext,
    ) {
        let (plan, space) = (scene.plan, scene.terrain.space);
        let last = self.history.take().filter(|last| last.view.rect.size == view.rect.size);
        let (picture, share, reprojection) = match last {
            Some(last) if plan.is_smooth => {
                let reprojection = last.reprojection(view, &space, plan.near_m);
                (Ok(last.picture), HISTORY_SHARE, reprojection)
            }
            Some(last) => (Ok(last.picture), 0.0, Mat4::IDENTITY),
            None => (Target::new(pass.gpu(), view.rect.size), 0.0, Mat4::IDENTITY),
        };
        program.set("u_history_share", share).set("u_history_from_screen", reprojection);
        // A context that has no room for it still shows the picture.
        let Ok(picture) = picture else { return quad.draw(pass, program) };
        quad.draw(pass, program.texture("u_history", &picture.colour));
        picture.copy_from_bound(view.rect);
        self.history.replace(Some(History { picture, view: **view, space }));
    }
}
