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

/// Begins the deferred script. Each feature's script adds itself to this list, which `visit/context.d.ts` declares.
const EXTENSIONS: &[u8] = b"const extensions=[];";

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
    pub deferred_script: Vec<u8>,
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

    /// Links its WebAssembly, and joins its deferred script.
    pub fn link(self) -> Result<LinkedPlayer> {
        // Whether the world is round is asked in too many places for hooks, so each answer is compiled on its own.
        let (whole, features): (&[u8], _) = if self.0.contains(Feature::Planets) {
            // No planet can have drainage.
            (bundled!("planets.wasm"), self.0.without(Feature::Drainage))
        } else {
            (bundled!("flat.wasm"), self.0)
        };
        let mut shaders = Library::for_features(features);
        let deferred_shaders = shaders.split_off_deferred();
        let Linked { first, deferred } = link(whole, features.with(Feature::Navigation))?;
        Ok(LinkedPlayer {
            module: with_custom_section(first, SHADER_SECTION, &wire::encode(&shaders)),
            deferred_module: with_custom_section(
                deferred,
                SHADER_SECTION,
                &wire::encode(&deferred_shaders),
            ),
            deferred_script: self.deferred_script(),
        })
    }

    /// One file takes one request, and compresses better than several. A function around each feature keeps its names apart.
    fn deferred_script(self) -> Vec<u8> {
        let mut script = [EXTENSIONS, bundled!("visit.js")].concat();
        for (_, own) in FEATURE_SCRIPTS.iter().filter(|(feature, _)| self.0.contains(*feature)) {
            script.extend([b"(()=>{", *own, b"})();"].concat());
        }
        script
    }
}
