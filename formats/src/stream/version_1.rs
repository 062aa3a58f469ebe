//! Reads the manifests of release 1, which have no sections: every field follows the one before.

use super::{DecodeError, Manifest};
use crate::wire::{Reader, Wire};

/// The result is not checked.
pub(super) fn upgrade(body: &[u8]) -> Result<Manifest, DecodeError> {
    // Each field has the layout that version 1 of its section has. They are read in the order written here.
    let from = &mut Reader::new(body, 1);
    let world = Manifest {
        planet: Wire::read(from),
        terrain: Wire::read(from),
        modifiers: Wire::read(from),
        ground: Wire::read(from),
        sea: Wire::read(from),
        skies: Wire::read(from),
        day: Wire::read(from),
        drawing: Wire::read(from),
        views: Wire::read(from),
        textures: Wire::read(from),
        materials: Wire::read(from),
        models: Wire::read(from),
        scatter_layers: Wire::read(from),
        ..Manifest::default()
    };
    if from.is_finished() { Ok(world) } else { Err(DecodeError::Damaged) }
}
