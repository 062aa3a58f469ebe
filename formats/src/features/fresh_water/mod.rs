//! Lakes and rivers, each at its own height. A player gets them solved: it only carves their beds and draws them.

#[cfg(feature = "document")]
pub(crate) mod document;
mod waters;

pub use waters::{LakeMask, Station, Waters};

use crate::check::{Check, Checked};
use crate::stream::{Manifest, Section};
use crate::wire_struct;
use crate::world::WaterColours;

pub(super) const TITLE: &str = "Lakes and rivers";

pub(super) fn is_used(world: &Manifest) -> bool {
    !world.fresh_water.drawn.is_empty() || world.drainage.is_some()
}

/// The lakes and rivers of a world.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct FreshWater {
    /// Those from [drainage](super::drainage) have these too.
    pub colours: WaterColours,
    /// One for each lake or river that the designer has drawn.
    pub drawn: Vec<Waters>,
}

wire_struct!(FreshWater { colours, drawn });

impl Section for FreshWater {
    const TAG: [u8; 4] = *b"WATR";
    const VERSION: u8 = 1;

    fn check_in(&self, _: &Manifest) -> Checked {
        self.colours.check().and(self.drawn.check())
    }
}
