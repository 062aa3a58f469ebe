//! The viewport's engine, and all that has to happen while GL is at hand.

use std::sync::Arc;

use farfield_engine::{
    Camera, Controls, Engine, Fidelity, Gpu, GpuError, Quality, Rect, Screen, SkyChoice, Stats,
    Tick,
};
use farfield_formats::stream::Manifest;
use farfield_formats::world::Area;
use farfield_player::{Activity, Blobs, DynamicResolution, Loader, steady_clock_ms};
use farfield_preview::{Displacing, GroundGuides, Guides, Outline, Overlay, Placed, Wireframe};
use farfield_world::Land;
use farfield_world::features::fresh_water::Network;
use farfield_world::space::Ray;
use farfield_world::space::Space;
use farfield_world::tile::{BrushDelta, Hit};
use image::RgbaImage;

/// In points.
const OUTLINE_WIDTH: f32 = 2.0;

const USUAL_FRAME_MS: f64 = 1000.0 / 60.0;

/// What one frame is to show.
#[derive(Clone, Copy)]
pub(super) struct FrameParams {
    pub(super) camera: Camera,
    pub(super) size_px: [u32; 2],
    pub(super) time_s: f64,
    /// Whether that time moves on.
    pub(super) is_animated: bool,
    pub(super) sky: SkyChoice,
    pub(super) displacing: Displacing,
    pub(super) guides: Guides,
    /// Whether the engine moves the sky on by itself.
    pub(super) plays_day: bool,
}

/// What a kept picture shows, besides the world.
#[derive(Clone, Copy, PartialEq)]
struct FrameKey {
    size: [u32; 2],
    guides: GroundGuides,
    collision_triangles: usize,
    external_view: Option<Camera>,
}

/// A view's picture is kept, so that using the panels around it costs no drawing.
struct CachedFrame {
    screen: Screen,
    key: Option<FrameKey>,
}

struct Running {
    engine: Engine,
    overlay: Overlay,
    outline: Outline,
    /// The main view, and the external one.
    views: [CachedFrame; 2],
    drafts: bool,
    /// What the engine last asked for.
    fidelity: Fidelity,
    /// Only its pixels and its multisampling apply. The rest stays on High, which is what a designer judges.
    resolution: DynamicResolution,
    /// The last frame's camera, and when that frame began if it drew a picture.
    last_camera: Camera,
    last_drawn_ms: Option<f64>,
}

/// The ground with a stroke that is under way, and the part of that which is new.
pub(super) struct StrokeSoFar {
    pub(super) land: Land,
    pub(super) space: Space,
    pub(super) area: Area,
}

impl Running {
    fn start(gpu: &Gpu, world: Manifest) -> Result<Self, GpuError> {
        let mut engine = Engine::new(gpu.clone(), world)?;
        engine.allow_brush_deltas();
        let view = || Screen::new(gpu).map(|screen| CachedFrame { screen, key: None });
        Ok(Self {
            overlay: Overlay::new(&engine)?,
            outline: Outline::new(&engine)?,
            engine,
            views: [view()?, view()?],
            drafts: gpu.is_software(),
            fidelity: Fidelity::Draft,
            resolution: DynamicResolution::default(),
            last_camera: Camera::default(),
            last_drawn_ms: None,
        })
    }

    /// Times the frames in which the designer moves the camera or changes the scene.
    fn observe(&mut self, camera: Camera, is_edited: bool, now_ms: f64) {
        let has_moved = std::mem::replace(&mut self.last_camera, camera) != camera;
        let activity = if (has_moved || is_edited) && !self.drafts {
            Activity::Moving
        } else {
            Activity::Still
        };
        // After a frame that drew nothing the editor may have slept, so the time since then says nothing.
        let elapsed_ms =
            self.last_drawn_ms.take().map_or(USUAL_FRAME_MS, |last_ms| now_ms - last_ms);
        self.resolution.observe(elapsed_ms as f32 / 1000.0, activity);
    }

    fn draw(
        &mut self,
        guides: &Guides,
        collision: &Wireframe,
        external_view: Option<&Camera>,
        rect: Rect,
    ) -> Result<(), GpuError> {
        let Self { engine, overlay, views, drafts, fidelity, resolution, .. } = self;
        let view = &mut views[usize::from(external_view.is_some())];
        let setting = resolution.setting();
        let size = setting.size_px(rect.size).map(|side| side / fidelity.shrink());
        let is_multisampled =
            !*drafts && (setting.quality == Quality::High || !resolution.owes_frame());
        let key = Some(FrameKey {
            size,
            guides: guides.ground,
            collision_triangles: collision.triangles.len(),
            external_view: external_view.copied(),
        });
        if std::mem::replace(&mut view.key, key) != key {
            let mut outcome = Ok(());
            view.screen.redraw(size, is_multisampled, |rect| {
                outcome = overlay.draw_world(engine, guides, collision, external_view, rect);
            })?;
            outcome?;
        }
        view.screen.show(rect);
        overlay.draw_lines(engine, guides, external_view, rect)
    }
}

pub(super) struct Graphics {
    ctx: egui::Context,
    /// Made at the first paint. Tests of the interface never get that far.
    running: Option<Running>,
    /// An edit that the engine has yet to see.
    next_world: Option<Manifest>,
    /// Changes of the ground that the engine has yet to see.
    pub(super) brush_deltas: Vec<BrushDelta>,
    pub(super) strokes: Vec<StrokeSoFar>,
    pub(super) outlined: Vec<Placed>,
    pub(super) collision: Wireframe,
    pub(super) wants_snapshot: bool,
    pub(super) snapshot: Option<RgbaImage>,
    loader: Loader,
    messages: Vec<String>,
}

impl Graphics {
    pub(super) fn new(ctx: &egui::Context, world: Manifest, blobs: Blobs) -> Self {
        let waker = ctx.clone();
        let loader = Loader::new(blobs, move || waker.request_repaint());
        Self {
            ctx: ctx.clone(),
            running: None,
            next_world: Some(world),
            brush_deltas: Vec::new(),
            strokes: Vec::new(),
            outlined: Vec::new(),
            collision: Wireframe::default(),
            wants_snapshot: false,
            snapshot: None,
            loader,
            messages: Vec::new(),
        }
    }

    pub(super) fn set_world(&mut self, world: Manifest) {
        self.next_world = Some(world);
    }

    pub(super) fn update(&mut self, gl: &Arc<glow::Context>, params: &FrameParams) {
        let outcome = self.try_update(gl, params);
        self.report(outcome);
    }

    fn try_update(
        &mut self,
        gl: &Arc<glow::Context>,
        params: &FrameParams,
    ) -> Result<(), GpuError> {
        let is_edited =
            self.next_world.is_some() || !self.brush_deltas.is_empty() || !self.strokes.is_empty();
        match (self.next_world.take(), &mut self.running) {
            (Some(world), Some(running)) => running.engine.set_world(world),
            (Some(world), None) => {
                self.running = Some(Running::start(&Gpu::new(gl.clone()), world)?);
            }
            (None, _) => {}
        }
        let (Some(running), now_ms) = (&mut self.running, steady_clock_ms()) else { return Ok(()) };
        let FrameParams { camera, size_px, time_s, sky, .. } = *params;
        running.observe(camera, is_edited, now_ms);
        let Running { engine, views, drafts, fidelity, resolution, last_drawn_ms, .. } = running;
        let size_px = resolution.setting().size_px(size_px);
        if !(params.plays_day && engine.plays_day()) {
            let blends =
                matches!(sky, SkyChoice::State(_)) && engine.stats().frames > 0 && !*drafts;
            engine.show_sky(sky, blends);
        }
        engine.play_day(params.plays_day);
        params.displacing.apply_to(engine);
        self.loader.deliver(engine);
        engine.show_brush_deltas(self.brush_deltas.drain(..), &steady_clock_ms);
        self.strokes
            .drain(..)
            .for_each(|StrokeSoFar { land, space, area }| engine.show_stroke(land, &space, area));
        let asked = engine.update(&Tick {
            camera,
            size_px,
            time_s,
            drafts: *drafts,
            now_ms: &steady_clock_ms,
        })?;
        self.loader.dispatch(engine);
        self.messages.extend(engine.take_messages());
        if let Some(asked) = asked {
            (*fidelity, *last_drawn_ms) = (asked, Some(now_ms));
            views.iter_mut().for_each(|view| view.key = None);
        }
        // After a picture comes one frame more, in which the HUD catches up. Animation asks for its own frames.
        let is_idle = !is_edited && params.is_animated;
        if asked.is_some() && !is_idle
            || engine.stats().pending > 0 && !params.plays_day
            || resolution.owes_frame()
        {
            self.ctx.request_repaint();
        }
        Ok(())
    }

    /// Draws from the main camera, or from that of the external view.
    pub(super) fn draw(
        &mut self,
        guides: &Guides,
        external_view: Option<&Camera>,
        rect: Rect,
        px_per_point: f32,
    ) {
        let Some(running) = &mut self.running else { return };
        let mut outcome = running.draw(guides, &self.collision, external_view, rect);
        if external_view.is_none() {
            let Running { engine, outline, views, .. } = running;
            outcome = outcome.and(outline.draw(
                engine,
                &self.outlined,
                OUTLINE_WIDTH * px_per_point,
                rect,
            ));
            if engine.stats().pending == 0 && std::mem::take(&mut self.wants_snapshot) {
                let ([width, height], pixels) = views[0].screen.pixels();
                self.snapshot = RgbaImage::from_raw(width, height, pixels);
                self.ctx.request_repaint();
            }
        }
        self.report(outcome);
    }

    /// Gives a camera the collision meshes that have loaded, unless the engine has yet to see the camera's world.
    pub(super) fn lend_bodies(&self, controls: &mut Controls) {
        if let (Some(running), None) = (&self.running, &self.next_world) {
            controls.follow_bodies(&running.engine);
        }
    }

    pub(super) fn generated_waters(&self) -> Vec<Arc<Network>> {
        self.running.as_ref().map(|running| running.engine.generated_waters()).unwrap_or_default()
    }

    pub(super) fn sky(&self) -> Option<SkyChoice> {
        Some(self.running.as_ref()?.engine.sky())
    }

    fn report(&mut self, outcome: Result<(), GpuError>) {
        self.messages.extend(outcome.err().map(|error| error.to_string()));
        if !self.messages.is_empty() {
            self.ctx.request_repaint();
        }
    }

    pub(super) fn take_messages(&mut self) -> Vec<String> {
        std::mem::take(&mut self.messages)
    }

    pub(super) fn cast(&self, ray: &Ray) -> Option<Hit> {
        self.running.as_ref()?.engine.cast(ray)
    }

    pub(super) fn height_under(&self, position_m: glam::DVec3) -> Option<f32> {
        self.running.as_ref()?.engine.height_under(position_m)
    }

    /// The engine's figures, and the bytes that it has fetched.
    pub(super) fn figures(&self) -> (Stats, u64) {
        (
            self.running.as_ref().map(|running| running.engine.stats()).unwrap_or_default(),
            self.loader.fetched_bytes(),
        )
    }
}
