//! The scene document and the stream formats. No GL, no network.
//!
//! - [`world`] holds the settings that every world has, and [`features`] those that only some have.
//! - [`stream`] is what a player downloads, in the binary encoding of [`wire`].
//! - `document` is `scene.ron`, behind the cargo feature of that name.
//! - [`link`] marks the calls that `publish` can cut out of the web player.

pub mod annotations;
mod check;
mod coding;
#[cfg(feature = "document")]
pub mod document;
pub mod features;
pub mod link;
mod omitted;
pub mod stream;
pub mod wire;
pub mod world;

pub use check::{Invalid, Range};
