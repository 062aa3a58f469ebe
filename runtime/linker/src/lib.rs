//! Cuts the features that a scene does not use out of the web player.
//!
//! The player is compiled once with every feature. Shared code reaches a feature only through
//! [hooks](farfield_formats::link), which are records in the module's data. The work has two steps:
//!
//! 1. When the player is built, [`LinkTable::of`] follows the compiler's relocations, to learn which features keep each
//!    piece of data and each slot of the function table alive. Optimisers move neither of those, so the table still
//!    holds for the optimised module, and is stored in it.
//! 2. When a scene is published, [`link`] zeroes the data and empties the slots that its features do not need, and
//!    removes every function that can then no longer be reached. What only its deferred features need goes into a second
//!    module, which a player fetches after its first ground.

mod analysis;
mod deferred;
mod plan;
mod prune;
mod reach;
mod table;

pub use table::LinkTable;

use anyhow::Result;
use farfield_formats::features::FeatureSet;
use wasmparser::Parser;

/// The wasm of one player.
pub struct Linked {
    /// All that its first picture needs.
    pub first: Vec<u8>,
    /// The code of its [deferred](FeatureSet::DEFERRED) features. It imports the exports of `first`.
    pub deferred: Vec<u8>,
}

/// The player of a world with these features, from a module that has them all and a [`LinkTable`].
pub fn link(module: &[u8], features: FeatureSet) -> Result<Linked> {
    let payloads = Parser::new(0).parse_all(module).collect::<Result<Vec<_>, _>>()?;
    let plan = plan::Plan::new(&payloads, LinkTable::stored_in(module)?, features)?;
    Ok(Linked { first: prune::write(module, &plan)?, deferred: deferred::write(&payloads, &plan)? })
}

/// `module` with a custom section added at its end.
pub fn with_custom_section(mut module: Vec<u8>, name: &str, content: &[u8]) -> Vec<u8> {
    use wasm_encoder::Section;
    wasm_encoder::CustomSection { name: name.into(), data: content.into() }.append_to(&mut module);
    module
}
