//! Steadies thin things, such as leaves and ropes, while they move across the picture. It has no settings, and so no section.

use super::{models, plants};
use crate::stream::Manifest;

pub(super) const TITLE: &str = "Temporal antialiasing";

pub(super) fn is_used(world: &Manifest) -> bool {
    models::is_used(world) || plants::is_used(world)
}
