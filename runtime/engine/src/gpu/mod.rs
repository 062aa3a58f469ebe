//! All of the engine's GL calls. Each type owns one GL object and frees it on drop.
//!
//! # Safety
//!
//! glow's calls need their context to be current, which the shells guarantee for as long as an
//! engine lives. Beyond that, they must not read past a buffer: uploads assert their lengths, and
//! the indices of every draw come from this crate or from a decoder that has checked them.
#![expect(unsafe_code, reason = "every GL call is unsafe")]

mod buffer;
mod program;
mod target;
mod texture;

pub(crate) use buffer::{Indices, Vertices};
pub(crate) use program::Program;
pub use target::Target;
pub(crate) use texture::{Sampling, Texture};

use std::ops::Range;
use std::sync::Arc;

use farfield_shaders::Dialect;
use glow::HasContext;

const IS_WEB: bool = cfg!(target_arch = "wasm32");

/// What the driver said when it refused something.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GpuError(pub String);

impl std::fmt::Display for GpuError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "OpenGL: {}", self.0)
    }
}

impl std::error::Error for GpuError {}

/// What the context can do, probed once.
#[derive(Clone, Copy, Debug)]
struct Capabilities {
    dialect: Dialect,
    samplers: i32,
    anisotropy: bool,
    vertex_arrays: bool,
    depth_24: bool,
}

/// A GL context. It must be current whenever anything made from it is used or dropped.
#[derive(Clone)]
pub struct Gpu {
    gl: Arc<glow::Context>,
    can: Capabilities,
}

/// A rectangle of the framebuffer, in pixels from its bottom left corner.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rect {
    /// The bottom left corner.
    pub corner: [i32; 2],
    /// Width and height.
    pub size: [u32; 2],
}

impl Rect {
    /// Width over height.
    pub fn aspect(&self) -> f32 {
        self.size[0].max(1) as f32 / self.size[1].max(1) as f32
    }
}

/// How a draw meets what is already there.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Layering {
    /// Hides what is behind it. Back faces are culled.
    Solid,
    /// The same, with both faces.
    TwoSided,
    /// Blends over a surface that it may coincide with.
    Coating,
    /// Blends over everything.
    OnTop,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Primitive {
    Triangles,
    Lines,
}

impl Gpu {
    /// Probes the context.
    pub fn new(gl: Arc<glow::Context>) -> Self {
        let has = |name: &str| gl.supported_extensions().contains(name);
        let (version, native) = (gl.version(), !IS_WEB);
        let refuses_es = native && !version.is_embedded && !has("GL_ARB_ES2_compatibility");
        let can = Capabilities {
            dialect: if refuses_es { Dialect::Core140 } else { Dialect::Es100 },
            // SAFETY: see the module's note.
            samplers: unsafe { gl.get_parameter_i32(glow::MAX_TEXTURE_IMAGE_UNITS) },
            anisotropy: if IS_WEB {
                has("EXT_texture_filter_anisotropic")
            } else {
                // Mesa's software renderer offers it, and then takes four times as long a frame.
                // SAFETY: see the module's note.
                has("GL_EXT_texture_filter_anisotropic")
                    && !unsafe { gl.get_parameter_string(glow::RENDERER) }.contains("llvmpipe")
            },
            vertex_arrays: native && (version.major >= 3 || has("GL_OES_vertex_array_object")),
            depth_24: native
                && (!version.is_embedded || version.major >= 3 || has("GL_OES_depth24")),
        };
        Self { gl, can }
    }

    /// The driver's name for its version, such as `OpenGL ES 2.0 Mesa 22.3.6`.
    pub fn version(&self) -> String {
        // SAFETY: see the module's note.
        unsafe { self.gl.get_parameter_string(glow::VERSION) }
    }

    /// Fails if any call since the last check did.
    pub fn check(&self) -> Result<(), GpuError> {
        // SAFETY: see the module's note.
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
            )
        };
        pixels.rchunks(row_bytes).flatten().copied().collect()
    }

    pub(crate) fn has_samplers(&self, count: i32) -> bool {
        self.can.samplers >= count
    }

    /// Starts drawing into `rect` of the bound framebuffer, whatever state another user left.
    pub(crate) fn begin(&self, Rect { corner: [x, y], size }: Rect) -> Pass<'_> {
        let (gl, [width, height]) = (&self.gl, size.map(|side| side as i32));
        // SAFETY: see the module's note.
        let vertex_array = unsafe {
            gl.viewport(x, y, width, height);
            gl.scissor(x, y, width, height);
            gl.enable(glow::SCISSOR_TEST);
            gl.depth_func(glow::LEQUAL);
            gl.polygon_offset(-1.0, -2.0);
            gl.blend_func_separate(
                glow::SRC_ALPHA,
                glow::ONE_MINUS_SRC_ALPHA,
                glow::ZERO,
                glow::ONE,
            );
            // Core contexts need one, and it keeps our attributes out of the host's.
            let wanted = !IS_WEB && self.can.vertex_arrays;
            wanted
                .then(|| gl.create_vertex_array().ok())
                .flatten()
                .inspect(|&array| gl.bind_vertex_array(Some(array)))
        };
        Pass { gpu: self, vertex_array, layering: None, attributes: 0, draw_calls: 0, triangles: 0 }
    }
}

/// A run of draws into one rectangle.
pub(crate) struct Pass<'a> {
    gpu: &'a Gpu,
    vertex_array: Option<glow::VertexArray>,
    layering: Option<Layering>,
    /// How many attribute arrays are enabled.
    attributes: u32,
    pub(crate) draw_calls: u32,
    pub(crate) triangles: u32,
}

impl Pass<'_> {
    pub(crate) fn clear(&mut self) {
        // SAFETY: see the module's note.
        unsafe {
            self.gpu.gl.clear_color(0.0, 0.0, 0.0, 1.0);
            self.gpu.gl.clear(glow::COLOR_BUFFER_BIT | glow::DEPTH_BUFFER_BIT);
        }
    }

    /// Draws a range of `indices` with `program`, which must be the one bound last.
    pub(crate) fn draw(
        &mut self,
        program: &Program,
        layering: Layering,
        vertices: &Vertices,
        (primitive, indices, range): (Primitive, &Indices, Range<usize>),
    ) {
        self.set_layering(layering);
        self.enable_attributes(program.attributes.len() as u32);
        vertices.bind();
        indices.bind();
        let gl = &self.gpu.gl;
        let stride: i32 = program.attributes.iter().map(|&(_, floats)| i32::from(floats) * 4).sum();
        let mode = if primitive == Primitive::Lines { glow::LINES } else { glow::TRIANGLES };
        // SAFETY: see the module's note.
        unsafe {
            let mut offset = 0;
            for (location, &(_, floats)) in (0..).zip(program.attributes) {
                gl.vertex_attrib_pointer_f32(
                    location,
                    floats.into(),
                    glow::FLOAT,
                    false,
                    stride,
                    offset,
                );
                offset += i32::from(floats) * 4;
            }
            gl.draw_elements(
                mode,
                range.len() as i32,
                glow::UNSIGNED_SHORT,
                range.start as i32 * 2,
            );
        }
        self.draw_calls += 1;
        self.triangles +=
            if primitive == Primitive::Triangles { range.len() as u32 / 3 } else { 0 };
    }

    fn set_layering(&mut self, layering: Layering) {
        if self.layering.replace(layering) == Some(layering) {
            return;
        }
        for (capability, on) in [
            (glow::DEPTH_TEST, layering != Layering::OnTop),
            (glow::CULL_FACE, matches!(layering, Layering::Solid | Layering::Coating)),
            (glow::BLEND, matches!(layering, Layering::Coating | Layering::OnTop)),
            (glow::POLYGON_OFFSET_FILL, layering == Layering::Coating),
        ] {
            // SAFETY: see the module's note.
            unsafe {
                if on { self.gpu.gl.enable(capability) } else { self.gpu.gl.disable(capability) }
            }
        }
    }

    fn enable_attributes(&mut self, count: u32) {
        let gl = &self.gpu.gl;
        // SAFETY: see the module's note.
        unsafe {
            (self.attributes..count).for_each(|location| gl.enable_vertex_attrib_array(location));
            (count..self.attributes).for_each(|location| gl.disable_vertex_attrib_array(location));
        }
        self.attributes = count;
    }
}

impl Drop for Pass<'_> {
    /// Leaves the context as a host such as egui expects to find it.
    fn drop(&mut self) {
        self.set_layering(Layering::OnTop);
        self.enable_attributes(0);
        // SAFETY: see the module's note.
        unsafe {
            self.gpu.gl.active_texture(glow::TEXTURE0);
            if let Some(array) = self.vertex_array.filter(|_| !IS_WEB) {
                self.gpu.gl.delete_vertex_array(array);
            }
        }
    }
}
