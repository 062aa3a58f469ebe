//! The shaders of the editor's previews and overlays. No published scene has them.

use crate::core::{CORNER, PATCH_VERTEX};
use crate::features::models::MODEL_VERTEX;
use crate::{Attribute, Shader};

/// A model on its own, or lines on it.
pub const MODEL_PREVIEW: Shader = Shader::new("model", "model_preview", MODEL_VERTEX);

/// A patch in one colour.
pub const PATCH_TINT: Shader = Shader::new("patch", "patch_tint", PATCH_VERTEX);

/// Coloured lines.
pub const LINES: Shader =
    Shader::new("lines", "lines", &[Attribute("a_offset", 3), Attribute("a_colour", 4)]);

/// The rim of a mask, around what is selected.
pub const OUTLINE: Shader = Shader::new("fullscreen", "outline", CORNER);

pub(crate) const SHADERS: &[Shader] = &[MODEL_PREVIEW, PATCH_TINT, LINES, OUTLINE];
