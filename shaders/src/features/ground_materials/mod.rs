//! The shader of materials on the ground.

use crate::Shader;
use crate::core::PATCH_VERTEX;

/// A material with its relief, blended over the near terrain that it covers.
pub const TERRAIN_DETAIL: Shader = Shader::new("patch", "terrain_detail", PATCH_VERTEX);

pub(super) const SHADERS: &[Shader] = &[TERRAIN_DETAIL];
