//! The shader of the lights themselves. The light that they give is a part of every lit shader.

use crate::{Attribute, Shader};

/// Each light as a glowing point.
pub const GLOW: Shader =
    Shader::new("glow", "glow", &[Attribute("a_light", 4), Attribute("a_colour", 4)]);

pub(super) const SHADERS: &[Shader] = &[GLOW];
