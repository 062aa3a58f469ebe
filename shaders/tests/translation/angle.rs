//! ANGLE's shader translator, with which browsers validate GLSL and, on Windows, turn it into HLSL.
//!
//! `mozangle` builds the HLSL back end, but its safe wrapper cannot ask for it.
#![expect(unsafe_code, reason = "it calls ANGLE's C interface")]

use std::ffi::{CStr, CString};
use std::sync::{Mutex, Once};

use mozangle::shaders::ffi::{self, ShShaderOutput, ShShaderSpec};
use mozangle::shaders::{BuiltInResources, CompileOptions};

#[derive(Clone, Copy)]
pub(crate) enum Stage {
    Vertex = 0x8B31,
    Fragment = 0x8B30,
}

#[derive(Clone, Copy)]
pub(crate) enum Language {
    /// GLSL ES again: preprocessed, without its unused functions, and with one statement on each line.
    Essl,
    /// For Direct3D 11.
    Hlsl,
}

/// The context that a shader is translated for.
#[derive(Clone, Copy)]
pub(crate) struct Context {
    /// Whether it has `EXT_shader_texture_lod` and `OES_standard_derivatives`.
    pub(crate) has_explicit_lod: bool,
    pub(crate) vertex_uniform_vectors: i32,
    pub(crate) fragment_uniform_vectors: i32,
}

pub(crate) struct Translation {
    pub(crate) code: String,
    /// The vectors that its varyings take if the driver does not pack them.
    pub(crate) varying_vectors: i32,
}

/// Fails with ANGLE's log if the source is not valid in WebGL 1, or has more uniforms than the context.
pub(crate) fn translate(
    source: &str,
    stage: Stage,
    language: Language,
    context: Context,
) -> Result<Translation, String> {
    static INITIALISED: Once = Once::new();
    static IN_USE: Mutex<()> = Mutex::new(());
    INITIALISED.call_once(|| mozangle::shaders::initialize().unwrap());
    let resources = BuiltInResources {
        MaxVertexUniformVectors: context.vertex_uniform_vectors,
        MaxFragmentUniformVectors: context.fragment_uniform_vectors,
        FragmentPrecisionHigh: 1,
        EXT_shader_texture_lod: context.has_explicit_lod.into(),
        OES_standard_derivatives: context.has_explicit_lod.into(),
        ..BuiltInResources::default()
    };
    let output = match language {
        Language::Essl => ShShaderOutput::SH_ESSL_OUTPUT,
        Language::Hlsl => ShShaderOutput::SH_HLSL_4_1_OUTPUT,
    };
    let (source, spec) = (CString::new(source).unwrap(), ShShaderSpec::SH_WEBGL_SPEC);
    let _lock = IN_USE.lock().unwrap();
    // SAFETY: the lock keeps other threads out of ANGLE. Each pointer outlives its call, and the strings are copied
    // before the compiler that owns them is destroyed.
    unsafe {
        let compiler =
            ffi::GLSLangConstructCompiler(stage as u32, spec as u32, output as u32, &resources);
        assert!(!compiler.is_null(), "ANGLE was built without that back end");
        let text = |pointer| CStr::from_ptr(pointer).to_string_lossy().into_owned();
        let result =
            match ffi::GLSLangCompile(compiler, &source.as_ptr(), 1, &CompileOptions::mozangle()) {
                0 => Err(text(ffi::GLSLangGetInfoLog(compiler))),
                _ => Ok(Translation {
                    code: text(ffi::GLSLangGetObjectCode(compiler)),
                    varying_vectors: ffi::GLSLangGetNumUnpackedVaryingVectors(compiler),
                }),
            };
        ffi::GLSLangDestructCompiler(compiler);
        result
    }
}
