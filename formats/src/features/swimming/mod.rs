//! Wading, swimming, and the view from under water.

use crate::stream::Manifest;

pub(super) const TITLE: &str = "Swimming";

pub(super) fn is_used(world: &Manifest) -> bool {
    super::reflections::is_used(world)
}
