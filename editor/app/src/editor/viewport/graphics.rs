//! The viewport's engine, and all that has to happen while GL is at hand.

use std::sync::Arc;

use farfield_engine::{Camera, Engine, Gpu, GpuError, Guides, Overlay, Rect, Stats, Tick};
use farfield_formats::stream::Manifest;
use farfield_player::{Blobs, Loader, steady_clock_ms};
use farfield_world::space::Ray;
use farfield_world::tile::Hit;

/// What one frame is to show.
#[derive(Clone, Copy)]
pub(super) struct Shot {
    pub(super) camera: Camera,
    pub(super) size_px: [u32; 2],
    pub(super) time_s: f64,
    pub(super) guides: Guides,
}

pub(super) struct Graphics {
    ctx: egui::Context,
    /// Made at the first paint. Tests of the interface never get that far.
    running: Option<(Engine, Overlay)>,
    /// An edit that the engine has yet to see.
    next_world: Option<Manifest>,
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
            loader,
            messages: Vec::new(),
        }
    }

    pub(super) fn set_world(&mut self, world: Manifest) {
        self.next_world = Some(world);
    }

    pub(super) fn update(&mut self, gl: &Arc<glow::Context>, shot: &Shot) {
        let outcome = self.try_update(gl, shot);
        self.report(outcome);
    }

    fn try_update(&mut self, gl: &Arc<glow::Context>, shot: &Shot) -> Result<(), GpuError> {
        match (self.next_world.take(), &mut self.running) {
            (Some(world), Some((engine, _))) => engine.set_world(world)?,
            (Some(world), None) => {
                let engine = Engine::new(Gpu::new(gl.clone()), world)?;
                self.running = Some(Overlay::new(&engine).map(|overlay| (engine, overlay))?);
            }
            (None, _) => {}
        }
        let Some((engine, _)) = &mut self.running else { return Ok(()) };
        let was_pending = engine.stats().pending > 0;
        self.loader.deliver(engine);
        engine.update(&Tick {
            camera: shot.camera,
            size_px: shot.size_px,
            time_s: shot.time_s,
            now_ms: &steady_clock_ms,
        })?;
        self.loader.dispatch(engine);
        self.messages.extend(engine.take_messages());
        // One frame more after the last, in which the HUD catches up.
        if was_pending || engine.stats().pending > 0 {
            self.ctx.request_repaint();
        }
        Ok(())
    }

    /// From the main camera, or from one `outside`.
    pub(super) fn draw(&mut self, guides: &Guides, outside: Option<&Camera>, rect: Rect) {
        let Some((engine, overlay)) = &mut self.running else { return };
        let outcome = match outside {
            Some(camera) => overlay.draw_outside(engine, guides, camera, rect),
            None => {
                engine.draw(rect);
                overlay.draw(engine, guides, rect)
            }
        };
        self.report(outcome);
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
        self.running.as_ref()?.0.cast(ray)
    }

    /// The engine's figures, and the bytes that it has fetched.
    pub(super) fn figures(&self) -> (Stats, u64) {
        (
            self.running.as_ref().map(|(engine, _)| engine.stats()).unwrap_or_default(),
            self.loader.fetched_bytes(),
        )
    }
}
