use glow::{FRAMEBUFFER, HasContext, RENDERBUFFER};

use super::{Gpu, GpuError, Sampling, Texture};

/// A framebuffer with colour and depth, for drawing without a window. It is bound while it lives.
pub struct Target {
    gpu: Gpu,
    framebuffer: glow::Framebuffer,
    depth: glow::Renderbuffer,
    colour: Texture,
}

impl Target {
    /// The longest side that the driver allows.
    pub fn max_side(gpu: &Gpu) -> u32 {
        // SAFETY: see the note on the `gpu` module.
        let limit = |name| unsafe { gpu.gl.get_parameter_i32(name) } as u32;
        limit(glow::MAX_RENDERBUFFER_SIZE).min(limit(glow::MAX_TEXTURE_SIZE))
    }

    /// Makes and binds one.
    pub fn new(gpu: &Gpu, [width, height]: [u32; 2]) -> Result<Self, GpuError> {
        let gl = &gpu.gl;
        let depth_format =
            if gpu.can.depth_24 { glow::DEPTH_COMPONENT24 } else { glow::DEPTH_COMPONENT16 };
        // SAFETY: see the note on the `gpu` module.
        unsafe {
            let target = Self {
                gpu: gpu.clone(),
                colour: Texture::new(gpu, [width as usize, height as usize], None, Sampling::Map)?,
                framebuffer: gl.create_framebuffer().map_err(GpuError)?,
                depth: gl.create_renderbuffer().map_err(GpuError)?,
            };
            gl.bind_renderbuffer(RENDERBUFFER, Some(target.depth));
            gl.renderbuffer_storage(RENDERBUFFER, depth_format, width as i32, height as i32);
            gl.bind_framebuffer(FRAMEBUFFER, Some(target.framebuffer));
            gl.framebuffer_texture_2d(
                FRAMEBUFFER,
                glow::COLOR_ATTACHMENT0,
                glow::TEXTURE_2D,
                Some(target.colour.raw),
                0,
            );
            gl.framebuffer_renderbuffer(
                FRAMEBUFFER,
                glow::DEPTH_ATTACHMENT,
                RENDERBUFFER,
                Some(target.depth),
            );
            match gl.check_framebuffer_status(FRAMEBUFFER) {
                glow::FRAMEBUFFER_COMPLETE => Ok(target),
                status => Err(GpuError(format!(
                    "no {width} x {height} framebuffer (status {status:#06x})"
                ))),
            }
        }
    }
}

impl Drop for Target {
    fn drop(&mut self) {
        // SAFETY: see the note on the `gpu` module.
        unsafe {
            self.gpu.gl.delete_framebuffer(self.framebuffer);
            self.gpu.gl.delete_renderbuffer(self.depth);
        }
    }
}
