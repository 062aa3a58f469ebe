//! Labels that stand at a place or on an object.

#[cfg(feature = "document")]
pub(crate) mod document;

use super::models::ObjectId;
use crate::check::{Checked, Range, require};
use crate::stream::{Manifest, Section};
use crate::wire_struct;

pub(super) const TITLE: &str = "Hotspots";

pub(super) fn is_used(world: &Manifest) -> bool {
    !world.hotspots.is_empty()
}

/// How many hotspots a scene may have.
pub const HOTSPOTS: Range<usize> = 0..=2000;

/// Where a hotspot's label shows. Its words are in the [annotations](crate::annotations).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BakedHotspot {
    /// On a planet, in the planet's own axes.
    pub position_m: [f64; 3],
    /// The least and the greatest distance that it shows from.
    pub range_m: [f32; 2],
    /// It shows only while this object does.
    pub object: Option<ObjectId>,
}

wire_struct!(BakedHotspot { position_m, range_m, object });

impl Section for Vec<BakedHotspot> {
    const TAG: [u8; 4] = *b"SPOT";
    const VERSION: u8 = 1;

    fn check_in(&self, world: &Manifest) -> Checked {
        require("hotspots", HOTSPOTS.contains(&self.len()), "are too many")?;
        let is_known = self.iter().filter_map(|hotspot| hotspot.object).all(|id| world.has(id));
        require("object", is_known, "must name an object")
    }
}
