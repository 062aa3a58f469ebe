//! Terrain modifiers: paint, pins, stamps, paths, areas and heightmaps. `scene.ron` lists them as its `features`.

#[cfg(feature = "document")]
pub(crate) mod document;
pub mod raster;
mod raw;
mod section;
mod shape;

pub use raw::{ByteOrder, HeightEncoding, RawLayout, RawSample};
pub use section::{BakedModifier, Bump};
pub use shape::{
    EDGE_M, HEIGHTMAP_HEIGHT_M, HEIGHTMAP_SIZE_M, Heightmap, Landform, MODIFIER_SIZE_M, Path,
    PathKind, Pin, Shape, Stamp,
};

use crate::stream::Manifest;

pub(super) const TITLE: &str = "Terrain features";

pub(super) fn is_used(world: &Manifest) -> bool {
    !world.modifiers.is_empty()
}
