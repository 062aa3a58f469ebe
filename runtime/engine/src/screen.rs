//! Keeps a picture, so that a window can be painted again without drawing the world again.

use crate::gpu::{FullscreenQuad, Gpu, GpuError, Multisampled, Program, Rect, RenderState, Target};

/// A picture of any size, and the means to stretch it over a part of a window.
pub struct Screen {
    gpu: Gpu,
    target: Target,
    smoothing: Option<Multisampled>,
    program: Program,
    quad: FullscreenQuad,
}

impl Screen {
    /// It is blank until [`Self::redraw`].
    pub fn new(gpu: &Gpu) -> Result<Self, GpuError> {
        Ok(Self {
            gpu: gpu.clone(),
            target: Target::new(gpu, [1, 1])?,
            smoothing: None,
            program: Program::new(gpu, &farfield_shaders::core::BLIT)?,
            quad: FullscreenQuad::new(gpu)?,
        })
    }

    /// Has `draw` make a new picture, in the rectangle that it is given. With `smooth`, edges are
    /// multisampled where the context can do that.
    pub fn redraw(
        &mut self,
        size: [u32; 2],
        smooth: bool,
        draw: impl FnOnce(Rect),
    ) -> Result<(), GpuError> {
        let size = size.map(|side| side.max(1));
        if size != self.target.rect().size {
            (self.target, self.smoothing) = (Target::new(&self.gpu, size)?, None);
        }
        self.smoothing = if smooth {
            self.smoothing.take().or_else(|| Multisampled::new(&self.gpu, size))
        } else {
            None
        };
        let rect = self.target.rect();
        self.target.while_bound(|| match &self.smoothing {
            Some(samples) => samples.draw_and_resolve(|| draw(rect)),
            None => draw(rect),
        });
        Ok(())
    }

    /// The picture's size, and its RGBA rows from the top.
    pub fn pixels(&self) -> ([u32; 2], Vec<u8>) {
        let size = self.target.rect().size;
        (size, self.target.while_bound(|| self.gpu.read_pixels(size)))
    }

    /// Paints the picture into `rect` of the bound framebuffer.
    pub fn show(&mut self, rect: Rect) {
        self.show_part(rect, rect);
    }

    /// Paints the picture as [`Self::show`] does, but only inside `part`.
    pub fn show_part(&mut self, rect: Rect, part: Rect) {
        let mut pass = self.gpu.begin(rect);
        pass.clip(part);
        self.program.bind().texture("u_image", &self.target.colour);
        pass.set_state(RenderState::OVERLAY);
        self.quad.draw(&mut pass, &self.program);
    }
}
