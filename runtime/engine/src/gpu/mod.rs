//! All of the engine's GL calls. Each type owns one GL object and frees it on drop.
//!
//! # Safety
//!
//! glow's calls need their context to be current, which the shells guarantee for as long as an
//! engine lives. Beyond that, they must not read past a buffer: uploads assert their lengths, and
//! the indices of every draw come from this crate or from a decoder that has checked them.
#![expect(unsafe_code, reason = "every GL call is unsafe")]
#![cfg_attr(
    target_arch = "wasm32",
    expect(
        unused_imports,
        unused_unsafe,
        reason = "WebGL's calls are safe, and need no trait of glow's"
    )
)]

mod bindings;
mod buffer;
#[cfg(not(target_arch = "wasm32"))]
mod multisampled;
#[cfg(not(target_arch = "wasm32"))]
mod native;
mod pass;
mod program;
mod program_cache;
mod quad;
mod state;
mod target;
mod texture;
#[cfg(not(target_arch = "wasm32"))]
mod timer;
mod vertex_input;
#[cfg(target_arch = "wasm32")]
mod webgl;

pub use buffer::{Elements, Indices, InstanceData, InstancedMesh, Instances, Vertices};
#[cfg(not(target_arch = "wasm32"))]
pub(crate) use multisampled::Multisampled;
pub use pass::Pass;
pub use program::{Program, Uniform, UniformType};
pub use program_cache::{ProgramCache, ProgramId};
pub use quad::FullscreenQuad;
pub use state::{Blend, Cull, RenderState};
pub use target::Target;
pub(crate) use texture::size_of_image;
pub use texture::{Image, Texture};
#[cfg(not(target_arch = "wasm32"))]
pub use timer::Timer;
#[cfg(target_arch = "wasm32")]
pub use webgl::WebGl;

use farfield_shaders::{Dialect, Library};
// `api` has the types of GL's objects.
#[cfg(not(target_arch = "wasm32"))]
use glow::{self as api, HasContext};
#[cfg(target_arch = "wasm32")]
use webgl as api;

use bindings::BINDINGS;

pub(crate) const IS_WEB: bool = cfg!(target_arch = "wasm32");

#[cfg(not(target_arch = "wasm32"))]
type Context = std::sync::Arc<glow::Context>;

/// A page keeps its context for good, and so needs no code to count its users or to free it.
#[cfg(target_arch = "wasm32")]
#[derive(Clone)]
struct Context(&'static webgl::Context);

#[cfg(target_arch = "wasm32")]
impl std::ops::Deref for Context {
    type Target = webgl::Context;

    fn deref(&self) -> &webgl::Context {
        self.0
    }
}

/// What a thing that holds GL objects must be. An editor keeps its engine behind a lock, which needs [`Send`], and
/// WebGL's objects are never that.
#[cfg(not(target_arch = "wasm32"))]
pub use Send as NativeSend;
/// Every type has this in wasm.
#[cfg(target_arch = "wasm32")]
pub trait NativeSend {}
#[cfg(target_arch = "wasm32")]
impl<T> NativeSend for T {}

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
    parallel_compile: bool,
    anisotropy: bool,
    instancing: bool,
    vertex_arrays: bool,
    depth_24: bool,
    depth_textures: bool,
}

/// A GL context. It must be current whenever anything made from it is used or dropped.
#[derive(Clone)]
pub struct Gpu {
    gl: Context,
    can: Capabilities,
    shaders: &'static Library,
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

impl Gpu {
    /// Probes the context. It can compile the shaders of that library.
    #[cfg(target_arch = "wasm32")]
    pub fn new(gl: WebGl, shaders: &'static Library) -> Self {
        let gl = Context(Box::leak(Box::new(webgl::Context::new(gl))));
        let enable = |name| gl.get_extension(name).is_some();
        // Shaders test for these two themselves.
        _ = ["EXT_shader_texture_lod", "OES_standard_derivatives"].map(enable);
        let can = Capabilities {
            dialect: Dialect::Es100,
            samplers: gl.get_parameter_i32(glow::MAX_TEXTURE_IMAGE_UNITS),
            parallel_compile: enable("KHR_parallel_shader_compile"),
            anisotropy: enable("EXT_texture_filter_anisotropic"),
            instancing: gl.instancing.is_some(),
            vertex_arrays: gl.vertex_arrays.is_some(),
            depth_24: false,
            depth_textures: enable("WEBGL_depth_texture"),
        };
        Self { gl, can, shaders }
    }

    /// Runs `work` with that framebuffer bound, and then binds the one that was bound before.
    fn with_framebuffer<T>(&self, framebuffer: api::Framebuffer, work: impl FnOnce() -> T) -> T {
        let before = self.bound_framebuffer();
        self.bind_framebuffer(Some(framebuffer));
        let result = work();
        self.bind_framebuffer(before);
        result
    }

    fn bound_framebuffer(&self) -> Option<api::Framebuffer> {
        #[cfg(target_arch = "wasm32")]
        return BINDINGS.with(|bound| bound.web_framebuffer.get());
        #[cfg(not(target_arch = "wasm32"))]
        // SAFETY: see the module's note.
        unsafe {
            self.gl.get_parameter_framebuffer(glow::FRAMEBUFFER_BINDING)
        }
    }

    fn bind_framebuffer(&self, framebuffer: Option<api::Framebuffer>) {
        BINDINGS.with(|bound| bound.web_framebuffer.set(framebuffer));
        // SAFETY: see the module's note.
        unsafe { self.gl.bind_framebuffer(glow::FRAMEBUFFER, framebuffer) };
    }

    pub(crate) fn has_depth_textures(&self) -> bool {
        self.can.depth_textures
    }

    pub(crate) fn has_samplers(&self, count: i32) -> bool {
        self.can.samplers >= count
    }

    /// Whether its shaders have [`Flags::MANY_SAMPLERS`](farfield_shaders::Flags::MANY_SAMPLERS).
    pub(crate) fn has_many_samplers(&self) -> bool {
        self.has_samplers(16)
    }
}
