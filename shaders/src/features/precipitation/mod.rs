//! The shader of rain and snow in the air. What they do to surfaces is a part of every lit shader.

use crate::{Attribute, Shader};

/// Raindrops or snowflakes.
pub const PARTICLES: Shader = Shader::new("particle", "particle", &[Attribute("a_particle", 4)]);

pub(super) const SHADERS: &[Shader] = &[PARTICLES];
