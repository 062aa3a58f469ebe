//! All of the engine's GL calls. Each type owns one GL object and frees it on drop.
//!
//! # Safety
//!
//! glow's calls need their context to be current, which the shells guarantee for as long as an
//! engine lives. Beyond that, they must not read past a buffer: uploads assert their lengths, and
//! the indices of every draw come from this crate or from a decoder that has checked them.
#![expect(unsafe_code, reason = "every GL call is unsafe")]

mod buffer;
mod multisampled;
mod pass;
mod program;
mod program_cache;
mod quad;
mod state;
mod target;
mod texture;

pub use buffer::{Elements, Indices, InstanceData, InstancedMesh, Instances, Vertices};
pub(crate) use multisampled::Multisampled;
pub use pass::Pass;
pub use program::{Program, Uniform};
pub use program_cache::{ProgramCache, ProgramId};
pub use quad::FullscreenQuad;
pub use state::RenderState;
pub use target::Target;
pub use texture::Texture;

use std::cell::Cell;
use std::sync::Arc;

use farfield_shaders::{Dialect, Library};
use glow::HasContext;

pub(crate) const IS_WEB: bool = cfg!(target_arch = "wasm32");

#[cfg(not(target_arch = "wasm32"))]
type Context = Arc<glow::Context>;

/// A page keeps its context for good, and so needs no code to count its users or to free it.
#[cfg(target_arch = "wasm32")]
#[derive(Clone)]
struct Context(&'static glow::Context);

#[cfg(target_arch = "wasm32")]
impl std::ops::Deref for Context {
    type Target = glow::Context;

    fn deref(&self) -> &glow::Context {
        self.0
    }
}

thread_local! {
    /// glow cannot ask WebGL what is bound. A module's instance has one context, and nothing else binds in it.
    static WEB_FRAMEBUFFER: Cell<Option<glow::Framebuffer>> = const { Cell::new(None) };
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
    anisotropy: bool,
    instancing: bool,
    software: bool,
    vertex_arrays: bool,
    depth_24: bool,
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
    /// Probes the context. It can compile every shader.
    #[cfg(not(target_arch = "wasm32"))]
    pub fn new(gl: Arc<glow::Context>) -> Self {
        Self::with_shaders(gl, Library::complete())
    }

    /// Probes the context. It can compile the shaders of that library.
    pub fn with_shaders(gl: Arc<glow::Context>, shaders: &'static Library) -> Self {
        let has = |name: &str| gl.supported_extensions().contains(name);
        let (version, native) = (gl.version(), !IS_WEB);
        let refuses_es = native && !version.is_embedded && !has("GL_ARB_ES2_compatibility");
        // SAFETY: see the module's note.
        let renderer = || unsafe { gl.get_parameter_string(glow::RENDERER) };
        let software = native
            && ["llvmpipe", "softpipe", "SwiftShader", "Software"]
                .iter()
                .any(|name| renderer().contains(name));
        let can = Capabilities {
            dialect: if refuses_es { Dialect::Core140 } else { Dialect::Es100 },
            // SAFETY: see the module's note.
            samplers: unsafe { gl.get_parameter_i32(glow::MAX_TEXTURE_IMAGE_UNITS) },
            // Mesa's software renderer offers it, and then takes four times as long a frame.
            anisotropy: !software
                && has(if IS_WEB {
                    "EXT_texture_filter_anisotropic"
                } else {
                    "GL_EXT_texture_filter_anisotropic"
                }),
            instancing: if IS_WEB {
                has("ANGLE_instanced_arrays")
            } else {
                (version.major, version.minor) >= if version.is_embedded { (3, 0) } else { (3, 3) }
            },
            software,
            vertex_arrays: native && (version.major >= 3 || has("GL_OES_vertex_array_object")),
            depth_24: native
                && (!version.is_embedded || version.major >= 3 || has("GL_OES_depth24")),
        };
        #[cfg(target_arch = "wasm32")]
        let gl = Context(Box::leak(Box::new(gl)));
        Self { gl, can, shaders }
    }

    /// The same context, used as if it could not draw instances.
    pub fn without_instancing(&self) -> Self {
        Self { can: Capabilities { instancing: false, ..self.can }, ..self.clone() }
    }

    /// The same context, used as if its fragment shaders had no `highp`.
    pub fn without_highp(&self) -> Self {
        Self { can: Capabilities { dialect: Dialect::Es100Mediump, ..self.can }, ..self.clone() }
    }

    /// Whether a native context draws on the processor. A browser tells only its page.
    pub fn is_software(&self) -> bool {
        self.can.software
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
            );
        };
        pixels.rchunks(row_bytes).flatten().copied().collect()
    }

    /// Runs `work` with that framebuffer bound, and then binds the one that was bound before.
    fn with_framebuffer<T>(&self, framebuffer: glow::Framebuffer, work: impl FnOnce() -> T) -> T {
        let before = self.bound_framebuffer();
        self.bind_framebuffer(Some(framebuffer));
        let result = work();
        self.bind_framebuffer(before);
        result
    }

    fn bound_framebuffer(&self) -> Option<glow::Framebuffer> {
        if IS_WEB {
            return WEB_FRAMEBUFFER.get();
        }
        // SAFETY: see the module's note.
        unsafe { self.gl.get_parameter_framebuffer(glow::FRAMEBUFFER_BINDING) }
    }

    fn bind_framebuffer(&self, framebuffer: Option<glow::Framebuffer>) {
        WEB_FRAMEBUFFER.set(framebuffer);
        // SAFETY: see the module's note.
        unsafe { self.gl.bind_framebuffer(glow::FRAMEBUFFER, framebuffer) };
    }

    pub(crate) fn has_samplers(&self, count: i32) -> bool {
        self.can.samplers >= count
    }
}
