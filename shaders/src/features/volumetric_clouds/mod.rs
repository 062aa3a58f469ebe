//! The shader of the clouds at a true height.

use crate::core::CORNER;
use crate::{Flags, Shader};

/// The slab of cloud, drawn into the map that every lit shader reads.
pub const CLOUD_VOLUME: Shader =
    Shader::new("sky", "cloud_volume", CORNER).with(Flags::VOLUMETRIC_CLOUDS);

pub(super) const SHADERS: &[Shader] = &[CLOUD_VOLUME];
