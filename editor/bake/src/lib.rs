//! From a scene and its files to a manifest and blobs, and from those to a site. No UI, no GL.

mod assembly;
mod asset;
mod baked_model;
mod blob;
mod cache;
mod error;
mod export;
mod features;
mod footings;
mod hashed;
mod heightmap;
mod import;
mod library;
mod listing;
mod lod;
mod material;
mod model;
mod plant_limits;
mod portrait;
mod publish;
mod saving;
mod sky;
mod stand;
mod stand_in;
mod texture;

pub use assembly::turn_of;
pub use asset::{Asset, BakeContext, Source};
pub use baked_model::{BakedModel, BakedSlot};
pub use cache::Cache;
pub use error::{Error, Result};
pub use export::{Region, export, export_planet};
pub use features::{BakedHeightmap, Brush, Georeference, Painting, Stroke, Tool};
pub use heightmap::Heightmap;
pub use import::{CopyGuard, Imported, Kind, PendingImport};
pub use library::{Baked, Library, bake};
pub use lod::{Chain, Surface, level_as_obj};
pub use material::{BakedMaterial, MapsId, as_geometry};
pub use model::{Corner, Mesh, Model, Triangle};
pub use publish::{
    History, PageSettings, PlayerFiles, Published, THUMBNAIL_FILE, THUMBNAIL_PX, Takeover, Version,
    publish, scene_name, sent_bytes, zip_site,
};
pub use sky::{SkyBrush, as_clear_sky, take_dome_from};
pub use texture::picture_size;

use blob::Blob;
