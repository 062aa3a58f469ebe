//! The web players, as `./dev player` built them.

use farfield_formats::stream::{Manifest, Outfit};

/// Each kind of world and each [`Outfit`] has a module of its own. They share a script.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct WebPlayer {
    /// Whether it shows planets, or flat worlds.
    pub is_round: bool,
    /// What else it can show.
    pub outfit: Outfit,
}

macro_rules! bundled {
    ($($file:literal),*) => {
        [$(include_bytes!(concat!("../../bundle/", $file))),*]
    };
}

impl WebPlayer {
    /// The JavaScript.
    pub const SCRIPT: &[u8] = include_bytes!("../../bundle/player.js");
    /// The module that other pages embed a scene with, and its type declarations.
    pub const API: [&[u8]; 2] = bundled!("farfield.js", "farfield.d.ts");

    /// The smallest that shows all of `world`.
    pub fn of(world: &Manifest) -> Self {
        Self { is_round: world.planet.is_some(), outfit: Outfit::of(world) }
    }

    /// Every one.
    pub fn all() -> impl Iterator<Item = Self> {
        [false, true]
            .into_iter()
            .flat_map(|is_round| Outfit::ALL.map(|outfit| Self { is_round, outfit }))
    }

    /// Its WebAssembly.
    pub fn module(self) -> &'static [u8] {
        static MODULES: [[&[u8]; Outfit::ALL.len()]; 2] = [
            bundled!("flat-bare.wasm", "flat-landscaped.wasm", "flat-furnished.wasm"),
            bundled!("planets-bare.wasm", "planets-landscaped.wasm", "planets-furnished.wasm"),
        ];
        MODULES[usize::from(self.is_round)][self.outfit as usize]
    }
}
