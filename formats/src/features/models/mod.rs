//! Meshes, and the places where they stand.

#[cfg(feature = "document")]
pub(crate) mod document;
#[cfg(feature = "document")]
pub(crate) mod import_settings;
#[cfg(feature = "document")]
pub(crate) mod lod;
pub mod mesh;
#[cfg(feature = "document")]
pub(crate) mod primitive;
mod section;

pub use section::{Instance, MeshLevel, Model, ObjectId, Slot};

use crate::stream::Manifest;

pub(super) const TITLE: &str = "Models";

pub(super) fn is_used(world: &Manifest) -> bool {
    !world.models.is_empty()
}
