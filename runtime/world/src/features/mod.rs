//! What each feature adds to a world: its passes over the terrain, its jobs, its textures and its share of memory.

pub mod collision;
pub mod drainage;
pub mod footprints;
pub mod fresh_water;
pub mod lights;
pub mod models;
pub mod modifiers;
pub mod navigation;
pub mod occlusion;
pub mod overlays;
pub mod planets;
pub mod plants;
pub mod procedural_materials;
pub mod relief;

use farfield_formats::features::plants::Leaf;
use farfield_formats::stream::Manifest;
use farfield_formats::world::Pattern;
use farfield_formats::{hook, wire_enum};

use crate::job::run_as;
use crate::tile::TileJob;
use crate::{Generator, HeightsJob, Job, Land, Runnable, pattern};
use drainage::BasinJob;
use lights::ShadowCubeJob;
use models::MeshJob;
use occlusion::IrradianceJob;
use overlays::MaskJob;
use plants::ScatterJob;
use procedural_materials::ProceduralTexture;

macro_rules! jobs {
    ($($job:ident $(in $feature:ident)?,)*) => {
        enum Kind {
            $($job,)*
        }

        $(impl From<$job> for Job {
            fn from(job: $job) -> Self {
                Self::new(Kind::$job as u8, job)
            }
        })*

        impl Job {
            /// Runs what [`Self::encode`] wrote. `None` if it is no job that this player has.
            pub fn run_message(message: &[u8]) -> Option<Vec<u8>> {
                let (&kind, body) = message.split_first()?;
                $(if kind == Kind::$job as u8 {
                    return jobs!(@run $job, body $(, $feature)?);
                })*
                None
            }
        }
    };
    (@run $job:ident, $body:ident) => { run_as::<$job>($body) };
    (@run $job:ident, $body:ident, $feature:ident) => { hook!($feature, run_as::<$job>($body))? };
}

jobs! {
    TileJob,
    HeightsJob,
    GeneratedTexture,
    MeshJob in Models,
    ScatterJob in Plants,
    IrradianceJob in Occlusion,
    ShadowCubeJob in Lights,
    MaskJob in Overlays,
    BasinJob in Drainage,
}

/// A texture that the player makes in place of downloading it. As a job, its result is RGBA.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum GeneratedTexture {
    /// [`pattern::noise`].
    Noise,
    /// [`pattern::surface`].
    Surface(Pattern),
    /// [`plants::leaves`].
    Leaves(Leaf),
    /// A map of a built-in material.
    Material(ProceduralTexture),
}

wire_enum!(GeneratedTexture { Noise, Surface(value), Leaves(value), Material(value) });

impl GeneratedTexture {
    /// Texels along a side.
    pub fn side(self) -> usize {
        if let Self::Material(texture) = self { texture.side.into() } else { pattern::SIDE }
    }
}

impl Runnable for GeneratedTexture {
    fn run(&self) -> Vec<u8> {
        let texels = match *self {
            Self::Noise => Some(pattern::noise()),
            Self::Surface(pattern) => Some(pattern::surface(pattern)),
            Self::Leaves(leaf) => hook!(Plants, plants::leaves(leaf)),
            Self::Material(texture) => hook!(ProceduralMaterials, texture.generate()),
        };
        texels.unwrap_or_default().into_flattened()
    }
}

/// Gives `generator` the passes that the land has besides its layers of noise, in the order that they apply.
pub(crate) fn add_terrain_passes(land: &Land, generator: &mut Generator) {
    hook!(Modifiers, land.modifiers.iter().for_each(|modifier| generator.add(modifier)));
    hook!(FreshWater, land.waters.iter().for_each(|network| generator.add_waters(network)));
    #[cfg(not(target_arch = "wasm32"))]
    if land.basins.is_some() {
        generator.pass_mut::<fresh_water::WaterPass>().basins.clone_from(&land.basins);
    }
}

/// How much of `content_bytes` the features keep for memory of their own. Meshes and textures get the rest.
pub(crate) fn reserved_bytes(world: &Manifest, content_bytes: usize) -> usize {
    plants::reserved_bytes(world, content_bytes)
}
