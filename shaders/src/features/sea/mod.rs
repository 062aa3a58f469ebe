//! The sea's shader.

use crate::Shader;
use crate::core::PATCH_VERTEX;

/// The sea, blended over the terrain.
pub const WATER: Shader = Shader::new("patch", "water", PATCH_VERTEX);

pub(super) const SHADERS: &[Shader] = &[WATER];
