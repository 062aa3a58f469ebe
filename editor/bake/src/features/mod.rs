//! What each feature adds to the bake: the files that it needs, and its section of the manifest.

mod files;
mod ground_materials;
pub(crate) mod materials;
pub(crate) mod models;
pub(crate) mod modifiers;
mod planets;
mod plants;
pub(crate) mod relief;
mod sea;

pub(crate) use files::Content;
pub use files::{ImportKind, Source};

use std::collections::{BTreeMap, BTreeSet};

use farfield_formats::document::{AssetPath, Scene};

use crate::Library;
use crate::assembly::Assembly;

/// Fills a feature's section of the manifest. It leaves out anything whose file is not in the library.
type FillSection = fn(&Scene, &mut Library, &mut Assembly);

/// Lists the files that a feature uses in a scene, hidden things included. It may name one twice.
type ListSources = fn(&Scene) -> Vec<Source>;

/// Each feature that fills a section, in the order that they run. One may read what those before it have filled in: the
/// ground is complete after `modifiers`, and `plants` counts the memory that the materials leave.
const SECTIONS: &[FillSection] = &[
    planets::fill_section,
    sea::fill_section,
    modifiers::fill_section,
    ground_materials::fill_section,
    models::fill_section,
    plants::fill_section,
];

/// Each feature that uses files. The kinds of file are in [`files`].
const SOURCES: &[ListSources] = &[
    modifiers::sources,
    materials::sources,
    ground_materials::sources,
    models::sources,
    plants::sources,
];

/// Where things are in the manifest so far, for the features that refer to another's section.
#[derive(Default)]
pub(crate) struct SectionIndices {
    materials: materials::Indices,
    /// For each model's file, the entry of the manifest that has the file's own materials.
    models: BTreeMap<AssetPath, u32>,
}

pub(crate) fn fill_sections(scene: &Scene, library: &mut Library, assembly: &mut Assembly) {
    for fill_section in SECTIONS {
        fill_section(scene, library, assembly);
    }
}

impl Source {
    /// Every file that the scene uses, each once, in a fixed order.
    pub fn all_of(scene: &Scene) -> BTreeSet<Self> {
        SOURCES.iter().flat_map(|sources| sources(scene)).collect()
    }
}
