//! Copies of a model along a path. A manifest has the rule, and the player makes the instances.

#[cfg(feature = "document")]
pub(crate) mod document;
mod rule;
mod section;

pub use rule::{Fit, RepeatRule, Station};
pub use section::{BakedRepeat, Repeats};

use crate::stream::Manifest;

pub(super) const TITLE: &str = "Repeated models";

pub(super) fn is_used(world: &Manifest) -> bool {
    !world.repeats.0.is_empty()
}
