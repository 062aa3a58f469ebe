use std::any::Any;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail, ensure};
use farfield_engine::{Controls, Engine, Gpu, Target, Tick};
use farfield_formats::stream::Manifest;
use farfield_formats::world::View;
use image::RgbaImage;
use winit::event_loop::EventLoop;
use winit::window::Window;

use super::context::{self, Canvas};
use super::{Blobs, Loader, has_display, steady_clock_ms};

/// A GL context that shows nothing, current on the thread that made it.
pub struct Offscreen {
    gpu: Gpu,
    /// Whatever keeps the context alive.
    _context: Box<dyn Any>,
}

impl Offscreen {
    /// Uses a graphics device directly where the system allows that, and else a hidden window.
    pub fn new() -> Result<Self> {
        match context::without_display() {
            Ok((gpu, context)) => Ok(Self { gpu, _context: Box::new(context) }),
            Err(_) if has_display() => {
                let events = EventLoop::new()?;
                let hidden = Window::default_attributes().with_visible(false);
                let surface = Canvas::new(hidden, |builder, template, pick| {
                    builder.build(&events, template, pick)
                })?;
                Ok(Self { gpu: surface.gpu.clone(), _context: Box::new((surface, events)) })
            }
            Err(cause) => Err(cause).context(
                "drawing needs OpenGL: install Mesa's EGL and drivers, or give it a display",
            ),
        }
    }

    /// The context.
    pub fn gpu(&self) -> &Gpu {
        &self.gpu
    }

    /// Fails if the driver cannot draw a picture that large.
    pub(super) fn ensure_fits(&self, size_px: [u32; 2]) -> Result<()> {
        let (longest, limit) = (size_px[0].max(size_px[1]), Target::max_side(&self.gpu));
        ensure!(longest <= limit, "this graphics driver draws at most {limit} pixels a side");
        Ok(())
    }

    /// Draws one fully loaded frame. Fails if a part of the world does, or if GL reports an error.
    pub fn render(
        &self,
        world: Manifest,
        blobs: Blobs,
        view: &View,
        size_px: [u32; 2],
    ) -> Result<RgbaImage> {
        self.ensure_fits(size_px)?;
        let (longest, limit) = (size_px[0].max(size_px[1]), Target::max_side(&self.gpu));
        // GLES2 has no multisampled framebuffers, so edges are smoothed by drawing large.
        let scale = if longest * 2 <= limit.min(8192) { 2 } else { 1 };
        let size = size_px.map(|side| side * scale);

        let target = Target::new(&self.gpu, size)?;
        let mut controls = Controls::new(&world);
        controls.go_to(view);
        let mut engine = Engine::new(self.gpu.clone(), world)?;
        engine.play_day(false);
        let mut loader = Loader::sparing_cores(0, blobs, || {});
        load(&mut engine, &mut controls, &mut loader, size_px)?;
        let picture = target.while_bound(|| {
            engine.draw(target.rect());
            read_image(&self.gpu, size)
        })?;
        Ok(if scale == 2 { halved(&picture) } else { picture })
    }
}

/// Updates the engine until it has all that the camera needs. Fails if a part of the world does.
pub(super) fn load(
    engine: &mut Engine,
    controls: &mut Controls,
    loader: &mut Loader,
    size_px: [u32; 2],
) -> Result<()> {
    loop {
        controls.follow(engine);
        let camera = controls.camera;
        engine.update(&Tick {
            camera,
            size_px,
            time_s: 0.0,
            drafts: false,
            now_ms: &steady_clock_ms,
        })?;
        if let Some(message) = engine.take_messages().into_iter().next() {
            bail!(message);
        }
        if engine.stats().pending == 0 {
            return Ok(());
        }
        loader.dispatch(engine);
        loader.wait_and_deliver(engine, Duration::from_millis(10));
    }
}

/// The bound framebuffer. Fails if GL has reported an error.
pub(super) fn read_image(gpu: &Gpu, size: [u32; 2]) -> Result<RgbaImage> {
    let pixels = gpu.read_pixels(size);
    gpu.check()?;
    RgbaImage::from_raw(size[0], size[1], pixels)
        .ok_or_else(|| anyhow!("the driver gave too few pixels"))
}

/// The mean of each 2 x 2 pixels. It is rounded by a Bayer matrix, or the averaged dither would give way to bands again.
fn halved(image: &RgbaImage) -> RgbaImage {
    RgbaImage::from_fn(image.width() / 2, image.height() / 2, |x, y| {
        let threshold = [[0, 2], [3, 1]][y as usize % 2][x as usize % 2];
        let block = [0, 1, 2, 3].map(|corner| image[(2 * x + corner % 2, 2 * y + corner / 2)]);
        image::Rgba(std::array::from_fn(|channel| {
            ((block.iter().map(|pixel| u16::from(pixel[channel])).sum::<u16>() + threshold) / 4)
                as u8
        }))
    })
}
