//! Mist that fills the land up to a height.

use serde::{Deserialize, Serialize};

use crate::check::{Check, Checked, Range, within};
use crate::stream::Manifest;
use crate::wire_struct;
use crate::world::{ALTITUDE_M, Srgb};

pub(super) const TITLE: &str = "Mist";

pub(super) fn is_used(world: &Manifest) -> bool {
    world.sky_effects.iter().any(|effects| effects.mist.is_some())
}

/// Mist that lies in the valleys.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Mist {
    /// The height at which it has half its density.
    pub top_m: f32,
    /// Over its top, the height over which it thins by two thirds. Its top wanders by about as much.
    pub fade_m: f32,
    /// The distance over which it hides two thirds of what lies behind it.
    pub visibility_m: f32,
    /// Multiplies the light that it takes from the sky.
    pub colour: Srgb,
}

#[expect(missing_docs, reason = "each is the range of the field of its name")]
impl Mist {
    pub const FADE_M: Range = 0.5..=1000.0;
    pub const VISIBILITY_M: Range = 10.0..=50_000.0;
}

impl Default for Mist {
    fn default() -> Self {
        Self { top_m: 40.0, fade_m: 25.0, visibility_m: 1200.0, colour: Srgb([u8::MAX; 3]) }
    }
}

impl Check for Mist {
    fn check(&self) -> Checked {
        within("top_m", self.top_m, ALTITUDE_M)?;
        within("fade_m", self.fade_m, Self::FADE_M)?;
        within("visibility_m", self.visibility_m, Self::VISIBILITY_M)
    }
}

wire_struct!(Mist { top_m, fade_m, visibility_m, colour });
