//! A native context: how it is probed, and what only native programs ask of one.

use std::sync::Arc;

use farfield_shaders::{Dialect, Library};
use glow::HasContext;

use super::{Capabilities, Gpu, GpuError, Program};

fn is_software(gl: &glow::Context) -> bool {
    // SAFETY: see the note on the `gpu` module.
    let renderer = unsafe { gl.get_parameter_string(glow::RENDERER) };
    ["llvmpipe", "softpipe", "SwiftShader", "Software"].iter().any(|name| renderer.contains(name))
}

impl Gpu {
    /// Probes the context. It can compile every shader.
    pub fn new(gl: Arc<glow::Context>) -> Self {
        let has = |name: &str| gl.supported_extensions().contains(name);
        let (version, is_es) = ((gl.version().major, gl.version().minor), gl.version().is_embedded);
        let can = Capabilities {
            // GLSL 1.40 has explicit gradients and levels, which ES 1.00 has only by extensions that desktop drivers lack.
            dialect: if !is_es && version >= (3, 1) { Dialect::Core140 } else { Dialect::Es100 },
            // SAFETY: see the note on the `gpu` module.
            samplers: unsafe { gl.get_parameter_i32(glow::MAX_TEXTURE_IMAGE_UNITS) },
            parallel_compile: has("GL_KHR_parallel_shader_compile"),
            // Mesa's software renderer offers it, and then takes four times as long a frame.
            anisotropy: !is_software(&gl) && has("GL_EXT_texture_filter_anisotropic"),
            instancing: version >= if is_es { (3, 0) } else { (3, 3) },
            vertex_arrays: version >= (3, 0) || has("GL_OES_vertex_array_object"),
            depth_24: !is_es || version >= (3, 0) || has("GL_OES_depth24"),
            depth_textures: !is_es || has("GL_OES_depth_texture"),
        };
        Self { gl, can, shaders: Library::complete() }
    }

    /// The same context, used as if it could not draw instances.
    pub fn without_instancing(&self) -> Self {
        Self { can: Capabilities { instancing: false, ..self.can }, ..self.clone() }
    }

    /// The same context, used as if its shaders could not read a depth buffer.
    pub fn without_depth_textures(&self) -> Self {
        Self { can: Capabilities { depth_textures: false, ..self.can }, ..self.clone() }
    }

    /// The same context, used as if its fragment shaders had no `highp`. Phones that old have few samplers too.
    pub fn without_highp(&self) -> Self {
        let can = self.with_few_samplers().without_depth_textures().can;
        Self { can: Capabilities { dialect: Dialect::Es100Mediump, ..can }, ..self.clone() }
    }

    /// The same context, used as if it had too few samplers for local lights and occlusion.
    pub fn with_few_samplers(&self) -> Self {
        Self {
            can: Capabilities { samplers: self.can.samplers.min(10), ..self.can },
            ..self.clone()
        }
    }

    /// Whether it draws on the processor.
    pub fn is_software(&self) -> bool {
        is_software(&self.gl)
    }

    /// The driver's name for its version, such as `OpenGL ES 2.0 Mesa 22.3.6`.
    pub fn version(&self) -> String {
        // SAFETY: see the note on the `gpu` module.
        unsafe { self.gl.get_parameter_string(glow::VERSION) }
    }

    /// The driver's name for the graphics card.
    pub fn renderer(&self) -> String {
        // SAFETY: see the note on the `gpu` module.
        unsafe { self.gl.get_parameter_string(glow::RENDERER) }
    }

    /// How many vectors of uniforms a vertex shader may have. GLES2 promises 128.
    pub fn vertex_uniform_vectors(&self) -> usize {
        // SAFETY: see the note on the `gpu` module.
        let limit = |name| unsafe { self.gl.get_parameter_i32(name) } as usize;
        match self.gl.version().is_embedded {
            true => limit(glow::MAX_VERTEX_UNIFORM_VECTORS),
            false => limit(glow::MAX_VERTEX_UNIFORM_COMPONENTS) / 4,
        }
    }

    /// Waits until all that has been drawn is finished.
    pub fn finish(&self) {
        // SAFETY: see the note on the `gpu` module.
        unsafe { self.gl.finish() }
    }

    /// Fails if any call since the last check did.
    pub fn check(&self) -> Result<(), GpuError> {
        // SAFETY: see the note on the `gpu` module.
        match unsafe { self.gl.get_error() } {
            glow::NO_ERROR => Ok(()),
            code => Err(GpuError(format!("error {code:#06x}"))),
        }
    }

    /// Compiles and links a shader in a dialect, to learn whether the driver takes it.
    pub fn try_shader(
        &self,
        shader: &farfield_shaders::Shader,
        dialect: Dialect,
    ) -> Result<(), GpuError> {
        let gpu = Self { can: Capabilities { dialect, ..self.can }, ..self.clone() };
        Program::new(&gpu, shader).map(drop)
    }

    /// The bound framebuffer's pixels, as RGBA rows from the top.
    pub fn read_pixels(&self, [width, height]: [u32; 2]) -> Vec<u8> {
        let row_bytes = width as usize * 4;
        let mut pixels = vec![0; row_bytes * height as usize];
        let into = glow::PixelPackData::Slice(Some(&mut pixels));
        // SAFETY: `pixels` holds the whole rectangle.
        unsafe {
            self.gl.read_pixels(
                0,
                0,
                width as i32,
                height as i32,
                glow::RGBA,
                glow::UNSIGNED_BYTE,
                into,
            );
        };
        pixels.rchunks(row_bytes).flatten().copied().collect()
    }
}
