//! The mirror image of the world that the sea, lakes and rivers share.

use crate::stream::Manifest;

pub(super) const TITLE: &str = "Reflections in water";

pub(super) fn is_used(world: &Manifest) -> bool {
    super::sea::is_used(world) || super::fresh_water::is_used(world)
}
