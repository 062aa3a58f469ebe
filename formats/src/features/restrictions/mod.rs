//! [Navigation](super::navigation) settings that are not the default ones, such as boundaries.

use crate::stream::Manifest;

pub(super) const TITLE: &str = "Boundaries and camera modes";

pub(super) fn is_used(world: &Manifest) -> bool {
    world.navigation.is_some()
}
