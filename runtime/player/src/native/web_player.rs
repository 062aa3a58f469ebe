//! The web player, as `./dev player` built it, and as it is linked for one scene.

use anyhow::Result;
use farfield_formats::features::{Feature, FeatureSet};
use farfield_formats::stream::Manifest;
use farfield_formats::wire;
use farfield_linker::{Linked, link, with_custom_section};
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

/// Every player fetches this after its first ground. It starts the scripts of the features.
const DEFERRED_SCRIPT: &[u8] = bundled!("visit.js");

const FEATURE_SCRIPTS: [(Feature, &[u8]); 3] = [
    (Feature::Cards, bundled!("cards.js")),
    (Feature::Hotspots, bundled!("hotspots.js")),
    (Feature::Sounds, bundled!("sounds.js")),
];

/// The files of a [`WebPlayer`] that depend on its features.
pub struct LinkedPlayer {
    /// The WebAssembly of its first picture, with its shaders.
    pub module: Vec<u8>,
    /// The WebAssembly that it fetches after its first ground.
    pub deferred_module: Vec<u8>,
    /// The JavaScript that it fetches with that.
    pub deferred_scripts: Vec<&'static [u8]>,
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

    /// Links its WebAssembly, and picks its scripts.
    pub fn link(self) -> Result<LinkedPlayer> {
        // Whether the world is round is asked in too many places for hooks, so each answer is compiled on its own.
        let whole: &[u8] = if self.0.contains(Feature::Planets) {
            bundled!("planets.wasm")
        } else {
            bundled!("flat.wasm")
        };
        let mut shaders = Library::for_features(self.0);
        let deferred_shaders = shaders.split_off_deferred();
        let Linked { first, deferred } = link(whole, self.0.with(Feature::Navigation))?;
        let optional = FEATURE_SCRIPTS.iter().filter(|(feature, _)| self.0.contains(*feature));
        Ok(LinkedPlayer {
            module: with_custom_section(first, SHADER_SECTION, &wire::encode(&shaders)),
            deferred_module: with_custom_section(
                deferred,
                SHADER_SECTION,
                &wire::encode(&deferred_shaders),
            ),
            deferred_scripts: [DEFERRED_SCRIPT]
                .into_iter()
                .chain(optional.map(|&(_, script)| script))
                .collect(),
        })
    }
}
