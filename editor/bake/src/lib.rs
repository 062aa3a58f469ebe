//! From a scene and its files to a manifest and blobs, and from those to a site. No UI, no GL.

mod asset;
mod baked_model;
mod blob;
mod cache;
mod error;
mod export;
mod features;
mod hashed;
mod heightmap;
mod import;
mod library;
mod listing;
mod lod;
mod material;
mod model;
mod publish;
mod sky;
mod stand;
mod texture;

pub use asset::{Asset, Oven, Source};
pub use baked_model::{BakedModel, BakedSlot};
pub use blob::Blob;
pub use cache::Cache;
pub use error::{Error, Result};
pub use export::{Region, export, export_planet};
pub use features::{BakedHeightmap, Brush, Painting, Stack, Stroke, Tool, Whereabouts};
pub use heightmap::Heightmap;
pub use import::{Imported, Kind, import};
pub use library::{Baked, Library, bake, turn_of};
pub use lod::{Chain, Link, Nearest, Surface, level_as_obj};
pub use material::{BakedMaterial, MapsId, as_geometry};
pub use model::{Corner, Mesh, Model, Triangle};
pub use publish::{PlayerFiles, Published, publish, scene_name};
pub use sky::{SkyBrush, as_clear_sky, take_dome_from};
pub use texture::{Recipe, picture_size};
