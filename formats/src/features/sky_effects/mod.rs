//! What a sky has besides its dome: its camera, and the weather near the ground. Each part is drawn by a feature of its own.

use super::grading::CameraSettings;
use super::mist::Mist;
use super::precipitation::Precipitation;
use super::volumetric_clouds::VolumetricClouds;
use crate::check::{Check, Checked, field, require, within};
use crate::stream::{Manifest, Section};
use crate::wire_struct;
use crate::world::{SHARE, Sky};

pub(super) const TITLE: &str = "Sky effects";

pub(super) fn is_used(world: &Manifest) -> bool {
    !world.sky_effects.is_empty()
}

/// Those fields of a [`Sky`] that the core section leaves out.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[expect(missing_docs, reason = "each is the sky's field of its name")]
pub struct SkyEffects {
    pub camera: CameraSettings,
    pub shafts: f32,
    pub mist: Option<Mist>,
    pub volumetric_clouds: Option<VolumetricClouds>,
    pub precipitation: Option<Precipitation>,
}

impl Sky {
    /// Its effects.
    pub fn effects(&self) -> SkyEffects {
        let Self { camera, shafts, mist, volumetric_clouds, precipitation, .. } = *self;
        SkyEffects { camera, shafts, mist, volumetric_clouds, precipitation }
    }

    /// This sky with other effects.
    #[must_use]
    pub fn with_effects(self, effects: SkyEffects) -> Self {
        let SkyEffects { camera, shafts, mist, volumetric_clouds, precipitation } = effects;
        Self { camera, shafts, mist, volumetric_clouds, precipitation, ..self }
    }
}

impl Check for SkyEffects {
    fn check(&self) -> Checked {
        field("camera", &self.camera)?;
        within("shafts", self.shafts, SHARE)?;
        field("mist", &self.mist)?;
        field("volumetric_clouds", &self.volumetric_clouds)?;
        field("precipitation", &self.precipitation)
    }
}

wire_struct!(SkyEffects { camera, shafts, mist, volumetric_clouds, precipitation });

impl Section for Vec<SkyEffects> {
    const TAG: [u8; 4] = *b"SKFX";
    const VERSION: u8 = 1;

    fn check_in(&self, world: &Manifest) -> Checked {
        require("sky_effects", self.len() == world.skies.len(), "must match the skies")?;
        self.check()
    }
}
