//! The list of the features that have a system in the engine. The others are only code that those systems call.

mod bloom;
mod collision;
mod drainage;
pub(crate) mod fresh_water;
mod grading;
mod ground_materials;
mod lights;
pub mod materials;
mod mist;
pub mod models;
mod modifiers;
mod occlusion;
pub(crate) mod overlays;
pub mod planets;
mod plants;
mod precipitation;
mod reflections;
mod sea;
pub mod shadows;
mod sky_effects;
mod swimming;
mod temporal_antialiasing;
mod textures;
pub mod transparency;
mod volumetric_clouds;
mod waterlines;

use farfield_formats::features::{Feature, FeatureSet};
use farfield_formats::hook;
use farfield_formats::stream::Manifest;
use farfield_shaders::Flags;
use farfield_world::tile::BrushDelta;

use crate::gpu::IS_WEB;

/// Whether a world can change once it shows. A page gives each version of a scene a new engine.
const HAS_EDITS: bool = !IS_WEB;
use crate::render::{System, Systems};

macro_rules! systems {
    ($($feature:ident => $system:ty,)*) => {
        /// Starts the systems of the features that `world` uses, unless they are running or their code has yet to come. A system outlasts an edit
        /// that removes its feature, so that it can let go of what it has made.
        pub(crate) fn start_systems(world: &Manifest, systems: &mut Systems) {
            // A web player is linked for its world, so the hooks alone tell.
            let used = if IS_WEB { FeatureSet::ALL } else { world.features() };
            $(let slot = &mut systems.0[slot_of(Feature::$feature)];
            if used.contains(Feature::$feature) && slot.is_none() {
                *slot = hook!($feature, Box::<$system>::default() as Box<dyn System>);
            })*
        }
    };
}

systems! {
    Planets => planets::Planet,
    Reflections => reflections::Reflections,
    Sea => sea::Sea,
    Modifiers => modifiers::Modifiers,
    Shadows => shadows::Shadows,
    GroundMaterials => ground_materials::GroundMaterials,
    Models => models::Models,
    Plants => plants::Plants,
    Grading => grading::Grading,
    Mist => mist::Mist,
    FreshWater => fresh_water::FreshWater,
    Drainage => drainage::Drainage,
    Swimming => swimming::Swimming,
    Waterlines => waterlines::Waterlines,
    Overlays => overlays::Overlays,
    Collision => collision::Collision,
    Lights => lights::Lights,
    Occlusion => occlusion::Occlusion,
    Precipitation => precipitation::Precipitation,
    VolumetricClouds => volumetric_clouds::VolumetricClouds,
    Bloom => bloom::Bloom,
    TemporalAntialiasing => temporal_antialiasing::TemporalAntialiasing,
}

/// The flags that every shader of `world` has. A web player's shaders had their features' flags resolved when it was linked. It
/// keeps only [`Flags::SHADOWS`], which the systems read to learn whether shaders have a shadow map.
pub(crate) fn shared_flags(world: &Manifest, deltas: &[BrushDelta]) -> Flags {
    if IS_WEB {
        Flags::SHADOWS.when(hook!(Models, ()).or(hook!(Plants, ())).is_some())
    } else if deltas.iter().any(BrushDelta::paints) {
        // A world has no raster until its first stroke ends.
        Flags::of(world.features().with(Feature::Rasters))
    } else {
        Flags::of(world.features())
    }
}

/// A feature's system is called before those of the features that it builds on, so those can serve what it asks for.
/// Slot 0 is the sky's.
const fn slot_of(feature: Feature) -> usize {
    Feature::ALL.len() - feature as usize
}

/// A slot for the sky, and one for each feature.
pub(crate) fn empty_slots() -> Systems {
    Systems((0..=Feature::ALL.len()).map(|_| None).collect())
}
