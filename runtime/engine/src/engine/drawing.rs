//! The second half of a frame: it chooses what to draw, and draws that.

use farfield_world::memory::MemoryLimits;

use super::{Engine, Streamed};
use crate::camera::{Camera, View, ViewKind};
use crate::features::shared_flags;
use crate::gpu::{GpuError, Pass, Rect};
use crate::pace::{Change, Fidelity};
use crate::quality::Quality;
use crate::render::{Frame, Phase, SceneView};
use crate::request::Budget;

impl Engine {
    /// If the picture should be drawn again, queues its draws and says how well to draw it. A variant of a shader
    /// begins to compile here, when a frame first needs it. There is no picture until the sky's is ready.
    pub fn prepare(&mut self, now_ms: &dyn Fn() -> f64) -> Result<Option<Fidelity>, GpuError> {
        let Some(streamed @ Streamed { mut plan, end_ms, .. }) = self.streamed else {
            return Ok(None);
        };
        let drafts = plan.drafts;
        let (started_ms, change) = (now_ms(), std::mem::replace(&mut self.change, Change::None));
        let mut fidelity = self.pace.next(change, plan.clock_s, drafts);
        // Waves alone change no draw.
        if let Some(fidelity) = fidelity
            && (change != Change::Waves || drafts)
        {
            self.queue_draws(
                &streamed,
                fidelity,
                &Budget { now_ms, clock_s: plan.clock_s, end_ms },
            )?;
        }
        // A full picture that takes seconds is not begun without all of its shaders, or it would be drawn twice.
        let lacks_shaders =
            drafts && fidelity == Some(Fidelity::Full) && self.renderer.programs.pending() > 0;
        self.pace.owes_frame |= lacks_shaders;
        fidelity.take_if(|_| lacks_shaders || !self.renderer.has(Phase::Sky));
        let px_per_m = self.terrain.px_per_m(&plan.sectors.frustum);
        self.systems
            .iter()
            .for_each(|system| system.want_for_patches(&self.world, px_per_m, &mut self.assets));
        self.assets.admit(MemoryLimits::of(&self.world).assets);

        // Depth precision follows the near plane, so it goes as far out as it can.
        let nearest_m = self.terrain.nearest_m().min(self.status().nearest_m);
        let furthest_m = 500.0_f64.max(plan.sectors.frustum.camera.eye_m.y * 0.1);
        plan.near_m = (nearest_m * 0.3).min(furthest_m).max(0.15) as f32;
        self.streamed = Some(Streamed { plan, ..streamed });
        self.stats.memory_bytes = self.terrain.memory_bytes() + self.content_bytes();
        self.stats.streaming_ms += (now_ms() - started_ms) as f32;
        Ok(fidelity)
    }

    fn queue_draws(
        &mut self,
        Streamed { plan, size_px, .. }: &Streamed,
        fidelity: Fidelity,
        budget: &Budget,
    ) -> Result<(), GpuError> {
        // Detail is chosen for the pixels that are drawn, while tiles load for the full picture.
        let (mut drawn, shrink) = (plan.sectors, fidelity.shrink());
        drawn.frustum.focal_px /= f64::from(shrink);
        drawn.detail = (drawn.detail / f64::from(shrink)).max(drawn.detail.min(1.0));
        self.sky.look_from(drawn.frustum.camera.eye_m, &self.terrain);
        self.terrain.select(&self.gpu, &self.world, &drawn, budget)?;

        let Self { world, terrain, assets, sky, systems, renderer, .. } = self;
        let scene = SceneView { world, terrain, assets, sky, plan };
        let wants_smoothing =
            fidelity == Fidelity::Full && (plan.drafts || self.quality < Quality::High);
        renderer.programs.shared_flags = shared_flags(world, &terrain.tiles.deltas.list);
        renderer.prepare(
            systems,
            scene,
            &drawn.frustum,
            size_px.map(|side| side / shrink),
            wants_smoothing,
        )
    }

    /// Draws what was prepared last into `rect` of the bound framebuffer.
    pub fn draw(&mut self, rect: Rect) {
        self.draw_timed(rect, &|_| {});
    }

    /// Draws as [`Self::draw`] does, and tells `on_span` the name of each phase or target as it begins.
    pub fn draw_timed(&mut self, rect: Rect, on_span: &dyn Fn(&'static str)) {
        self.draw_view(rect, None, &mut |_, _, _| {}, on_span);
    }

    /// Draws as [`Self::draw`] does, and then has `overlay` draw over the scene with its depth. An `external` camera
    /// sees what was chosen for the engine's own.
    pub fn draw_with(
        &mut self,
        rect: Rect,
        external: Option<&Camera>,
        overlay: &mut dyn FnMut(&mut Pass, SceneView, &View),
    ) {
        self.draw_view(rect, external, overlay, &|_| {});
    }

    fn draw_view(
        &mut self,
        rect: Rect,
        external: Option<&Camera>,
        overlay: &mut dyn FnMut(&mut Pass, SceneView, &View),
        on_span: &dyn Fn(&'static str),
    ) {
        let Some(view) = self.view(rect, external) else { return };
        let Self {
            world, terrain, assets, sky, systems, renderer, streamed: Some(streamed), ..
        } = self
        else {
            return;
        };
        let scene = SceneView { world, terrain, assets, sky, plan: &streamed.plan };
        self.stats.frames += u32::from(external.is_none());
        if let Err(failure) = renderer.draw(Frame { systems, scene, on_span }, &view, overlay) {
            self.failure = Some(failure);
        }
    }

    /// The view that [`Self::draw_with`] draws from. `None` before the first frame.
    pub fn view(&self, rect: Rect, external: Option<&Camera>) -> Option<View> {
        let plan = &self.streamed.as_ref()?.plan;
        let (kind, camera, near_m) = match external {
            Some(camera) => (ViewKind::External, *camera, Camera::EXTERNAL_NEAR_M),
            None => (ViewKind::Main, plan.sectors.frustum.camera, plan.near_m),
        };
        Some(View::perspective(kind, camera, rect, rect.aspect(), near_m))
    }
}
