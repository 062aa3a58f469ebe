use farfield_formats::features::materials::Filter;
use farfield_formats::world::Wrap;
use farfield_shaders::{Attribute, Flags, Shader};
use glam::{Mat4, Vec2, Vec3, Vec4};
use glow::HasContext;

use super::{Context, Gpu, GpuError, IS_WEB, Texture, api};

/// A linked shader. Setting a uniform that it does not use does nothing, and nor does setting one to the value that it has.
pub struct Program {
    gl: Context,
    raw: api::Program,
    /// The vertex stage and the fragment stage. They are kept for their logs.
    stages: [api::Shader; 2],
    pub(super) attributes: &'static [Attribute],
    uniforms: Vec<UniformSlot>,
    next_unit: u32,
}

struct UniformSlot {
    name: &'static str,
    location: Option<api::UniformLocation>,
    /// For a sampler, its texture unit.
    unit: Option<u32>,
    value: Vec<f32>,
}

impl Program {
    /// Compiles and links both stages, and waits for that.
    pub fn new(gpu: &Gpu, shader: &Shader) -> Result<Self, GpuError> {
        let program = Self::start(gpu, shader)?;
        program.finish(gpu, shader).map(|()| program)
    }

    /// Has the driver begin to compile and link. It asks for no status, since that would wait for the driver.
    pub(super) fn start(gpu: &Gpu, shader: &Shader) -> Result<Self, GpuError> {
        let (gl, [vertex, fragment]) = (&gpu.gl, sources(gpu, shader)?);
        // SAFETY: see the note on the `gpu` module.
        unsafe {
            let raw = gl.create_program().map_err(GpuError)?;
            let attach = |kind, source: &str| {
                let stage = gl.create_shader(kind).map_err(GpuError)?;
                gl.shader_source(stage, source);
                gl.compile_shader(stage);
                gl.attach_shader(raw, stage);
                Ok(stage)
            };
            let stages =
                [attach(glow::VERTEX_SHADER, &vertex)?, attach(glow::FRAGMENT_SHADER, &fragment)?];
            for (location, Attribute(name, _)) in (0..).zip(shader.attributes) {
                gl.bind_attrib_location(raw, location, name);
            }
            gl.link_program(raw);
            let (gl, attributes) = (gl.clone(), shader.attributes);
            Ok(Self { gl, raw, stages, attributes, uniforms: Vec::new(), next_unit: 0 })
        }
    }

    /// Whether [`Self::finish`] would return at once. The context must be able to compile in parallel.
    pub(super) fn is_complete(&self) -> bool {
        // SAFETY: see the note on the `gpu` module.
        unsafe { self.gl.get_program_completion_status(self.raw) }
    }

    /// Waits for the driver, and fails with its logs if it has refused the shader.
    pub(super) fn finish(&self, gpu: &Gpu, shader: &Shader) -> Result<(), GpuError> {
        // SAFETY: see the note on the `gpu` module.
        let [vertex_log, fragment_log, link_log] = unsafe {
            if self.gl.get_program_link_status(self.raw) {
                return Ok(());
            }
            let [vertex, fragment] = self.stages.map(|stage| self.gl.get_shader_info_log(stage));
            [vertex, fragment, self.gl.get_program_info_log(self.raw)]
        };
        let mut error = refusal(shader, &[&*vertex_log, &fragment_log, &link_log].concat());
        // Browsers show the source in their own tools.
        if !IS_WEB {
            let source = &sources(gpu, shader)?[usize::from(vertex_log.is_empty())];
            let lines = (1..).zip(source.lines());
            error.0.extend(lines.map(|(number, line)| format!("\n{number:4} {line}")));
        }
        Err(error)
    }

    /// Must come before setting uniforms and drawing.
    pub fn bind(&mut self) -> &mut Self {
        // SAFETY: see the note on the `gpu` module.
        unsafe { self.gl.use_program(Some(self.raw)) };
        self
    }

    /// Sets a uniform of the bound program. One that the shader lacks is passed over.
    pub fn set<T: Uniform>(&mut self, name: &'static str, value: T) -> &mut Self {
        self.set_floats(name, T::TYPE, value.floats())
    }

    fn set_floats(&mut self, name: &'static str, kind: UniformType, floats: &[f32]) -> &mut Self {
        let slot = self.slot(name);
        if let UniformSlot { location: location @ Some(_), value, .. } = &mut self.uniforms[slot]
            && value != floats
        {
            floats.clone_into(value);
            let (gl, at) = (&self.gl, location.as_ref());
            // SAFETY: see the note on the `gpu` module.
            unsafe {
                match kind {
                    UniformType::Float => gl.uniform_1_f32_slice(at, floats),
                    UniformType::Vec2 => gl.uniform_2_f32_slice(at, floats),
                    UniformType::Vec3 => gl.uniform_3_f32_slice(at, floats),
                    UniformType::Vec4 => gl.uniform_4_f32_slice(at, floats),
                    UniformType::Mat4 => gl.uniform_matrix_4_f32_slice(at, false, floats),
                }
            }
        }
        self
    }

    /// Binds a texture to the unit of that sampler.
    pub fn texture(&mut self, name: &'static str, texture: &Texture) -> &mut Self {
        self.unit_of(name).inspect(|&unit| texture.bind(unit));
        self
    }

    /// Binds a tiling texture, with these edges.
    pub(crate) fn wrapped(&mut self, name: &'static str, texture: &Texture, wrap: [Wrap; 2]) {
        self.unit_of(name).inspect(|&unit| texture.bind_wrapped(unit, wrap));
    }

    /// Sets how the tiling texture of that sampler is magnified.
    pub(crate) fn filtered(&mut self, name: &'static str, texture: &Texture, filter: Filter) {
        self.unit_of(name).inspect(|&unit| texture.bind_filtered(unit, filter));
    }

    /// Units are given out in the order that samplers are first bound. All shaders bind the textures of their lighting
    /// first, so those stay bound from one program to the next.
    fn unit_of(&mut self, name: &'static str) -> Option<u32> {
        let slot = self.slot(name);
        let UniformSlot { location, unit, .. } = &mut self.uniforms[slot];
        let location = location.as_ref()?;
        Some(*unit.get_or_insert_with(|| {
            // SAFETY: see the note on the `gpu` module.
            unsafe { self.gl.uniform_1_i32(Some(location), self.next_unit as i32) };
            self.next_unit += 1;
            self.next_unit - 1
        }))
    }

    fn slot(&mut self, name: &'static str) -> usize {
        self.uniforms.iter().position(|slot| slot.name == name).unwrap_or_else(|| {
            // SAFETY: see the note on the `gpu` module.
            let location = unsafe { self.gl.get_uniform_location(self.raw, name) };
            self.uniforms.push(UniformSlot { name, location, unit: None, value: Vec::new() });
            self.uniforms.len() - 1
        })
    }
}

/// A page keeps its programs for as long as its context.
#[cfg(not(target_arch = "wasm32"))]
impl Drop for Program {
    fn drop(&mut self) {
        // SAFETY: see the note on the `gpu` module.
        unsafe {
            self.stages.iter().for_each(|&stage| self.gl.delete_shader(stage));
            self.gl.delete_program(self.raw);
        }
    }
}

fn sources(gpu: &Gpu, shader: &Shader) -> Result<[String; 2], GpuError> {
    let shader = &shader
        .with(Flags::BATCHED.when(!gpu.can.instancing))
        .with(Flags::MANY_SAMPLERS.when(gpu.has_many_samplers()));
    #[cfg(not(target_arch = "wasm32"))]
    debug_assert_eq!(farfield_shaders::check_variant(shader), Ok(()));
    let sources = gpu.shaders.sources(shader, gpu.can.dialect);
    sources.ok_or_else(|| refusal(shader, "this player does not have it"))
}

fn refusal(shader: &Shader, log: &str) -> GpuError {
    GpuError(["the ", shader.fragment, " shader was refused: ", log].concat())
}

/// The GLSL type of a uniform, or of each element of an array.
#[derive(Clone, Copy)]
#[expect(missing_docs, reason = "they have GLSL's names")]
pub enum UniformType {
    Float,
    Vec2,
    Vec3,
    Vec4,
    Mat4,
}

/// A value that a uniform can be set to.
pub trait Uniform {
    /// What the shader declares it as.
    const TYPE: UniformType;

    /// Its components, with a matrix column by column.
    fn floats(&self) -> &[f32];
}

macro_rules! uniforms {
    ($($type:ty as $kind:ident: |$value:ident| $floats:expr;)*) => {$(
        impl Uniform for $type {
            const TYPE: UniformType = UniformType::$kind;

            fn floats(&self) -> &[f32] {
                let $value = self;
                $floats
            }
        }
    )*};
}

uniforms! {
    f32 as Float: |value| std::slice::from_ref(value);
    Vec2 as Vec2: |value| value.as_ref();
    Vec3 as Vec3: |value| value.as_ref();
    Vec4 as Vec4: |value| value.as_ref();
    &[[f32; 4]] as Vec4: |value| value.as_flattened();
    Mat4 as Mat4: |value| value.as_ref();
}
