//! What a player downloads: a pointer names a manifest, which names blobs.

mod blob;
mod core_section;
mod error;
mod manifest;
mod pointer;
mod section;
#[cfg(not(target_arch = "wasm32"))]
mod version_1;

pub use blob::BlobId;
pub(crate) use blob::{BlobKind, Opened};
pub use error::DecodeError;
pub use manifest::Manifest;
pub use pointer::{POINTER_FILE, Pointer};
pub(crate) use section::Section;
