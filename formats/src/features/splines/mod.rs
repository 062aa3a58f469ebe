//! Roads, rivers and ridges: the [modifiers](super::modifiers) that follow a spline. They are in that feature's section.

use super::modifiers::Shape;
use crate::stream::Manifest;

pub(super) const TITLE: &str = "Roads, rivers and ridges";

pub(super) fn is_used(world: &Manifest) -> bool {
    world.modifiers.iter().any(|modifier| matches!(modifier.shape, Shape::Path(_)))
}
