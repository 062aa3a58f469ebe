//! The shader of lakes and rivers. Their beds and banks are a part of the ground's.

use crate::Shader;
use crate::core::PATCH_VERTEX;

/// The surface of lakes and rivers, blended over the terrain.
pub const FRESH_WATER: Shader = Shader::new("patch", "fresh_water", PATCH_VERTEX);

pub(super) const SHADERS: &[Shader] = &[FRESH_WATER];
