//! The GLSL ES 1.00 sources, and the variants that are made from them.
//!
//! The sources lie beside the modules that declare them. Native programs embed them all. The web player embeds none:
//! it is given a [`Library`] with just those that its scene's features need.

pub mod core;
pub mod editor;
pub mod features;
mod flags;
mod library;
#[cfg(not(target_arch = "wasm32"))]
mod preprocess;
mod shader;
#[cfg(not(target_arch = "wasm32"))]
mod variants;

pub use flags::Flags;
pub use library::{DeferredStages, Dialect, Library};
pub use shader::{Attribute, Shader};
#[cfg(not(target_arch = "wasm32"))]
pub use variants::{check_variant, fullest_variants, tested_variants};

/// Every shader, in its plain variant.
pub fn all() -> impl Iterator<Item = Shader> {
    [core::SHADERS, editor::SHADERS]
        .into_iter()
        .chain(features::SHADERS.iter().copied())
        .flatten()
        .copied()
}
