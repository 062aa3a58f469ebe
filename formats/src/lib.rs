//! The scene document and the stream formats. No GL, no network.
//!
//! - [`world`] holds the settings that a scene and its manifest share.
//! - [`stream`] is what a player downloads, and [`mesh`] is the geometry in it.
//! - `document` is `scene.ron`, behind the feature of that name.

mod check;
#[cfg(feature = "document")]
pub mod document;
pub mod mesh;
pub mod stream;
pub mod world;

pub use check::{Invalid, Range};
