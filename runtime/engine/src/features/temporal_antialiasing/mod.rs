//! Takes the place of FXAA in frames that are not multisampled, and blends each with the last while the camera moves smoothly.

use std::cell::RefCell;

use farfield_shaders::features::temporal_antialiasing::RESOLVE;
use farfield_world::space::Space;
use glam::{DMat4, Mat4, Vec3};

use crate::camera::View;
use crate::gpu::{GpuError, Program, RenderState, Target};
use crate::render::{Draw, DrawContext, Phase, PrepareContext, SortKey, System};

/// The share that the last frame has in a pixel.
const HISTORY_SHARE: f32 = 0.85;

/// The uniform `u_most_slack` is the first over the parallax in pixels, and at least the second.
const SLACK_PER_PX: f32 = 1.0;
const LEAST_SLACK: f32 = 0.05;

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
    /// Sets the uniforms for a frame of that view. A planet has turned a little between the two.
    fn bind(&self, program: &mut Program, view: &View, space: &Space, near_m: f32) {
        let shift_m = self.space.adopt(space, view.camera.eye_m) - self.view.camera.eye_m;
        let rotation = self.space.axes().transpose() * space.axes();
        let history_from_screen = self.view.clip_from_offset
            * DMat4::from_mat3_translation(rotation, shift_m).as_mat4()
            * view.camera.direction_from_screen(view.aspect)
            * Mat4::from_scale(Vec3::splat(near_m));
        // Slack would leave a trail behind what slides fast over its background. Nothing is nearer than the near plane.
        let most_parallax_px = shift_m.length() as f32 / (near_m * view.pixel_m());
        program
            .set("u_history_from_screen", history_from_screen)
            .set("u_history_share", HISTORY_SHARE)
            .set("u_most_slack", (SLACK_PER_PX / most_parallax_px).clamp(LEAST_SLACK, 1.0));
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
        match &last {
            Some(last) if plan.is_smooth => last.bind(program, view, &space, plan.near_m),
            _ => _ = program.set("u_history_share", 0.0),
        }
        let picture =
            last.map_or_else(|| Target::new(pass.gpu(), view.rect.size), |last| Ok(last.picture));
        // A context that has no room for it still shows the picture.
        let Ok(picture) = picture else { return quad.draw(pass, program) };
        quad.draw(pass, program.texture("u_history", &picture.colour));
        picture.copy_from_bound(view.rect);
        self.history.replace(Some(History { picture, view: **view, space }));
    }
}
