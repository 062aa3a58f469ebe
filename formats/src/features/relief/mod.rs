//! Relief that a material's height map shows, and its mesh does not have.

use serde::{Deserialize, Serialize};

use super::materials::Map;
use crate::check::{Check, Checked, Range, within};
use crate::stream::Manifest;
use crate::world::SHARE;
use crate::{wire_enum, wire_struct};

pub(super) const TITLE: &str = "Relief mapping";

pub(super) fn is_used(world: &Manifest) -> bool {
    world.materials.iter().any(|material| material.uses(Map::Height))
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
    /// One step along the ray, no longer than the height (Welsh 2004).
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

wire_struct!(Relief {
    method,
    scale,
    bias,
    inverted,
    steps,
    most_steps,
    bisections,
    self_shadow,
    softness,
    normal_strength,
    green_down
});
wire_enum!(Method { Flat, Normals, Parallax, OffsetLimited, Relief, Occlusion, ConeStep });
