use farfield_formats::wire_struct;

use crate::{Flags, Shader};

/// The shading language that a context takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// GLES, WebGL, and desktop GL that is compatible with GLES2.
    Es100,
    /// GLES as a phone runs it whose fragment shaders have no `highp`.
    Es100Mediump,
    /// Core desktop contexts that refuse `#version 100`.
    Core140,
}

/// The sources of some shaders, with their includes and hooks resolved.
#[derive(Debug, Default, PartialEq)]
pub struct Library {
    pub(crate) vertex_stages: Vec<Stage>,
    pub(crate) fragment_stages: Vec<Stage>,
    /// For each bit of [`Flags`], the line that defines that flag. It is empty if no stage tests the flag.
    pub(crate) defines: Vec<String>,
}

#[derive(Debug, PartialEq)]
pub(crate) struct Stage {
    pub(crate) name: String,
    /// The flags that its source tests.
    pub(crate) flags: Flags,
    pub(crate) source: String,
}

wire_struct!(Library { vertex_stages, fragment_stages, defines });
wire_struct!(Stage { name, flags, source });

impl Library {
    fn stages_of(&self, shader: &Shader) -> Option<[&Stage; 2]> {
        Some([
            self.vertex_stages.iter().find(|stage| stage.name == shader.vertex)?,
            self.fragment_stages.iter().find(|stage| stage.name == shader.fragment)?,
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

fn preambles(dialect: Dialect) -> [&'static str; 2] {
    match if cfg!(target_arch = "wasm32") { Dialect::Es100 } else { dialect } {
        Dialect::Es100 => [
            "#version 100\n",
            "#version 100\n#ifdef GL_FRAGMENT_PRECISION_HIGH\nprecision highp float;\n#else\n\
             precision mediump float;\n#endif\n#define o_colour gl_FragColor\n",
        ],
        Dialect::Es100Mediump => [
            "#version 100\n",
            "#version 100\nprecision mediump float;\n#define o_colour gl_FragColor\n",
        ],
        Dialect::Core140 => [
            "#version 140\n#define attribute in\n#define varying out\n",
            "#version 140\n#define varying in\n#define texture2D texture\nout vec4 o_colour;\n",
        ],
    }
}
