//! Sounds, which are heard everywhere or around one place.

#[cfg(feature = "document")]
pub(crate) mod document;

use crate::check::{Check, Checked, Range, list, within};
use crate::stream::{Manifest, Section};
use crate::wire_struct;
use crate::world::SHARE;

pub(super) const TITLE: &str = "Sounds";

pub(super) fn is_used(world: &Manifest) -> bool {
    !world.sounds.is_empty()
}

/// How many sounds a scene may have.
pub const SOUNDS: Range<usize> = 0..=200;

/// The distances that a placed sound may carry over.
pub const SOUND_RANGE_M: Range = 1.0..=100_000.0;

/// Where a sound is heard, and how loud. Its file is in the [annotations](crate::annotations).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BakedSound {
    /// On a planet, in the planet's own axes. An ambient sound has none.
    pub position_m: Option<[f64; 3]>,
    /// The distance at which a placed sound has faded to nothing.
    pub range_m: f32,
    /// What its samples are multiplied by.
    pub volume: f32,
}

impl Check for BakedSound {
    fn check(&self) -> Checked {
        within("range_m", self.range_m, SOUND_RANGE_M)?;
        within("volume", self.volume, SHARE)
    }
}

wire_struct!(BakedSound { position_m, range_m, volume });

impl Section for Vec<BakedSound> {
    const TAG: [u8; 4] = *b"SNDS";
    const VERSION: u8 = 1;

    fn check_in(&self, _: &Manifest) -> Checked {
        list("sounds", self, SOUNDS)
    }
}
