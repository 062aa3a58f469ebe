//! Water that fills the terrain up to one level.

use serde::{Deserialize, Serialize};

use crate::check::{Check, Checked, Range, within};
use crate::stream::{Manifest, Section};
use crate::wire_struct;
use crate::world::{ALTITUDE_M, SHARE, Srgb, WaterColours};

pub(super) const TITLE: &str = "Sea";

pub(super) fn is_used(world: &Manifest) -> bool {
    world.sea.is_some()
}

/// Water that fills the terrain up to one level.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Sea {
    /// The height of the surface.
    pub level_m: f32,
    /// The tint of the bed, seen through a little water.
    pub shallow: Srgb,
    /// The colour where the bed is out of sight.
    pub deep: Srgb,
    /// The depth at which the bed fades.
    pub clarity_m: f32,
    /// From a mirror to a heavy swell with surf.
    pub waves: f32,
    /// How high over the sea its beach reaches. With none, there is one unless the ground there is sand or scree already.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub beach_m: Option<f32>,
    /// The colour of the beach.
    #[serde(skip_serializing_if = "is_usual_sand")]
    pub sand: Srgb,
}

impl Sea {
    /// The range of `beach_m`.
    pub const BEACH_M: Range = 0.0..=8.0;
    const SAND: Srgb = Srgb::hex(0xbc_aa86);

    /// Its own, which lakes and rivers do not share.
    pub fn colours(&self) -> WaterColours {
        WaterColours { shallow: self.shallow, deep: self.deep, clarity_m: self.clarity_m }
    }

    /// From the mean level to the highest crest of the swell, in deep water.
    pub fn swell_m(&self) -> f32 {
        1.8 * self.waves * self.waves
    }
}

fn is_usual_sand(sand: &Srgb) -> bool {
    *sand == Sea::SAND
}

impl Default for Sea {
    fn default() -> Self {
        Self {
            level_m: 0.0,
            shallow: Srgb::hex(0x58_c4b8),
            deep: Srgb::hex(0x0c_3c56),
            clarity_m: 10.0,
            waves: 0.4,
            beach_m: None,
            sand: Self::SAND,
        }
    }
}

impl Check for Sea {
    fn check(&self) -> Checked {
        within("level_m", self.level_m, ALTITUDE_M)?;
        self.colours().check()?;
        within("beach_m", self.beach_m.unwrap_or(0.0), Self::BEACH_M)?;
        within("waves", self.waves, SHARE)
    }
}

wire_struct!(Sea { level_m, shallow, deep, clarity_m, waves, beach_m since 2, sand since 2 });

impl Section for Option<Sea> {
    const TAG: [u8; 4] = *b"SEA ";
    const VERSION: u8 = 2;

    fn check_in(&self, _: &Manifest) -> Checked {
        self.check()
    }
}
