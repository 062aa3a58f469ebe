//! The effects of the sky of the moment, which may be a blend of several.

use farfield_formats::features::sky_effects::SkyEffects;
use farfield_formats::stream::Manifest;
use glam::Vec4;

use crate::sky::SkyState;

/// The mean of `value` over the skies that are showing and have one, and their share of the blend.
pub(crate) struct Blended {
    pub(crate) mean: Vec4,
    pub(crate) presence: f32,
}

impl Blended {
    pub(crate) fn of(
        world: &Manifest,
        sky: &SkyState,
        value: &dyn Fn(&SkyEffects) -> Option<Vec4>,
    ) -> Self {
        let (mut sum, mut presence) = (Vec4::ZERO, 0.0);
        for (index, effects) in world.sky_effects.iter().enumerate() {
            if let Some(value) = value(effects) {
                sum += value * sky.share_of(index);
                presence += sky.share_of(index);
            }
        }
        Self { mean: sum / presence.max(f32::MIN_POSITIVE), presence }
    }

    /// The blend, in which a sky that has no value counts as `absent`.
    pub(crate) fn or(self, absent: Vec4) -> Vec4 {
        absent.lerp(self.mean, self.presence)
    }
}
