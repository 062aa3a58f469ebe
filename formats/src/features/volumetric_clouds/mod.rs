//! Clouds at a true height.

use serde::{Deserialize, Serialize};

use crate::check::{Check, Checked, Range, within};
use crate::stream::Manifest;
use crate::wire_struct;
use crate::world::{ALTITUDE_M, SHARE};

pub(super) const TITLE: &str = "Volumetric clouds";

pub(super) fn is_used(world: &Manifest) -> bool {
    world.sky_effects.iter().any(|effects| effects.volumetric_clouds.is_some())
}

/// A layer of cloud that wraps peaks, and that a camera can pass through. It drifts with the sky's first layer.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct VolumetricClouds {
    /// From a few wisps to a closed sheet.
    pub cover: f32,
    /// From crisp edges to mist.
    pub softness: f32,
    /// The height of its underside.
    pub base_m: f32,
    /// From there to the highest tops.
    pub thickness_m: f32,
}

impl VolumetricClouds {
    /// The range of `thickness_m`.
    pub const THICKNESS_M: Range = 50.0..=3000.0;
}

impl Default for VolumetricClouds {
    fn default() -> Self {
        Self { cover: 0.45, softness: 0.3, base_m: 600.0, thickness_m: 500.0 }
    }
}

impl Check for VolumetricClouds {
    fn check(&self) -> Checked {
        within("cover", self.cover, SHARE)?;
        within("softness", self.softness, SHARE)?;
        within("base_m", self.base_m, ALTITUDE_M)?;
        within("thickness_m", self.thickness_m, Self::THICKNESS_M)
    }
}

wire_struct!(VolumetricClouds { cover, softness, base_m, thickness_m });
