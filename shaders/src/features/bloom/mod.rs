//! The shaders of bloom and of light shafts.

use crate::Shader;
use crate::core::CORNER;

/// One step of the pyramid that blurs the picture's brightest parts.
pub const BLUR: Shader = Shader::new("fullscreen", "blur", CORNER);

/// The shafts that spread from the sun.
pub const SHAFTS: Shader = Shader::new("fullscreen", "shafts", CORNER);

/// The picture with both laid over it.
pub const COMPOSITE: Shader = Shader::new("fullscreen", "composite", CORNER);

pub(super) const SHADERS: &[Shader] = &[BLUR, SHAFTS, COMPOSITE];
