//! The features: the parts of Farfield that a world may do without.
//!
//! Each has a folder of the same name in every layer that it needs. A published player holds only the features that
//! its world uses.

pub mod actions;
pub mod areas;
pub mod bloom;
pub mod cards;
pub mod collision;
pub mod craters;
pub mod diamond_square;
pub mod drainage;
pub mod erosion;
pub mod footprints;
pub mod fresh_water;
pub mod grading;
pub mod ground_materials;
pub mod hotspots;
pub mod lights;
pub mod material_extensions;
pub mod materials;
pub mod mist;
pub mod models;
pub mod modifiers;
pub mod navigation;
pub mod occlusion;
pub mod overlays;
pub mod perlin;
pub mod planets;
pub mod plants;
pub mod precipitation;
pub mod procedural_materials;
pub mod rasters;
pub mod reflections;
pub mod relief;
pub mod repeats;
pub mod sea;
mod set;
pub mod shadows;
pub mod sky_blending;
pub mod sky_effects;
pub mod sounds;
pub mod splines;
pub mod swimming;
pub mod temporal_antialiasing;
pub mod textures;
pub mod transparency;
pub mod visitor_settings;
pub mod volumetric_clouds;
pub mod waterlines;

pub use set::FeatureSet;

use crate::stream::Manifest;

macro_rules! features {
    ($($feature:ident in $folder:ident,)*) => {
        /// A part of Farfield that a world may do without.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Feature {
            $(#[doc = concat!("See [`", stringify!($folder), "`].")] $feature,)*
        }

        impl Feature {
            /// Every feature. Each comes after those that it builds on. Relief builds on whatever draws a material.
            pub const ALL: &[Self] = &[$(Self::$feature,)*];

            /// The name of its folders.
            pub const fn folder(self) -> &'static str {
                [$(stringify!($folder),)*][self as usize]
            }

            /// What the editor and the command line call it.
            pub fn title(self) -> &'static str {
                [$($folder::TITLE,)*][self as usize]
            }
        }

        impl Manifest {
            /// The features that this world uses.
            pub fn features(&self) -> FeatureSet {
                FeatureSet::NONE$(.with_if(Feature::$feature, $folder::is_used(self)))*
            }
        }
    };
}

features! {
    Planets in planets,
    Erosion in erosion,
    Perlin in perlin,
    DiamondSquare in diamond_square,
    Craters in craters,
    SkyBlending in sky_blending,
    Reflections in reflections,
    Sea in sea,
    Modifiers in modifiers,
    Rasters in rasters,
    Splines in splines,
    Areas in areas,
    Shadows in shadows,
    Materials in materials,
    Textures in textures,
    ProceduralMaterials in procedural_materials,
    GroundMaterials in ground_materials,
    Models in models,
    Transparency in transparency,
    MaterialExtensions in material_extensions,
    Plants in plants,
    Relief in relief,
    SkyEffects in sky_effects,
    Grading in grading,
    Mist in mist,
    Navigation in navigation,
    FreshWater in fresh_water,
    Drainage in drainage,
    Swimming in swimming,
    Waterlines in waterlines,
    Overlays in overlays,
    Repeats in repeats,
    Footprints in footprints,
    VisitorSettings in visitor_settings,
    Collision in collision,
    Cards in cards,
    Hotspots in hotspots,
    Sounds in sounds,
    Actions in actions,
    Lights in lights,
    Occlusion in occlusion,
    Precipitation in precipitation,
    VolumetricClouds in volumetric_clouds,
    Bloom in bloom,
    TemporalAntialiasing in temporal_antialiasing,
}
