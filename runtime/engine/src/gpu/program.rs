use farfield_formats::world::Wrap;
use farfield_shaders::{Attribute, Flags, Shader};
use glam::{Mat4, Vec2, Vec3, Vec4};
use glow::{HasContext, UniformLocation};

use super::{Context, Gpu, GpuError, IS_WEB, Texture};

/// A linked shader. Setting a uniform that it does not use does nothing.
pub struct Program {
    gl: Context,
    raw: glow::Program,
    pub(super) attributes: &'static [Attribute],
    uniforms: Vec<UniformSlot>,
    next_unit: u32,
}

struct UniformSlot {
    name: &'static str,
    location: Option<UniformLocation>,
    /// For a sampler, its texture unit.
    unit: Option<u32>,
}

impl Program {
    /// Compiles and links both stages.
    pub fn new(gpu: &Gpu, shader: &Shader) -> Result<Self, GpuError> {
        let gl = &gpu.gl;
        let shader = &shader.with(Flags::BATCHED.when(!gpu.can.instancing));
        #[cfg(not(target_arch = "wasm32"))]
        debug_assert_eq!(farfield_shaders::check_variant(shader), Ok(()));
        let sources = gpu.shaders.sources(shader, gpu.can.dialect);
        let sources = sources.ok_or_else(|| failure(shader, "this player does not have it", ""))?;
        // SAFETY: see the note on the `gpu` module.
        unsafe {
            let raw = gl.create_program().map_err(GpuError)?;
            let program = Self {
                gl: gl.clone(),
                raw,
                attributes: shader.attributes,
                uniforms: Vec::new(),
                next_unit: 0,
            };
            for (kind, source) in
                [glow::VERTEX_SHADER, glow::FRAGMENT_SHADER].into_iter().zip(&sources)
            {
                let stage = gl.create_shader(kind).map_err(GpuError)?;
                gl.shader_source(stage, source);
                gl.compile_shader(stage);
                gl.attach_shader(raw, stage);
                let log =
                    (!gl.get_shader_compile_status(stage)).then(|| gl.get_shader_info_log(stage));
                gl.delete_shader(stage);
                if let Some(log) = log {
                    return Err(failure(shader, &log, source));
                }
            }
            for (location, Attribute(name, _)) in (0..).zip(shader.attributes) {
                gl.bind_attrib_location(raw, location, name);
            }
            gl.link_program(raw);
            if !gl.get_program_link_status(raw) {
                return Err(failure(shader, &gl.get_program_info_log(raw), ""));
            }
            Ok(program)
        }
    }

    /// Must come before setting uniforms and drawing.
    pub fn bind(&mut self) -> &mut Self {
        // SAFETY: see the note on the `gpu` module.
        unsafe { self.gl.use_program(Some(self.raw)) };
        self
    }

    /// Sets a uniform of the bound program. One that the shader lacks is passed over.
    pub fn set(&mut self, name: &'static str, value: impl Uniform) -> &mut Self {
        let slot = self.slot(name);
        if let Some(location) = &self.uniforms[slot].location {
            value.upload(&self.gl, location);
        }
        self
    }

    /// Binds a texture to the unit of that sampler.
    pub fn texture(&mut self, name: &'static str, texture: &Texture) -> &mut Self {
        let slot = self.slot(name);
        if let UniformSlot { location: Some(location), unit, .. } = &mut self.uniforms[slot] {
            texture.bind(*unit.get_or_insert_with(|| {
                // SAFETY: see the note on the `gpu` module.
                unsafe { self.gl.uniform_1_i32(Some(location), self.next_unit as i32) };
                self.next_unit += 1;
                self.next_unit - 1
            }));
        }
        self
    }

    /// Binds a tiling texture, and turns its anisotropic filtering on or off.
    pub(crate) fn filtered(
        &mut self,
        gpu: &Gpu,
        name: &'static str,
        texture: &Texture,
        is_anisotropic: bool,
    ) {
        let slot = self.texture(name, texture).slot(name);
        if self.uniforms[slot].unit.is_some() {
            texture.set_anisotropic(gpu, is_anisotropic);
        }
    }

    /// Binds a tiling texture, with these edges.
    pub(crate) fn wrapped(&mut self, name: &'static str, texture: &Texture, wrap: [Wrap; 2]) {
        let slot = self.texture(name, texture).slot(name);
        if self.uniforms[slot].unit.is_some() {
            texture.set_wrap(wrap);
        }
    }

    fn slot(&mut self, name: &'static str) -> usize {
        self.uniforms.iter().position(|slot| slot.name == name).unwrap_or_else(|| {
            // SAFETY: see the note on the `gpu` module.
            let location = unsafe { self.gl.get_uniform_location(self.raw, name) };
            self.uniforms.push(UniformSlot { name, location, unit: None });
            self.uniforms.len() - 1
        })
    }
}

impl Drop for Program {
    fn drop(&mut self) {
        // SAFETY: see the note on the `gpu` module.
        unsafe { self.gl.delete_program(self.raw) }
    }
}

fn failure(shader: &Shader, log: &str, source: &str) -> GpuError {
    let mut message = ["the ", shader.fragment, " shader was refused: ", log].concat();
    // Browsers show the source in their own tools.
    if !IS_WEB {
        message
            .extend((1..).zip(source.lines()).map(|(number, line)| format!("\n{number:4} {line}")));
    }
    GpuError(message)
}

/// A value that a uniform can be set to.
pub trait Uniform {
    /// Sets the uniform at that location of the bound program.
    fn upload(self, gl: &glow::Context, location: &UniformLocation);
}

macro_rules! uniforms {
    ($($type:ty: |$gl:ident, $at:ident, $value:ident| $call:expr;)*) => {$(
        impl Uniform for $type {
            fn upload(self, $gl: &glow::Context, location: &UniformLocation) {
                let ($at, $value) = (Some(location), self);
                // SAFETY: see the note on the `gpu` module.
                unsafe { $call }
            }
        }
    )*};
}

uniforms! {
    f32: |gl, at, value| gl.uniform_1_f32(at, value);
    Vec2: |gl, at, value| gl.uniform_2_f32(at, value.x, value.y);
    Vec3: |gl, at, value| gl.uniform_3_f32(at, value.x, value.y, value.z);
    Vec4: |gl, at, value| gl.uniform_4_f32(at, value.x, value.y, value.z, value.w);
    &[[f32; 4]]: |gl, at, value| gl.uniform_4_f32_slice(at, value.as_flattened());
    Mat4: |gl, at, value| gl.uniform_matrix_4_f32_slice(at, false, &value.to_cols_array());
}
