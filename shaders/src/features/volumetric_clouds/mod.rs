//! The shader of the clouds at a true height.

use crate::Shader;
use crate::core::CORNER;

/// The slab of cloud, drawn into the map that every lit shader reads.
pub const CLOUD_VOLUME: Shader = Shader::new("sky", "cloud_volume", CORNER);

pub(super) const SHADERS: &[Shader] = &[CLOUD_VOLUME];
