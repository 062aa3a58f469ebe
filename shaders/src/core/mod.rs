//! The shaders that every world has.

use crate::{Attribute, Shader};

pub(crate) const PATCH_VERTEX: &[Attribute] = &[Attribute("a_vertex", 4)];
pub(crate) const CORNER: &[Attribute] = &[Attribute("a_corner", 2)];

/// The terrain.
pub const GROUND: Shader = Shader::new("patch", "ground", PATCH_VERTEX);

/// The dome and the stars, behind the clouds of a cloud map.
pub const SKY: Shader = Shader::new("sky", "sky", CORNER);

/// The clouds, drawn into a cloud map.
pub const CLOUDS: Shader = Shader::new("sky", "clouds", CORNER);

/// The clouds of a cloud map, over the ground that fades out at the view distance.
pub const CLOUD_FADE: Shader = Shader::new("patch", "cloud_fade", PATCH_VERTEX);

/// An image, stretched over the view.
pub const BLIT: Shader = Shader::new("fullscreen", "blit", CORNER);

/// The scene target, with its edges smoothed.
pub const FXAA: Shader = Shader::new("fullscreen", "fxaa", CORNER);

pub(crate) const SHADERS: &[Shader] = &[GROUND, SKY, CLOUDS, CLOUD_FADE, BLIT, FXAA];
