//! From a scene and its files to a manifest and blobs, and from those to a site. No UI, no GL.
//!
//! Baking has two steps. Each file that the scene uses (a [`Source`]) is baked into an [`Asset`], which is slow, so a
//! [`Library`] keeps the results. [`Library::assemble`] then joins the scene and its assets into a manifest, which is
//! quick enough to do after every edit. Both steps go through the list in `features`.

mod annotations;
mod assembly;
mod asset;
mod blob;
mod cache;
mod error;
mod export;
mod features;
mod hashed;
mod images;
mod import;
mod library;
mod placing;
mod polyline;
mod publish;
mod sky;
mod thumbnail;

pub use assembly::Baked;
pub use asset::{Asset, BakeContext};
pub use cache::Cache;
pub use error::{Error, Result};
pub use export::{Heights, Region, export, export_planet};
pub use features::fresh_water::{
    LakeSurvey, SolvedWaters, TakenOver, course_of, lake_at, take_over,
};
pub use features::groups::{
    MemberKind, Membership, Prefab, append_members, each_member, members_where, names_of,
    rename_members, retain_members,
};
pub use features::hotspots::Mount;
pub use features::maps::{Crs, Geometry, MapFeature, MapFrame, VectorMap, simplified};
pub use features::materials::{BakedMaterial, MapsId};
pub use features::models::{
    BakedMesh, BakedModel, BakedSlot, Conventions, Corner, Light, LightKind, LodChain, Mesh, Model,
    ModelSettings, ModelSummary, Part, Piece, PlacedObject, Similarity, Triangle, TriangleBvh,
    angles_of, level_as_obj, rotation_of, stretched,
};
pub use features::modifiers::{
    BakedHeightmap, Brush, Georeference, GridLocation, Heightmap, MapUnit, Mosaic, PaintLayer,
    Stroke, Tool,
};
pub use features::overlays::BakedDrape;
pub use features::relief::as_geometry;
pub use features::repeats::RepeatPath;
pub use features::sounds::read_sound;
pub use features::{ImportKind, Owner, Source};
pub use images::image_size;
pub use import::{
    CopyGuard, ImportHints, ImportPlan, Imported, ImportedSet, PendingImport, PendingSet, Scratch,
    TextureMap, TextureSet, is_container,
};
pub use library::{Library, bake};
pub use publish::{
    Archive, Body, Encoding, FileKind, History, ListedScene, Listing, MAX_ARCHIVE_FILES,
    PageSettings, PlayerFiles, Published, SiteFile, THUMBNAIL_FILE, THUMBNAIL_PX, Takeover,
    Version, is_our_page, poster, publish, quickly_compressed_bytes, scene_name, sent_bytes,
    zip_scene, zip_site,
};
pub use sky::{SkyBrush, SkyStroke, as_clear_sky, take_dome_from};

use blob::Blob;
