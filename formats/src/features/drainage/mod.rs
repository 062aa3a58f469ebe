//! Rivers and lakes that follow from the ground, and are generated as it is.

use serde::{Deserialize, Serialize};

use crate::check::{Check, Checked, Range, require, within};
use crate::stream::{Manifest, Section};
use crate::wire_struct;
use crate::world::SHARE;

pub(super) const TITLE: &str = "Rivers from the seed";

pub(super) fn is_used(world: &Manifest) -> bool {
    world.drainage.is_some()
}

/// How a flat world drains.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Drainage {
    /// From a few rivers in a dry land to a stream in every gully.
    pub wetness: f32,
    /// Multiplies the width of rivers.
    pub river_size: f32,
    /// Multiplies the width of lakes. At zero there are only those that rivers end in.
    pub lake_size: f32,
    /// How far rivers swing from side to side where their valleys leave room.
    pub meanders: f32,
}

#[expect(missing_docs, reason = "each is the range of the field of its name")]
impl Drainage {
    pub const RIVER_SIZE: Range = 0.25..=4.0;
    pub const LAKE_SIZE: Range = 0.0..=3.0;
}

impl Drainage {
    /// What a scene that has both drainage and a planet is told.
    pub(crate) const NEEDS_FLAT_WORLD: &str =
        "works only in a flat world: remove it, and draw a planet's `rivers` and `lakes`";
}

impl Default for Drainage {
    fn default() -> Self {
        Self { wetness: 0.5, river_size: 1.0, lake_size: 1.0, meanders: 0.5 }
    }
}

impl Check for Drainage {
    fn check(&self) -> Checked {
        within("wetness", self.wetness, SHARE)?;
        within("river_size", self.river_size, Self::RIVER_SIZE)?;
        within("lake_size", self.lake_size, Self::LAKE_SIZE)?;
        within("meanders", self.meanders, SHARE)
    }
}

wire_struct!(Drainage { wetness, river_size, lake_size, meanders });

impl Section for Option<Drainage> {
    const TAG: [u8; 4] = *b"DRAI";
    const VERSION: u8 = 1;

    fn check_in(&self, world: &Manifest) -> Checked {
        require("drainage", world.planet.is_none(), Drainage::NEEDS_FLAT_WORLD)?;
        self.check()
    }
}
