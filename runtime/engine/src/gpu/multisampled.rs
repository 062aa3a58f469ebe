use glow::{FRAMEBUFFER, HasContext, RENDERBUFFER};

use super::Gpu;

const SAMPLES: i32 = 4;

/// A framebuffer with several samples in each pixel. GLES2 has none, but most contexts are newer.
pub(crate) struct Multisampled {
    gpu: Gpu,
    framebuffer: glow::Framebuffer,
    buffers: [glow::Renderbuffer; 2],
    size: [i32; 2],
}

impl Multisampled {
    /// `None` if the context cannot.
    pub(crate) fn new(gpu: &Gpu, size: [u32; 2]) -> Option<Self> {
        let (gl, size) = (&gpu.gl, size.map(|side| side as i32));
        // SAFETY: see the note on the `gpu` module.
        unsafe {
            if gl.version().major < 3 || gl.get_parameter_i32(glow::MAX_SAMPLES) < SAMPLES {
                return None;
            }
            let buffers = [gl.create_renderbuffer().ok()?, gl.create_renderbuffer().ok()?];
            let samples = Self {
                gpu: gpu.clone(),
                framebuffer: gl.create_framebuffer().ok()?,
                buffers,
                size,
            };
            let uses = [
                (glow::RGBA8, glow::COLOR_ATTACHMENT0),
                (glow::DEPTH_COMPONENT24, glow::DEPTH_ATTACHMENT),
            ];
            let status = gpu.with_framebuffer(samples.framebuffer, || {
                for (buffer, (format, attachment)) in buffers.into_iter().zip(uses) {
                    gl.bind_renderbuffer(RENDERBUFFER, Some(buffer));
                    gl.renderbuffer_storage_multisample(
                        RENDERBUFFER,
                        SAMPLES,
                        format,
                        size[0],
                        size[1],
                    );
                    gl.framebuffer_renderbuffer(
                        FRAMEBUFFER,
                        attachment,
                        RENDERBUFFER,
                        Some(buffer),
                    );
                }
                gl.check_framebuffer_status(FRAMEBUFFER)
            });
            (status == glow::FRAMEBUFFER_COMPLETE).then_some(samples)
        }
    }

    /// Averages what `draw` draws into the bound framebuffer, which must be of the same size.
    pub(crate) fn draw_and_resolve(&self, draw: impl FnOnce()) {
        self.gpu.with_framebuffer(self.framebuffer, draw);
        let (gl, [width, height]) = (&self.gpu.gl, self.size);
        // SAFETY: see the note on the `gpu` module.
        unsafe {
            gl.bind_framebuffer(glow::READ_FRAMEBUFFER, Some(self.framebuffer));
            gl.blit_framebuffer(
                0,
                0,
                width,
                height,
                0,
                0,
                width,
                height,
                glow::COLOR_BUFFER_BIT,
                glow::NEAREST,
            );
        }
    }
}

impl Drop for Multisampled {
    fn drop(&mut self) {
        // SAFETY: see the note on the `gpu` module.
        unsafe {
            self.gpu.gl.delete_framebuffer(self.framebuffer);
            self.buffers.iter().for_each(|&buffer| self.gpu.gl.delete_renderbuffer(buffer));
        }
    }
}
