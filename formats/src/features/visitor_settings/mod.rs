//! [Navigation](super::navigation) and tour settings that are not the default ones, such as boundaries.

use crate::stream::Manifest;

pub(super) const TITLE: &str = "Boundaries, camera modes and tour settings";

pub(super) fn is_used(world: &Manifest) -> bool {
    world.navigation.is_some() || world.tour.is_some()
}
