use serde::{Deserialize, Serialize};

use super::{SHARE, Srgb};
use crate::check::{Check, Checked, Range, within};

/// How a material takes light, and how its maps are laid on.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Finish {
    /// Multiplies the colour map.
    pub colour: Srgb,
    /// From a mirror to chalk. It multiplies the roughness map.
    pub roughness: f32,
    /// It multiplies the metalness map.
    pub metalness: f32,
    /// The light that it gives. It multiplies the emission map.
    pub emission: Srgb,
    /// At 1, the emission shows as its own colour.
    pub emission_strength: f32,
    /// Repeats for each unit of the texture coordinates, across and down.
    pub tiling: [f32; 2],
    /// With a width for one repeat, the maps are projected from three sides, and the mesh's texture
    /// coordinates are not used.
    pub projected_m: Option<f32>,
    /// What lies past the maps' edges, across and down.
    pub wrap: [Wrap; 2],
    /// Where the colour map's alpha is under this, there is no surface.
    pub cutoff: u8,
}

#[expect(missing_docs, reason = "each is the range of the field of its name")]
impl Finish {
    pub const EMISSION_STRENGTH: Range = 0.0..=50.0;
    pub const TILING: Range = 0.01..=1000.0;
    pub const PROJECTED_M: Range = 0.01..=1000.0;
}

impl Default for Finish {
    fn default() -> Self {
        Self {
            colour: Srgb([u8::MAX; 3]),
            roughness: 0.85,
            metalness: 0.0,
            emission: Srgb([0; 3]),
            emission_strength: 1.0,
            tiling: [1.0; 2],
            projected_m: None,
            wrap: [Wrap::Repeat; 2],
            cutoff: 0,
        }
    }
}

impl Check for Finish {
    fn check(&self) -> Checked {
        within("roughness", self.roughness, SHARE)?;
        within("metalness", self.metalness, SHARE)?;
        within("emission_strength", self.emission_strength, Self::EMISSION_STRENGTH)?;
        self.tiling.iter().try_for_each(|&axis| within("tiling", axis, Self::TILING))?;
        within("projected_m", self.projected_m.unwrap_or(1.0), Self::PROJECTED_M)
    }
}

/// What a texture shows past its edge.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Wrap {
    /// Itself again.
    #[default]
    Repeat,
    /// The texel at the edge.
    Clamp,
    /// Its mirror image.
    Mirror,
}

/// A way to show relief that the mesh does not have, from the cheapest to the truest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Method {
    /// None is shown.
    Flat,
    /// It turns the normals, and moves nothing (Blinn 1978).
    Normals,
    /// One step along the ray, which runs away at grazing angles (Kaneko et al. 2001).
    Parallax,
    /// The same step, no longer than the height (Welsh 2004).
    OffsetLimited,
    /// A march along the ray, then bisections (Policarpo et al. 2005).
    Relief,
    /// A march, and then the last step is intersected (Tatarchuk 2006).
    Occlusion,
    /// Leaps as far as a baked map allows, then bisections (Policarpo and Oliveira 2007).
    ConeStep,
}

impl Method {
    /// Every one, in order.
    pub const ALL: [Self; 7] = [
        Self::Flat,
        Self::Normals,
        Self::Parallax,
        Self::OffsetLimited,
        Self::Relief,
        Self::Occlusion,
        Self::ConeStep,
    ];

    /// Whether it follows the ray to where it meets the relief.
    pub fn marches(self) -> bool {
        self >= Self::Relief
    }
}

/// How a material's heights are shown. A height `h` from 0 to 1 lies `h * scale + bias` over the
/// polygon, in widths of one repeat.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Relief {
    /// The way.
    pub method: Method,
    /// The depth from white to black.
    pub scale: f32,
    /// Where black lies. Without one, the relief is centred on the polygon.
    pub bias: Option<f32>,
    /// Whether the map holds depths, so that white is low.
    pub inverted: bool,
    /// The steps of a march that goes straight down. A slanting one takes more.
    pub steps: u8,
    /// No march takes more.
    pub most_steps: u8,
    /// How often the last step is halved.
    pub bisections: u8,
    /// How much of the sun the relief keeps from itself. Zero saves a second march.
    pub self_shadow: f32,
    /// The width of those shadows' edges.
    pub softness: f32,
    /// Multiplies the normal map's slopes.
    pub normal_strength: f32,
    /// Whether the normal map's green points down, as DirectX has it.
    pub green_down: bool,
}

#[expect(missing_docs, reason = "each is the range of the field of its name")]
impl Relief {
    pub const SCALE: Range = 0.0..=0.5;
    pub const BIAS: Range = -0.5..=0.5;
    pub const STEPS: Range<u8> = 2..=64;
    pub const MOST_STEPS: Range<u8> = 4..=128;
    pub const BISECTIONS: Range<u8> = 0..=12;
    pub const NORMAL_STRENGTH: Range = 0.0..=4.0;
}

impl Relief {
    /// The bias that is used.
    pub fn bias_in_force(&self) -> f32 {
        self.bias.unwrap_or(-self.scale / 2.0)
    }
}

impl Default for Relief {
    fn default() -> Self {
        Self {
            method: Method::Occlusion,
            scale: 0.03,
            bias: None,
            inverted: false,
            steps: 10,
            most_steps: 64,
            bisections: 8,
            self_shadow: 1.0,
            softness: 0.3,
            normal_strength: 1.0,
            green_down: false,
        }
    }
}

impl Check for Relief {
    fn check(&self) -> Checked {
        within("scale", self.scale, Self::SCALE)?;
        within("bias", self.bias_in_force(), Self::BIAS)?;
        within("steps", self.steps, Self::STEPS)?;
        within("most_steps", self.most_steps, Self::MOST_STEPS)?;
        within("bisections", self.bisections, Self::BISECTIONS)?;
        within("self_shadow", self.self_shadow, SHARE)?;
        within("softness", self.softness, SHARE)?;
        within("normal_strength", self.normal_strength, Self::NORMAL_STRENGTH)
    }
}

/// Colours and heights that the player generates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum BuiltIn {
    /// Old red bricks in lime mortar.
    Brick,
    /// Rounded stones in earth.
    Cobble,
    /// Weathered boards, with nails.
    Planks,
    /// A broken face of bedded stone.
    Rock,
}

impl BuiltIn {
    /// Every one.
    pub const ALL: [Self; 4] = [Self::Brick, Self::Cobble, Self::Planks, Self::Rock];

    /// The width of one repeat at life size.
    pub fn width_m(self) -> f32 {
        [1.8, 2.0, 1.6, 4.0][self as usize]
    }
}
