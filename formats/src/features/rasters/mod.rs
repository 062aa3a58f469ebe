//! Paint and heightmaps: the [modifiers](super::modifiers) that have a raster pyramid. They are in that feature's section.

use super::modifiers::Shape;
use crate::stream::Manifest;

pub(super) const TITLE: &str = "Paint and heightmaps";

pub(super) fn is_used(world: &Manifest) -> bool {
    world
        .modifiers
        .iter()
        .any(|modifier| matches!(modifier.shape, Shape::Paint(_) | Shape::Heightmap(_)))
}
