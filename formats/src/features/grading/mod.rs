//! The camera that a sky is seen through.

use serde::{Deserialize, Serialize};

use crate::check::{Check, Checked, Range, within};
use crate::stream::Manifest;
use crate::wire_struct;
use crate::world::SHARE;

pub(super) const TITLE: &str = "Colour grading";

pub(super) fn is_used(world: &Manifest) -> bool {
    let plain = CameraSettings::default();
    let grades = |camera| CameraSettings { bloom: 0.0, adaptation: 1.0, ..camera } != plain;
    world.sky_effects.iter().any(|effects| grades(effects.camera))
}

/// How lit surfaces are turned into a picture. The first five leave the sky's palettes as they were picked.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct CameraSettings {
    /// In stops: each doubles the light.
    pub exposure: f32,
    /// Over one, it darkens the shade and brightens the light.
    pub contrast: f32,
    /// Zero is grey.
    pub saturation: f32,
    /// The white balance, from blue to amber.
    pub temperature: f32,
    /// The white balance, from green to magenta.
    pub tint: f32,
    /// How far the brightest parts glow over their neighbours.
    pub bloom: f32,
    /// How far the picture brightens while the eye is in a dark place.
    pub adaptation: f32,
}

#[expect(missing_docs, reason = "each is the range of the field of its name")]
impl CameraSettings {
    pub const EXPOSURE: Range = -4.0..=4.0;
    pub const CONTRAST: Range = 0.5..=2.0;
    pub const SATURATION: Range = 0.0..=2.0;
    pub const TEMPERATURE: Range = -1.0..=1.0;
    pub const TINT: Range = -1.0..=1.0;
}

impl Default for CameraSettings {
    fn default() -> Self {
        Self {
            exposure: 0.0,
            contrast: 1.0,
            saturation: 1.0,
            temperature: 0.0,
            tint: 0.0,
            bloom: 0.0,
            adaptation: 1.0,
        }
    }
}

impl Check for CameraSettings {
    fn check(&self) -> Checked {
        within("exposure", self.exposure, Self::EXPOSURE)?;
        within("contrast", self.contrast, Self::CONTRAST)?;
        within("saturation", self.saturation, Self::SATURATION)?;
        within("temperature", self.temperature, Self::TEMPERATURE)?;
        within("tint", self.tint, Self::TINT)?;
        within("bloom", self.bloom, SHARE)?;
        within("adaptation", self.adaptation, SHARE)
    }
}

wire_struct!(CameraSettings {
    exposure,
    contrast,
    saturation,
    temperature,
    tint,
    bloom,
    adaptation
});
