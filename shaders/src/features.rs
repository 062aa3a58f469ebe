/// The parts of a shader that a variant has. Each is a `#define` of its own name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Features(u32);

macro_rules! features {
    ($($(#[$doc:meta])* $name:ident = $bit:literal,)*) => {
        impl Features {
            $($(#[$doc])* pub const $name: Self = Self(1 << $bit);)*
        }
        /// In the order of their bits.
        const DEFINES: &str = concat!($("#define ", stringify!($name), "\n"),*);
    };
}

features! {
    /// A tile fades from its parent, which takes a sampler.
    FADE = 0,
    /// The models' shadows fall on it, which takes a sampler.
    SHADOWS = 1,
    /// The ground's highest zone shows plain noise, and gives up its sampler.
    EIGHT_SAMPLERS = 2,
    /// The maps are projected from three sides.
    PROJECTED = 3,
    /// Heights darken the hollows, and give the normals if there is no map of those.
    HEIGHT_MAP = 4,
    /// Normals are read from a map.
    NORMAL_MAP = 5,
    /// So are roughness and metalness.
    GLOSS_MAP = 6,
    /// So is emission.
    EMISSION_MAP = 7,
    /// The ray takes one step.
    PARALLAX = 8,
    /// That step is offset-limited.
    LIMITED = 9,
    /// The ray marches, and so does a second towards the sun.
    MARCH = 10,
    /// The march ends in bisections, and not in an intersection.
    BISECT = 11,
    /// The march leaps by cones.
    CONES = 12,
    /// Vertices move by the height that they carry, for the editor's comparison.
    DISPLACED = 13,
    /// It shows how many heights each pixel reads, or what height a vertex has found, for the editor.
    HEAT = 14,
    /// It may leave pixels out, and so must shade even those that are hidden.
    DISCARDS = 15,
    /// The sky has a sun or a moon in it, and is clear outside that.
    BODY = 16,
    /// The world is round.
    PLANET = 17,
    /// A planet's patch is its part of a fixed mesh.
    WHOLE = 18,
    /// A planet's vertices find their own heights, for the editor's sliders.
    GENERATED = 19,
    /// Placements come from uniforms, since the context cannot draw instances.
    BATCHED = 20,
    /// A model is scattered, and fades between its levels. Or the ground has a canopy.
    SOWN = 21,
    /// A picture stands in for the mesh.
    IMPOSTOR = 22,
    /// It draws that picture.
    PORTRAIT = 23,
    /// A plant draws its depth from the sun.
    CASTS = 24,
}

impl Features {
    /// The plain variant.
    pub const NONE: Self = Self(0);

    /// Those of both.
    pub const fn and(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    /// These, or none.
    pub const fn when(self, wanted: bool) -> Self {
        if wanted { self } else { Self::NONE }
    }

    pub(crate) fn defines(self) -> String {
        let mut defines = String::new();
        for (bit, line) in DEFINES.as_bytes().split_inclusive(|&byte| byte == b'\n').enumerate() {
            if self.0 >> bit & 1 == 1 {
                defines.extend(line.iter().map(|&byte| char::from(byte)));
            }
        }
        defines
    }
}
