//! The ground that each model takes up, which plants keep off.

use crate::check::{Checked, require};
use crate::stream::{Manifest, Section};
use crate::wire_struct;

pub(super) const TITLE: &str = "Plants that keep off objects";

pub(super) fn is_used(world: &Manifest) -> bool {
    !world.footprints.is_empty()
}

/// A model as it is seen from above. Trees keep off all of its box, and low plants off the cells that are set.
#[derive(Clone, Debug, PartialEq)]
pub struct Footprint {
    /// An index into the manifest's `models`.
    pub model: u32,
    /// The model's own axis that is upright. The next one, counted round, runs along the rows.
    pub up_axis: u8,
    /// A square grid over the model's box, with a bit for each cell.
    pub rows: Vec<u32>,
}

impl Footprint {
    /// The most cells along a side.
    pub const MOST_CELLS: usize = 32;
}

wire_struct!(Footprint { model, up_axis, rows });

impl Section for Vec<Footprint> {
    const TAG: [u8; 4] = *b"FOOT";
    const VERSION: u8 = 1;

    fn check_in(&self, world: &Manifest) -> Checked {
        let is_sound = |footprint: &Footprint| {
            (footprint.model as usize) < world.models.len()
                && footprint.up_axis < 3
                && (1..=Footprint::MOST_CELLS).contains(&footprint.rows.len())
        };
        require("footprints", self.iter().all(is_sound), "must name models, and have grids")
    }
}
