//! The gullies that a terrain layer may carve. Their settings are in the core section.

use crate::stream::Manifest;

pub(super) const TITLE: &str = "Erosion";

pub(super) fn is_used(world: &Manifest) -> bool {
    world.terrain.layers.iter().any(|layer| layer.enabled && layer.erosion.is_some())
}
