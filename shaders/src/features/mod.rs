//! The features that have shaders of their own. Others only add to shared shaders, and need no entry here.

pub mod ground_materials;
pub mod models;
pub mod plants;
pub mod sea;

use crate::Shader;

pub(crate) const SHADERS: &[&[Shader]] =
    &[ground_materials::SHADERS, models::SHADERS, plants::SHADERS, sea::SHADERS];
