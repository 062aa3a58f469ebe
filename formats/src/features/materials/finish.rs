use serde::{Deserialize, Serialize};

use crate::check::{Check, Checked, Range, within};
use crate::omitted::{is_default, is_one};
use crate::world::{SHARE, Srgb, Wrap};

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
    /// Whether the emission comes on at dusk, and is off by day.
    #[serde(skip_serializing_if = "is_default")]
    pub emits_at_dusk: bool,
    /// Repeats for each unit of the texture coordinates, across and down.
    pub tiling: [f32; 2],
    /// With a width for one repeat, the maps are projected from three sides, and the mesh's texture
    /// coordinates are not used.
    pub projected_m: Option<f32>,
    /// What lies past the maps' edges, across and down.
    pub wrap: [Wrap; 2],
    /// Where the colour map's alpha is under this, there is no surface.
    pub cutoff: u8,
    /// How the maps are magnified.
    #[serde(skip_serializing_if = "is_default")]
    pub filter: Filter,
    /// Whether it shows its colours as they are, whatever the light.
    #[serde(skip_serializing_if = "is_default")]
    pub unlit: bool,
    /// Whether a face is invisible from behind.
    #[serde(skip_serializing_if = "is_default")]
    pub single_sided: bool,
    /// How much of the occlusion map's darkness shows.
    #[serde(skip_serializing_if = "is_one")]
    pub occlusion_strength: f32,
}

/// What a texture shows between its texels.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub enum Filter {
    /// A blend of them.
    #[default]
    Linear,
    /// The nearest, so that each is a crisp square.
    Nearest,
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
            emits_at_dusk: false,
            tiling: [1.0; 2],
            projected_m: None,
            wrap: [Wrap::Repeat; 2],
            cutoff: 0,
            filter: Filter::Linear,
            unlit: false,
            single_sided: false,
            occlusion_strength: 1.0,
        }
    }
}

impl Check for Finish {
    fn check(&self) -> Checked {
        within("roughness", self.roughness, SHARE)?;
        within("metalness", self.metalness, SHARE)?;
        within("occlusion_strength", self.occlusion_strength, SHARE)?;
        within("emission_strength", self.emission_strength, Self::EMISSION_STRENGTH)?;
        self.tiling.iter().try_for_each(|&axis| within("tiling", axis, Self::TILING))?;
        within("projected_m", self.projected_m.unwrap_or(1.0), Self::PROJECTED_M)
    }
}
