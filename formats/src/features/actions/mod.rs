//! What happens at the start of a visit, on a click, and when a visitor enters or leaves a trigger zone.

#[cfg(feature = "document")]
pub(crate) mod document;
mod section;

pub use section::{Actions, BakedAction, BakedZone, Cause, HiddenObject, Trigger};

use crate::check::Range;
use crate::stream::Manifest;

pub(super) const TITLE: &str = "Actions";

pub(super) fn is_used(world: &Manifest) -> bool {
    let Actions { zones, triggers, hidden, .. } = &world.actions;
    !(zones.is_empty() && triggers.is_empty() && hidden.is_empty())
}

/// How many trigger zones a scene may have.
pub const ZONES: Range<usize> = 0..=1000;
