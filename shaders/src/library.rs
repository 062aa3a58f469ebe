use std::sync::OnceLock;

use farfield_formats::wire_struct;

use crate::{Flags, Shader};

/// The shading language that a context takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// GLES, WebGL, and desktop GL before 3.1.
    Es100,
    /// GLES as a phone runs it whose fragment shaders have no `highp` and no extensions.
    Es100Mediump,
    /// Desktop GL from 3.1 on.
    Core140,
}

/// The sources of some shaders, with their includes and hooks resolved.
#[derive(Debug, Default, PartialEq)]
pub struct Library {
    pub(crate) vertex_stages: Vec<Stage>,
    pub(crate) fragment_stages: Vec<Stage>,
    /// For each bit of [`Flags`], the line that defines that flag. It is empty if no stage tests the flag.
    pub(crate) defines: Vec<String>,
    /// The fragment stages that a web player gets with its deferred module.
    pub deferred: OnceLock<DeferredStages>,
}

/// What [`Library::split_off_deferred`] takes out of a library.
#[derive(Debug, PartialEq)]
pub struct DeferredStages(pub(crate) Vec<Stage>);

#[derive(Debug, PartialEq)]
pub(crate) struct Stage {
    pub(crate) name: String,
    /// The flags that its source tests.
    pub(crate) flags: Flags,
    pub(crate) source: String,
}

wire_struct!(Library { vertex_stages, fragment_stages, defines } unsent { deferred: OnceLock::new(), });
wire_struct!(DeferredStages(_));
wire_struct!(Stage { name, flags, source });

impl Library {
    fn stages_of(&self, shader: &Shader) -> Option<[&Stage; 2]> {
        let deferred = self.deferred.get().map_or(&[][..], |stages| &stages.0);
        Some([
            self.vertex_stages.iter().find(|stage| stage.name == shader.vertex)?,
            self.fragment_stages
                .iter()
                .chain(deferred)
                .find(|stage| stage.name == shader.fragment)?,
        ])
    }

    /// The flags that make a difference to a shader.
    pub fn flags_of(&self, shader: &Shader) -> Flags {
        self.stages_of(shader)
            .map_or(Flags::NONE, |[vertex, fragment]| vertex.flags.and(fragment.flags))
    }

    /// A variant's complete vertex and fragment source. `None` if the library lacks the shader.
    pub fn sources(&self, shader: &Shader, dialect: Dialect) -> Option<[String; 2]> {
        let [vertex, fragment] = self.stages_of(shader)?;
        let mut defines = String::new();
        for (bit, line) in self.defines.iter().enumerate() {
            if shader.flags.has_bit(bit) {
                defines += line;
            }
        }
        let [vertex_preamble, fragment_preamble] = preambles(dialect);
        Some([
            [vertex_preamble, &defines, &vertex.source].concat(),
            [fragment_preamble, &defines, &fragment.source].concat(),
        ])
    }
}

/// Without a default precision, a sampler gives `lowp` values, which on some phones have eight bits after filtering.
const ES_FRAGMENT_PREAMBLE: &str = "#version 100
#if defined(GL_EXT_shader_texture_lod) && defined(GL_OES_standard_derivatives)
#extension GL_EXT_shader_texture_lod : enable
#extension GL_OES_standard_derivatives : enable
#define EXPLICIT_LOD
#endif
#ifdef GL_FRAGMENT_PRECISION_HIGH
precision highp float;
#else
precision mediump float;
#endif
precision mediump sampler2D;
#define o_colour gl_FragColor
";

const CORE_FRAGMENT_PREAMBLE: &str = "#version 140
#define EXPLICIT_LOD
#define varying in
#define texture2D texture
#define texture2DLodEXT textureLod
#define texture2DGradEXT textureGrad
out vec4 o_colour;
";

fn preambles(dialect: Dialect) -> [&'static str; 2] {
    match if cfg!(target_arch = "wasm32") { Dialect::Es100 } else { dialect } {
        Dialect::Es100 => ["#version 100\n", ES_FRAGMENT_PREAMBLE],
        Dialect::Es100Mediump => [
            "#version 100\n",
            "#version 100\nprecision mediump float;\n#define o_colour gl_FragColor\n",
        ],
        Dialect::Core140 => {
            ["#version 140\n#define attribute in\n#define varying out\n", CORE_FRAGMENT_PREAMBLE]
        }
    }
}
