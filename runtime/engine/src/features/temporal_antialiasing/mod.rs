//! Blends each frame with the last while the camera moves smoothly. It takes the place of FXAA, and in motion that of
//! multisampling too, which does nothing against the sparkle of relief and of highlights.

use std::cell::RefCell;

use farfield_formats::stream::Manifest;
use farfield_shaders::features::temporal_antialiasing::RESOLVE;
use farfield_world::space::Space;
use glam::{DMat4, Mat4, Vec3};

use crate::camera::{Camera, View};
use crate::gpu::{GpuError, Program, RenderState, Target};
use crate::render::{Draw, DrawContext, Phase, PrepareContext, SortKey, Status, System};
use crate::terrain::Terrain;

/// The share that the last frame has in a pixel.
const HISTORY_SHARE: f32 = 0.85;

/// The uniform `u_most_slack` is the first over the parallax in pixels, and at least the second.
const SLACK_PER_PX: f32 = 1.0;
const LEAST_SLACK: f32 = 0.05;

/// Multisampling returns this long after a move, so that the short pauses of a drag do not switch back and forth.
const PAUSE_S: f64 = 0.2;

/// The last frame, and where it was seen from.
struct History {
    picture: Target,
    view: View,
    space: Space,
    /// Whether a frame has since been drawn without blending. The target is then kept only to save allocating another.
    is_outdated: bool,
}

#[derive(Default)]
pub(super) struct TemporalAntialiasing {
    /// It is kept when a frame is drawn, since frames in which only time has passed are not prepared.
    history: RefCell<Option<History>>,
    /// The camera of the last frame that was prepared.
    camera: Option<Camera>,
    /// When the camera last moved smoothly, for as long as that keeps multisampling off.
    moved_s: Option<f64>,
    /// Whether the camera rests, and multisampling has yet to return.
    is_paused: bool,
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
        let is_possible = plan.quality.has_temporal_antialiasing
            && !plan.drafts
            && context.gpu.has_depth_textures();
        let camera = plan.sectors.frustum.camera;
        let has_moved = self.camera.replace(camera) != Some(camera);
        let moved_s = if has_moved && plan.is_smooth { Some(plan.clock_s) } else { self.moved_s };
        self.moved_s = moved_s.filter(|moved_s| {
            is_possible && !context.wants_smoothing && plan.clock_s - moved_s < PAUSE_S
        });
        self.is_paused = self.moved_s.is_some() && !has_moved;
        let is_wanted = context.wants_smoothing || self.moved_s.is_some();
        if is_possible && is_wanted && context.queue(draw)? {
            context.wants_smoothing = false;
        } else if let Some(history) = self.history.get_mut() {
            history.is_outdated = true;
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
            Some(last) if !last.is_outdated && (plan.is_smooth || self.is_paused) => {
                last.bind(program, view, &space, plan.near_m);
            }
            _ => _ = program.set("u_history_share", 0.0),
        }
        let picture =
            last.map_or_else(|| Target::new(pass.gpu(), view.rect.size), |last| Ok(last.picture));
        // A context that has no room for it still shows the picture.
        let Ok(picture) = picture else { return quad.draw(pass, program) };
        quad.draw(pass, program.texture("u_history", &picture.colour));
        picture.copy_from_bound(view.rect);
        self.history.replace(Some(History { picture, view: **view, space, is_outdated: false }));
    }

    fn report(&self, _: &Manifest, _: &Terrain, status: &mut Status) {
        status.pending += usize::from(self.is_paused);
    }
}
