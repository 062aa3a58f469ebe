//! What each feature adds to the bake: the files that it needs, and its section of the manifest.

mod actions;
mod collision;
pub(crate) mod crossings;
mod expansion;
mod files;
pub(crate) mod footprints;
pub(crate) mod fresh_water;
mod ground_materials;
pub(crate) mod groups;
pub(crate) mod hotspots;
mod levelling;
mod lights;
pub(crate) mod maps;
pub(crate) mod materials;
pub(crate) mod models;
pub(crate) mod modifiers;
mod navigation;
mod occlusion;
pub(crate) mod overlays;
mod planets;
mod plants;
pub(crate) mod relief;
pub(crate) mod repeats;
mod sea;
mod sky_effects;
pub(crate) mod sounds;
mod waterlines;

pub use expansion::Owner;
pub(crate) use files::Content;
pub use files::{ImportKind, Source};

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;

use farfield_formats::annotations::BakedCard;
use farfield_formats::document::{AssetPath, Scene};
use farfield_formats::features::models::Instance;
use farfield_formats::features::repeats::RepeatRule;

use crate::assembly::Assembly;
use crate::{BakedMesh, Library, annotations};

/// Fills a feature's section of the manifest. It leaves out anything whose file is not in the library.
type FillSection = fn(&Scene, &mut Library, &mut Assembly);

/// Lists the files that a feature uses in a scene, hidden things included. It may name one twice.
type ListSources = fn(&Scene) -> Vec<Source>;

/// The features that make the ground, which prefabs and repeats are then put on.
const GROUND_SECTIONS: &[FillSection] = &[
    planets::fill_section,
    sea::fill_section,
    modifiers::fill_section,
    fresh_water::fill_section,
    crossings::fill_section,
];

/// Each other feature that fills a section, in the order that they run. One may read what those before it have filled in:
/// `plants` counts the memory that the materials leave, and `actions` hides objects
/// only once the others have read their scales.
const SECTIONS: &[FillSection] = &[
    sky_effects::fill_section,
    ground_materials::fill_section,
    overlays::fill_section,
    models::fill_section,
    repeats::fill_section,
    plants::fill_section,
    footprints::fill_section,
    waterlines::fill_section,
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
    overlays::sources,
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
    /// How the objects of each model stand, if plants keep off them.
    orientations: Vec<footprints::ModelOrientation>,
    /// Each bridge, with the index of its road among the scene's modifiers.
    bridges: Vec<(usize, crossings::Bridge)>,
    /// The rules of the repeats, and the instances that they make. Those are of the last of the objects.
    repeat_rules: Vec<RepeatRule>,
    repeated: Vec<Instance>,
    /// For each of the scene's hotspots that is in the manifest, its index there.
    hotspots: BTreeMap<usize, u32>,
    pub(crate) cards: HashMap<BakedCard, u32>,
    /// By their name, the indices of the scene's objects. It is made when it is first needed.
    pub(crate) objects: Option<HashMap<String, Vec<usize>>>,
}

pub(crate) fn fill_sections(scene: &Scene, library: &mut Library, assembly: &mut Assembly) {
    GROUND_SECTIONS.iter().for_each(|fill_section| fill_section(scene, library, assembly));
    let scene = expansion::expand(scene, library, assembly);
    SECTIONS.iter().for_each(|fill_section| fill_section(&scene, library, assembly));
}

impl Source {
    /// Every file that the scene uses, each once, in a fixed order.
    pub fn all_of(scene: &Scene) -> BTreeSet<Self> {
        SOURCES.iter().flat_map(|sources| sources(scene)).collect()
    }
}
