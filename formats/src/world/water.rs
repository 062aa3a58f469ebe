use serde::{Deserialize, Serialize};

use super::Srgb;
use crate::check::{Check, Checked, Range, within};
use crate::wire_struct;

/// What some water looks like. The default is that of lakes and rivers.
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

impl WaterColours {
    /// The range of `clarity_m`.
    pub const CLARITY_M: Range = 0.2..=60.0;
}

impl Default for WaterColours {
    fn default() -> Self {
        Self { shallow: Srgb::hex(0x9c_b890), deep: Srgb::hex(0x12_3a3c), clarity_m: 2.5 }
    }
}

impl Check for WaterColours {
    fn check(&self) -> Checked {
        within("clarity_m", self.clarity_m, Self::CLARITY_M)
    }
}

wire_struct!(WaterColours { shallow, deep, clarity_m });
