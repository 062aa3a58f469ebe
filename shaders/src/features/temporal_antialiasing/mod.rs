//! The shader of temporal antialiasing.

use crate::Shader;
use crate::core::CORNER;

/// The scene target, blended with the last frame.
pub const RESOLVE: Shader = Shader::new("fullscreen", "resolve", CORNER);

pub(super) const SHADERS: &[Shader] = &[RESOLVE];
