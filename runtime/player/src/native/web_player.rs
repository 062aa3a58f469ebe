//! The web player, as `./dev player` built it, and as it is linked for one scene.

use anyhow::Result;
use farfield_formats::features::{Feature, FeatureSet};
use farfield_formats::stream::Manifest;
use farfield_formats::wire;
use farfield_linker::{link, with_custom_section};
use farfield_shaders::Library;

/// The custom section of a linked module that holds its shaders. `session.ts` has the same name.
const SHADER_SECTION: &str = "shaders";

/// The web player of every world that has just these features.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct WebPlayer(pub FeatureSet);

macro_rules! bundled {
    ($file:literal) => {
        include_bytes!(concat!("../../bundle/", $file))
    };
}

impl WebPlayer {
    /// The JavaScript, which all modules share.
    pub const SCRIPT: &[u8] = bundled!("player.js");

    /// The module that other pages embed a scene with, its type declarations, and the module that `?bench` loads.
    pub const API: [&[u8]; 3] =
        [bundled!("farfield.js"), bundled!("farfield.d.ts"), bundled!("farfield-bench.js")];

    /// The smallest that shows all of `world`.
    pub fn of(world: &Manifest) -> Self {
        Self(world.features())
    }

    /// Links its WebAssembly, with the shaders that it needs.
    pub fn module(self) -> Result<Vec<u8>> {
        // Whether the world is round is asked in too many places for hooks, so each answer is compiled on its own.
        let whole: &[u8] = if self.0.contains(Feature::Planets) {
            bundled!("planets.wasm")
        } else {
            bundled!("flat.wasm")
        };
        let shaders = wire::encode(&Library::for_features(self.0));
        Ok(with_custom_section(link(whole, self.0)?, SHADER_SECTION, &shaders))
    }
}
