//! Cuts the features that a scene does not use out of the web player.
//!
//! The player is compiled once with every feature. Shared code reaches a feature only through
//! [hooks](farfield_formats::link), which are records in the module's data. The work has two steps:
//!
//! 1. When the player is built, [`LinkTable::of`] follows the compiler's relocations, to learn which features keep each
//!    piece of data and each slot of the function table alive. Optimisers move neither of those, so the table still
//!    holds for the optimised module, and is stored in it.
//! 2. When a scene is published, [`link`] zeroes the data and empties the slots that its features do not need, and
//!    removes every function that can then no longer be reached.

mod analysis;
mod prune;
mod reach;
mod table;

pub use prune::link;
pub use table::LinkTable;

/// `module` with a custom section added at its end.
pub fn with_custom_section(mut module: Vec<u8>, name: &str, content: &[u8]) -> Vec<u8> {
    use wasm_encoder::Section;
    wasm_encoder::CustomSection { name: name.into(), data: content.into() }.append_to(&mut module);
    module
}
