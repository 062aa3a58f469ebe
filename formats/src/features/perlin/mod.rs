//! Terrain layers whose basis is Perlin noise. They are in the core section.

use crate::stream::Manifest;
use crate::world::Basis;

pub(super) const TITLE: &str = "Perlin terrain";

pub(super) fn is_used(world: &Manifest) -> bool {
    world.terrain.has_basis(Basis::Perlin)
}
