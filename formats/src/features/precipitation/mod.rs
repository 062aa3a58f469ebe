//! Rain and snow, in the air and on the ground.

use serde::{Deserialize, Serialize};

use crate::check::{Check, Checked, within};
use crate::stream::Manifest;
use crate::wire_struct;
use crate::world::SHARE;

pub(super) const TITLE: &str = "Rain and snow";

pub(super) fn is_used(world: &Manifest) -> bool {
    world.sky_effects.iter().any(|effects| effects.precipitation.is_some())
}

/// What falls from a sky, and what that has left on all that is open to it. Each is from none to the most.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Precipitation {
    /// How hard it rains.
    pub rain: f32,
    /// How thickly it snows.
    pub snow: f32,
    /// From damp to puddles. Without it, it follows the rain.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub wetness: Option<f32>,
    /// From a dusting to a blanket. Without it, it follows the snow.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub snow_cover: Option<f32>,
}

impl Precipitation {
    /// How wet the ground is.
    pub fn wetness_in_force(&self) -> f32 {
        self.wetness.unwrap_or(self.rain.sqrt())
    }

    /// How white the ground is.
    pub fn snow_cover_in_force(&self) -> f32 {
        self.snow_cover.unwrap_or(self.snow.sqrt())
    }
}

impl Check for Precipitation {
    fn check(&self) -> Checked {
        within("rain", self.rain, SHARE)?;
        within("snow", self.snow, SHARE)?;
        within("wetness", self.wetness_in_force(), SHARE)?;
        within("snow_cover", self.snow_cover_in_force(), SHARE)
    }
}

wire_struct!(Precipitation { rain, snow, wetness, snow_cover });
