//! Images and materials on the ground. The ground's surfaces name them, so this feature has no section.

use super::overlays::Overlay;
use crate::stream::Manifest;

pub(super) const TITLE: &str = "Materials on the ground";

pub(super) fn is_used(world: &Manifest) -> bool {
    let overlaid = world.overlays.iter().filter_map(Overlay::surface);
    world
        .ground
        .surfaces()
        .chain(overlaid)
        .any(|surface| surface.image.or(surface.material).is_some())
}
