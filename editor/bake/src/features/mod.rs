//! What each feature adds to the bake: the files that it needs, and its section of the manifest.

mod actions;
mod collision;
mod files;
mod ground_materials;
pub(crate) mod hotspots;
mod lights;
pub(crate) mod materials;
pub(crate) mod models;
pub(crate) mod modifiers;
mod navigation;
mod occlusion;
mod planets;
mod plants;
pub(crate) mod relief;
mod sea;
mod sky_effects;
pub(crate) mod sounds;

pub(crate) use files::Content;
pub use files::{ImportKind, Source};

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;

use farfield_formats::annotations::BakedCard;
use farfield_formats::document::{AssetPath, Scene};

use crate::assembly::Assembly;
use crate::{BakedMesh, Library, annotations};

/// Fills a feature's section of the manifest. It leaves out anything whose file is not in the library.
type FillSection = fn(&Scene, &mut Library, &mut Assembly);

/// Lists the files that a feature uses in a scene, hidden things included. It may name one twice.
type ListSources = fn(&Scene) -> Vec<Source>;

/// Each feature that fills a section, in the order that they run. One may read what those before it have filled in: the
/// ground is complete after `modifiers`, `plants` counts the memory that the materials leave, and `actions` hides objects
/// only once the others have read their scales.
const SECTIONS: &[FillSection] = &[
    sky_effects::fill_section,
    planets::fill_section,
    sea::fill_section,
    modifiers::fill_section,
    ground_materials::fill_section,
    models::fill_section,
    plants::fill_section,
    lights::fill_section,
    occlusion::fill_section,
    navigation::fill_section,
    collision::fill_section,
    hotspots::fill_section,
    sounds::fill_section,
    actions::fill_section,
    annotations::fill_section,
];

/// Each feature that uses files. The kinds of file are in [`files`].
const SOURCES: &[ListSources] = &[
    modifiers::sources,
    materials::sources,
    ground_materials::sources,
    models::sources,
    plants::sources,
    sounds::sources,
    annotations::sources,
];

/// Where things are in the manifest so far, for the features that refer to another's section.
#[derive(Default)]
pub(crate) struct SectionIndices {
    materials: materials::Indices,
    /// For each model that is scattered, the entry of the manifest that the layers copy.
    scattered_models: BTreeMap<AssetPath, u32>,
    /// What each of the manifest's models was made from.
    baked_meshes: Vec<Arc<BakedMesh>>,
    /// How many instances those have.
    instances: usize,
    /// For each of the scene's hotspots that is in the manifest, its index there.
    hotspots: BTreeMap<usize, u32>,
    pub(crate) cards: HashMap<BakedCard, u32>,
    /// By their name, the indices of the scene's objects. It is made when it is first needed.
    pub(crate) objects: Option<HashMap<String, Vec<usize>>>,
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
