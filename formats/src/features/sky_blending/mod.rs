//! Going from one state of the sky to another, as a day does. The states are in the core section.

use crate::stream::Manifest;

pub(super) const TITLE: &str = "Changing skies";

pub(super) fn is_used(world: &Manifest) -> bool {
    world.skies.len() > 1
}
