use glow::{FRAMEBUFFER, HasContext, RENDERBUFFER};

use super::{Gpu, GpuError, IS_WEB, Rect, Texture, api};

/// A framebuffer with colour and depth, for drawing off the screen.
pub struct Target {
    gpu: Gpu,
    framebuffer: api::Framebuffer,
    depth: api::Renderbuffer,
    /// What has been drawn into it.
    pub colour: Texture,
    /// It takes the place of `depth`, once [`Self::make_depth_readable`] has made it.
    pub(crate) depth_texture: Option<Texture>,
    size: [u32; 2],
    depth_format: u32,
}

impl Target {
    /// The longest side that the driver allows.
    pub fn max_side(gpu: &Gpu) -> u32 {
        // SAFETY: see the note on the `gpu` module.
        let limit = |name| unsafe { gpu.gl.get_parameter_i32(name) } as u32;
        limit(glow::MAX_RENDERBUFFER_SIZE).min(limit(glow::MAX_TEXTURE_SIZE))
    }

    /// Its content is undefined until it is drawn into.
    pub fn new(gpu: &Gpu, size: [u32; 2]) -> Result<Self, GpuError> {
        let format =
            if gpu.can.depth_24 { glow::DEPTH_COMPONENT24 } else { glow::DEPTH_COMPONENT16 };
        Self::with_depth(gpu, size, format, glow::DEPTH_ATTACHMENT)
    }

    /// A target whose depth is as precise as a window's. WebGL 1 offers 24 bits only beside a stencil.
    pub(crate) fn for_scene(gpu: &Gpu, size: [u32; 2]) -> Result<Self, GpuError> {
        if IS_WEB {
            Self::with_depth(gpu, size, glow::DEPTH_STENCIL, glow::DEPTH_STENCIL_ATTACHMENT)
        } else {
            Self::new(gpu, size)
        }
    }

    fn with_depth(
        gpu: &Gpu,
        size: [u32; 2],
        depth_format: u32,
        attachment: u32,
    ) -> Result<Self, GpuError> {
        let gl = &gpu.gl;
        let colour = Texture::map(gpu, size.map(|side| side as usize), None)?;
        // SAFETY: see the note on the `gpu` module.
        unsafe {
            let framebuffer = gl.create_framebuffer().map_err(GpuError)?;
            let depth = gl.create_renderbuffer().map_err(GpuError)?;
            let target = Self {
                gpu: gpu.clone(),
                framebuffer,
                depth,
                colour,
                depth_texture: None,
                size,
                depth_format,
            };
            target.keep_depth(true);
            let status = target.while_bound(|| {
                let colour = Some(target.colour.raw);
                gl.framebuffer_texture_2d(
                    FRAMEBUFFER,
                    glow::COLOR_ATTACHMENT0,
                    glow::TEXTURE_2D,
                    colour,
                    0,
                );
                gl.framebuffer_renderbuffer(FRAMEBUFFER, attachment, RENDERBUFFER, Some(depth));
                gl.check_framebuffer_status(FRAMEBUFFER)
            });
            if status != glow::FRAMEBUFFER_COMPLETE {
                return Err(GpuError("the driver refused a framebuffer".into()));
            }
            Ok(target)
        }
    }

    /// Has a target of [`Self::for_scene`] keep its depth in a texture, where the context can.
    pub(crate) fn make_depth_readable(&mut self) {
        if self.depth_texture.is_some() || !self.gpu.has_depth_textures() {
            return;
        }
        let Ok(texture) = Texture::of_depth(&self.gpu, self.colour.size) else { return };
        let attachment =
            if IS_WEB { glow::DEPTH_STENCIL_ATTACHMENT } else { glow::DEPTH_ATTACHMENT };
        // SAFETY: see the note on the `gpu` module.
        self.while_bound(|| unsafe {
            self.gpu.gl.framebuffer_texture_2d(
                FRAMEBUFFER,
                attachment,
                glow::TEXTURE_2D,
                Some(texture.raw),
                0,
            );
        });
        self.keep_depth(false);
        self.depth_texture = Some(texture);
    }

    /// Frees the depth buffer's memory, or allocates it again. Nothing can be drawn without it.
    pub(crate) fn keep_depth(&self, keeps: bool) {
        let [width, height] = self.size.map(|side| if keeps { side as i32 } else { 1 });
        let gl = &self.gpu.gl;
        // SAFETY: see the note on the `gpu` module.
        unsafe {
            gl.bind_renderbuffer(RENDERBUFFER, Some(self.depth));
            gl.renderbuffer_storage(RENDERBUFFER, self.depth_format, width, height);
        }
    }

    /// Copies a rectangle of its own size from the bound framebuffer, which may be multisampled. In a browser, nothing can be drawn
    /// into it after that.
    pub(crate) fn copy_from_bound(&self, Rect { corner: [x, y], size }: Rect) {
        let (gl, [width, height]) = (&self.gpu.gl, size.map(|side| side as i32));
        self.colour.bind_for_changes();
        // SAFETY: see the note on the `gpu` module.
        unsafe {
            // A canvas has no alpha to copy.
            #[cfg(target_arch = "wasm32")]
            gl.copy_tex_image_2d(glow::TEXTURE_2D, 0, glow::RGB, x, y, width, height, 0);
            #[cfg(not(target_arch = "wasm32"))]
            if gl.get_parameter_i32(glow::SAMPLE_BUFFERS) == 0 {
                gl.copy_tex_sub_image_2d(glow::TEXTURE_2D, 0, 0, 0, x, y, width, height);
            } else {
                let bound = self.gpu.bound_framebuffer();
                gl.bind_framebuffer(glow::DRAW_FRAMEBUFFER, Some(self.framebuffer));
                gl.blit_framebuffer(
                    x,
                    y,
                    x + width,
                    y + height,
                    0,
                    0,
                    width,
                    height,
                    glow::COLOR_BUFFER_BIT,
                    glow::NEAREST,
                );
                self.gpu.bind_framebuffer(bound);
            }
        }
    }

    /// All of it.
    pub fn rect(&self) -> Rect {
        Rect { corner: [0; 2], size: self.size }
    }

    /// Runs `draw` with this bound, and then binds what was bound before.
    pub fn while_bound<T>(&self, draw: impl FnOnce() -> T) -> T {
        self.gpu.with_framebuffer(self.framebuffer, draw)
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
