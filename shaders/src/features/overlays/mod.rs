//! The shader of what is laid over the ground's zones.

use crate::Shader;
use crate::core::PATCH_VERTEX;

/// A surface, a line or a page of a draped picture, blended over the terrain that it covers.
pub const OVERLAY: Shader = Shader::new("patch", "overlay", PATCH_VERTEX);

pub(super) const SHADERS: &[Shader] = &[OVERLAY];
