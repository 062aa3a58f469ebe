//! Terrain layers whose basis is diamond-square. They are in the core section.

use crate::stream::Manifest;
use crate::world::Basis;

pub(super) const TITLE: &str = "Diamond-square terrain";

pub(super) fn is_used(world: &Manifest) -> bool {
    world.terrain.has_basis(Basis::DiamondSquare)
}
