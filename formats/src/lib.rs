//! The scene document and the stream formats. No GL, no network.
//!
//! - [`world`] holds the settings that a scene and its manifest share.
//! - [`stream`] is what a player downloads, with its models in [`mesh`] and its painted and
//!   imported ground in [`raster`].
//! - `document` is `scene.ron`, behind the feature of that name.

mod check;
mod coding;
#[cfg(feature = "document")]
pub mod document;
pub mod mesh;
pub mod raster;
pub mod stream;
pub mod world;

pub use check::{Invalid, Range};
