//! The features that have shaders of their own. Others only add to shared shaders, and need no entry here.

pub mod bloom;
pub mod fresh_water;
pub mod ground_materials;
pub mod lights;
pub mod models;
pub mod overlays;
pub mod plants;
pub mod precipitation;
pub mod sea;
pub mod temporal_antialiasing;
pub mod volumetric_clouds;
pub mod waterlines;

use crate::Shader;

pub(crate) const SHADERS: &[&[Shader]] = &[
    ground_materials::SHADERS,
    models::SHADERS,
    overlays::SHADERS,
    plants::SHADERS,
    sea::SHADERS,
    fresh_water::SHADERS,
    waterlines::SHADERS,
    lights::SHADERS,
    precipitation::SHADERS,
    volumetric_clouds::SHADERS,
    bloom::SHADERS,
    temporal_antialiasing::SHADERS,
];

/// The shaders of deferred features that share little code with the others. One that includes the lighting costs far less beside
/// those that do too, since Brotli then sends that once.
#[cfg(not(target_arch = "wasm32"))]
pub(crate) const DEFERRED: &[&[Shader]] = &[bloom::SHADERS, temporal_antialiasing::SHADERS];
