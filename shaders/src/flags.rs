//! The flags that make a shader's variants. Each is a `#define` of its own name.

use farfield_formats::features::{Feature, FeatureSet};
use farfield_formats::wire_struct;

/// The features that add to shared shaders.
pub(crate) const SHADED_FEATURES: &[Feature] = &[
    Feature::Planets,
    Feature::Sea,
    Feature::Rasters,
    Feature::Splines,
    Feature::Shadows,
    Feature::GroundMaterials,
    Feature::Plants,
    Feature::Grading,
    Feature::Mist,
    Feature::FreshWater,
    Feature::Swimming,
    Feature::Lights,
    Feature::Occlusion,
    Feature::Precipitation,
    Feature::VolumetricClouds,
];

/// A set of flags.
///
/// Besides those that are listed here, each of [`SHADED_FEATURES`] has a flag: its folder's name in capitals, such as `PLANTS`.
/// That flag is set in every shader of a world that uses the feature.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Flags(u64);

/// Who sets a flag. A published scene's shaders leave out the code of flags that nobody in its player sets.
#[cfg(not(target_arch = "wasm32"))]
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Owner {
    Core,
    Feature(Feature),
    Editor,
}

/// One flag, and the rules for the variants that have it.
#[cfg(not(target_arch = "wasm32"))]
pub(crate) struct Definition {
    pub(crate) flag: Flags,
    pub(crate) name: String,
    pub(crate) owner: Owner,
    pub(crate) requires: Flags,
    pub(crate) excludes: Flags,
}

macro_rules! flags {
    ($($owner:ident { $($(#[$doc:meta])* $name:ident $(requires $requires:ident)? $(excludes $excludes:ident)?,)* })*) => {
        #[expect(non_camel_case_types, clippy::upper_case_acronyms, reason = "it only numbers the flags")]
        enum Bit {
            $($($name,)*)*
        }

        impl Flags {
            $($($(#[$doc])* pub const $name: Self = Self(1 << (SHADED_FEATURES.len() + Bit::$name as usize));)*)*
        }

        /// Every flag, in the order of their bits.
        #[cfg(not(target_arch = "wasm32"))]
        pub(crate) fn definitions() -> Vec<Definition> {
            let of_feature = |&feature: &Feature| Definition {
                flag: Flags::of(FeatureSet::NONE.with(feature)),
                name: feature.folder().to_uppercase(),
                owner: Owner::Feature(feature),
                requires: Flags::NONE,
                excludes: Flags::NONE,
            };
            let listed = [$($(Definition {
                flag: Flags::$name,
                name: stringify!($name).into(),
                owner: flags!(@owner $owner),
                requires: Flags::NONE$(.and(Flags::$requires))?,
                excludes: Flags::NONE$(.and(Flags::$excludes))?,
            },)*)*];
            SHADED_FEATURES.iter().map(of_feature).chain(listed).collect()
        }
    };
    (@owner Core) => { Owner::Core };
    (@owner Editor) => { Owner::Editor };
    (@owner $feature:ident) => { Owner::Feature(Feature::$feature) };
}

flags! {
    Core {
        /// A tile fades in from its parent, which takes a sampler.
        PARENT_FADE,
        /// The ground's highest zone shows plain noise, and gives up its sampler.
        EIGHT_SAMPLERS excludes PARENT_FADE,
        /// A patch is so far away that the finer scale of each of its surfaces has blurred to its mean.
        DISTANT,
        /// A patch lies under murky water, so its surfaces have only their mean colours.
        SUBMERGED requires DISTANT,
        /// A patch has a road, a painted river or wet ground on it.
        PATHS,
        /// The sky has a sun or a moon in it, and is clear outside that.
        SKY_BODY,
        /// The sky has stars in it.
        STARS excludes SKY_BODY,
        /// Instances come from uniforms, since the context cannot draw them from a buffer.
        BATCHED,
        /// The context has 16 samplers or more, and room for the uniforms that go with those.
        MANY_SAMPLERS,
    }
    Planets {
        /// A patch is one face's part of a fixed mesh, and may reach over that face's edges.
        FIXED_MESH requires PLANETS,
        /// The planet's air and its shell of cloud show, in part or wholly in the place of the painted sky.
        ATMOSPHERE requires PLANETS,
        /// A patch reaches an edge of the cube, where two projection planes blend.
        CUBE_EDGE requires PLANETS,
    }
    Shadows {
        /// Shadows are filtered over three by three texels, and not over two by two.
        SOFT_SHADOWS,
    }
    Sea {
        /// The swell moves the surface near the eye.
        SWELL,
    }
    Reflections {
        /// Pixels under the height `u_floor` are left out, as they must be from a reflection.
        CLIP_BELOW,
    }
    Materials {
        /// Pixels whose alpha is under the material's cutoff are left out.
        ALPHA_TEST,
    }
    Textures {
        /// The maps are projected from three sides.
        TRIPLANAR,
        /// Normals are read from a map.
        NORMAL_MAP,
        /// Occlusion, roughness and metalness are read from a map.
        GLOSS_MAP,
        /// Emission is read from a map.
        EMISSION_MAP,
    }
    Models {
        /// The mesh is scaled by another factor along each of its axes.
        STRETCHED excludes LOD_FADE,
    }
    Overlays {
        /// The overlay is a page of a picture.
        DRAPED,
        /// The overlay is a plain colour.
        LINE excludes DRAPED,
        /// A material on the ground lies where a mask says.
        MASKED requires MANY_SAMPLERS,
    }
    Transparency {
        /// The surface is blended over what is behind it. With `ALPHA_TEST`, its opaque pixels are left out instead.
        BLENDED,
        /// The surface only multiplies what is behind it by its hue.
        TINT requires BLENDED,
    }
    MaterialExtensions {
        /// The surface shows its colours as they are.
        UNLIT,
        /// Each map has a transform of its own, and may lie on the second set of texture coordinates.
        MAP_TRANSFORMS excludes TRIPLANAR,
    }
    Relief {
        /// Heights darken the hollows, and give the normals if there is no map of those.
        HEIGHT_MAP,
        /// The view ray takes one step into the height map.
        PARALLAX requires HEIGHT_MAP,
        /// The parallax step is no longer than the height.
        OFFSET_LIMITED requires PARALLAX,
        /// The view ray marches through the height map, and so does a second ray towards the sun.
        MARCH requires HEIGHT_MAP excludes PARALLAX,
        /// The march ends in bisections, and not in an intersection.
        BISECT requires MARCH,
        /// The march leaps by cones.
        CONES requires BISECT,
    }
    Plants {
        /// A model dissolves between its levels by dithering, and does not morph.
        LOD_FADE,
        /// A plant or an impostor draws its depth from the sun.
        SHADOW_CASTER,
        /// A plant draws its colours or its normals into an impostor atlas.
        IMPOSTOR_ATLAS excludes SHADOW_CASTER,
    }
    Editor {
        /// A model's vertices move by the height that they carry.
        DISPLACED,
        /// Each pixel shows how many heights it reads.
        HEAT_MAP,
        /// A planet's vertices find their own heights.
        GPU_HEIGHTS requires PLANETS excludes FIXED_MESH,
        /// Each vertex writes the height that it has found into one pixel.
        READ_HEIGHTS requires GPU_HEIGHTS,
        /// The vertex stage may use 512 vectors of uniforms, where GLES2 promises 128.
        MANY_UNIFORMS requires GPU_HEIGHTS,
    }
}

impl Flags {
    /// The plain variant.
    pub const NONE: Self = Self(0);

    /// The world is round.
    pub const PLANETS: Self = Self::of(FeatureSet::NONE.with(Feature::Planets));

    /// Shadow maps are read, which takes a sampler.
    pub const SHADOWS: Self = Self::of(FeatureSet::NONE.with(Feature::Shadows));

    /// The world has clouds at a true height.
    pub const VOLUMETRIC_CLOUDS: Self = Self::of(FeatureSet::NONE.with(Feature::VolumetricClouds));

    /// Each of a material's maps that it may do without.
    pub const EVERY_MAP: Self =
        Self::NORMAL_MAP.and(Self::GLOSS_MAP).and(Self::EMISSION_MAP).and(Self::HEIGHT_MAP);

    /// A picture is still sound with the wrong ones of these, so such a variant can stand in while another compiles.
    pub const OPTIONAL: Self = (Self::PARENT_FADE.and(Self::STARS).and(Self::ATMOSPHERE))
        .and(Self::CUBE_EDGE.and(Self::PATHS).and(Self::SOFT_SHADOWS))
        .and(Self::DISTANT.and(Self::SUBMERGED));

    /// Those that change only when the world is edited.
    pub const SET_BY_EDITS: Self =
        (Self::of(FeatureSet::ALL).and(Self::EIGHT_SAMPLERS).and(Self::FIXED_MESH))
            .and(Self::GPU_HEIGHTS.and(Self::MANY_UNIFORMS));

    /// The flags of these features.
    pub const fn of(features: FeatureSet) -> Self {
        let (mut bits, mut bit) = (0, 0);
        while bit < SHADED_FEATURES.len() {
            bits |= (features.contains(SHADED_FEATURES[bit]) as u64) << bit;
            bit += 1;
        }
        Self(bits)
    }

    /// The flags that are in either set.
    pub const fn and(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    /// The flags that are in both sets.
    pub const fn within(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    /// These flags, or none.
    pub const fn when(self, is_wanted: bool) -> Self {
        if is_wanted { self } else { Self::NONE }
    }

    /// Whether it has every flag of `other`.
    pub const fn contains(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }

    pub(crate) fn has_bit(self, bit: usize) -> bool {
        self.0 >> bit & 1 == 1
    }
}

wire_struct!(Flags(_));
