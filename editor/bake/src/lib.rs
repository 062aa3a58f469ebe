//! From a scene and its files to a manifest and blobs, and from those to a site. No UI, no GL.

mod asset;
mod blob;
mod error;
mod export;
mod import;
mod library;
mod publish;
mod texture;

pub use asset::{Asset, Source};
pub use blob::Blob;
pub use error::{Error, Result};
pub use export::{Region, export};
pub use import::{Imported, import};
pub use library::{Baked, Library, bake};
pub use publish::{PlayerFiles, Published, publish, scene_name};
