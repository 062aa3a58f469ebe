//! The GLSL ES 1.00 sources, embedded with their includes resolved.

mod features;

pub use features::Features;

/// A vertex and a fragment shader that link together.
#[derive(Clone, Copy, Debug)]
pub struct Shader {
    /// For messages.
    pub name: &'static str,
    /// The vertex attributes in the order of their locations, each with its number of floats.
    pub attributes: &'static [(&'static str, u8)],
    /// The variant.
    pub features: Features,
    vertex: &'static str,
    fragment: &'static str,
}

macro_rules! shader {
    ($vertex:literal, $fragment:literal, $attributes:expr) => {
        Shader {
            name: $fragment,
            attributes: $attributes,
            features: Features::NONE,
            vertex: include_str!(concat!(env!("OUT_DIR"), "/", $vertex, ".vert")),
            fragment: include_str!(concat!(env!("OUT_DIR"), "/", $fragment, ".frag")),
        }
    };
}

const PATCH_VERTEX: &[(&str, u8)] = &[("a_vertex", 4)];
const MODEL_VERTEX: &[(&str, u8)] = &[
    ("a_fine", 4),
    ("a_fine_look", 3),
    ("a_coarse", 4),
    ("a_coarse_look", 3),
    ("a_tangents", 3),
    ("a_place", 4),
    ("a_turn", 4),
    ("a_state", 4),
];

/// The terrain.
pub const GROUND: Shader = shader!("patch", "ground", PATCH_VERTEX);
/// A material with its relief, blended over the near terrain that it covers.
pub const COAT: Shader = shader!("patch", "coat", PATCH_VERTEX);
/// The sea, blended over the terrain.
pub const WATER: Shader = shader!("patch", "water", PATCH_VERTEX).with(Features::FADE);
/// The dome, the stars and the clouds.
pub const SKY: Shader = shader!("sky", "sky", &[("a_corner", 2)]);
/// A placed model. Its last three attributes are those of a placement.
pub const MODEL: Shader = shader!("model", "model", MODEL_VERTEX);
/// A placed model's depth from the sun, or its portrait.
pub const CASTER: Shader = shader!("model", "caster", MODEL_VERTEX);
/// A generated plant or rock. It is placed as a model is.
pub const PLANT: Shader = shader!(
    "plant",
    "plant",
    &[
        ("a_point", 4),
        ("a_facing", 4),
        ("a_look", 4),
        ("a_place", 4),
        ("a_turn", 4),
        ("a_state", 4)
    ]
);
/// A picture of a scattered thing, which faces its viewer.
pub const IMPOSTOR: Shader =
    shader!("impostor", "plant", &[("a_root", 4), ("a_look", 4)]).with(Features::IMPOSTOR);
/// A model on its own, and lines on it, for the editor's inspector.
pub const STUDIO: Shader = shader!("model", "studio", MODEL_VERTEX);
/// A patch in one colour, for the editor's overlays.
pub const PATCH_TINT: Shader = shader!("patch", "tint", PATCH_VERTEX);
/// Coloured lines, for the editor's overlays.
pub const LINES: Shader = shader!("lines", "lines", &[("a_offset", 3), ("a_colour", 4)]);
/// A finished picture, stretched over a part of a window.
pub const PICTURE: Shader = shader!("picture", "picture", &[("a_corner", 2)]);
/// A finished picture, with its edges smoothed.
pub const SMOOTH: Shader = shader!("picture", "smooth", &[("a_corner", 2)]);
/// The rim of a mask, around what is selected in the editor.
pub const OUTLINE: Shader = shader!("picture", "outline", &[("a_corner", 2)]);

/// Every shader, with each of the [`Features`] that it has in some variant.
pub fn all() -> impl Iterator<Item = Shader> {
    use Features as F;
    let lit = F::HEIGHT_MAP.and(F::SHADOWS);
    let maps = lit.and(F::NORMAL_MAP).and(F::GLOSS_MAP).and(F::EMISSION_MAP).and(F::DISCARDS);
    let materials = [
        F::NONE,
        maps,
        lit.and(F::PARALLAX),
        lit.and(F::PARALLAX).and(F::LIMITED),
        lit.and(F::MARCH),
        lit.and(F::MARCH).and(F::BISECT).and(F::PROJECTED).and(F::DISCARDS),
        maps.and(F::MARCH).and(F::BISECT).and(F::CONES).and(F::HEAT),
        lit.and(F::DISPLACED),
        lit.and(F::SOWN).and(F::BATCHED).and(F::PORTRAIT),
    ];
    let grounds =
        [F::NONE, F::FADE, F::FADE.and(F::SHADOWS).and(F::SOWN), F::SHADOWS.and(F::EIGHT_SAMPLERS)];
    let planets = [
        GROUND.with(F::FADE.and(F::SHADOWS).and(F::SOWN)),
        IMPOSTOR.with(F::SHADOWS),
        GROUND.with(F::GENERATED),
        WATER.with(F::WHOLE.and(F::SHADOWS)),
        COAT.with(lit.and(F::MARCH).and(F::PROJECTED)),
        MODEL.with(maps),
        SKY,
        SKY.with(F::BODY),
        PATCH_TINT.with(F::GENERATED.and(F::HEAT)),
    ];
    (materials
        .into_iter()
        .flat_map(|features| [MODEL, COAT, CASTER].map(|shader| shader.with(features))))
    .chain(grounds.map(|features| GROUND.with(features)))
    .chain(
        [F::SHADOWS, F::CASTS.and(F::BATCHED), F::PORTRAIT]
            .into_iter()
            .flat_map(|features| [PLANT, IMPOSTOR].map(|shader| shader.with(features))),
    )
    .chain([WATER, SKY, SKY.with(F::BODY), STUDIO, PATCH_TINT, LINES, PICTURE, SMOOTH, OUTLINE])
    .chain(planets.into_iter().map(|shader| shader.with(F::PLANET)))
}

/// The shading language that a context takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// GLES, WebGL, and desktop GL that is compatible with GLES2.
    Es100,
    /// The same, as a phone runs it whose fragment shaders have no `highp`.
    Es100Mediump,
    /// Core desktop contexts that refuse `#version 100`.
    Core140,
}

impl Shader {
    /// The variant that has these too.
    pub const fn with(self, features: Features) -> Self {
        Self { features: self.features.and(features), ..self }
    }

    /// The complete vertex and fragment source.
    pub fn sources(&self, dialect: Dialect) -> [String; 2] {
        let [vertex, fragment] = match if cfg!(target_arch = "wasm32") {
            Dialect::Es100
        } else {
            dialect
        } {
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
        };
        let defines = self.features.defines();
        [[vertex, &defines, self.vertex].concat(), [fragment, &defines, self.fragment].concat()]
    }
}
