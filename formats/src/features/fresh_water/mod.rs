//! Lakes and rivers, each at its own height. A player gets them solved: it only carves their beds and draws them.

#[cfg(feature = "document")]
pub(crate) mod document;
mod waters;

pub use waters::{LakeMask, Station, Waters};

use serde::{Deserialize, Serialize};

use super::sea::Sea;
use crate::check::{Check, Checked, within};
use crate::stream::{Manifest, Section};
use crate::wire_struct;
use crate::world::Srgb;

pub(super) const TITLE: &str = "Lakes and rivers";

pub(super) fn is_used(world: &Manifest) -> bool {
    !world.fresh_water.drawn.is_empty() || world.drainage.is_some()
}

/// What all of a world's lakes and rivers look like.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct WaterColours {
    /// The tint of the bed, seen through a little water.
    pub shallow: Srgb,
    /// The colour where the bed is out of sight.
    pub deep: Srgb,
    /// The depth at which the bed fades.
    pub clarity_m: f32,
}

impl Default for WaterColours {
    fn default() -> Self {
        Self { shallow: Srgb::hex(0x9c_b890), deep: Srgb::hex(0x12_3a3c), clarity_m: 2.5 }
    }
}

impl Check for WaterColours {
    fn check(&self) -> Checked {
        within("clarity_m", self.clarity_m, Sea::CLARITY_M)
    }
}

/// The lakes and rivers of a world.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct FreshWater {
    /// Those from [drainage](super::drainage) have these too.
    pub colours: WaterColours,
    /// One for each lake or river that the designer has drawn.
    pub drawn: Vec<Waters>,
}

wire_struct!(WaterColours { shallow, deep, clarity_m });
wire_struct!(FreshWater { colours, drawn });

impl Section for FreshWater {
    const TAG: [u8; 4] = *b"WATR";
    const VERSION: u8 = 1;

    fn check_in(&self, _: &Manifest) -> Checked {
        self.colours.check().and(self.drawn.check())
    }
}
