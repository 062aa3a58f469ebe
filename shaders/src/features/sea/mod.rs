//! The sea's shader.

use crate::core::PATCH_VERTEX;
use crate::{Flags, Shader};

/// The sea, blended over the terrain.
pub const WATER: Shader = Shader::new("patch", "water", PATCH_VERTEX).with(Flags::PARENT_FADE);

pub(super) const SHADERS: &[Shader] = &[WATER];
