//! Shadow maps, for what stands on the terrain. They have no settings, and so no section.

use super::{models, plants};
use crate::stream::Manifest;

pub(super) const TITLE: &str = "Shadows";

pub(super) fn is_used(world: &Manifest) -> bool {
    models::is_used(world) || plants::is_used(world)
}
