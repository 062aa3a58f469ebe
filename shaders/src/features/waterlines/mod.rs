//! The shader of the foam around models.

use crate::{Attribute, Shader};

/// A band of foam, blended over the water.
pub const FOAM: Shader =
    Shader::new("foam", "foam", &[Attribute("a_offset", 3), Attribute("a_band", 2)]);

pub(super) const SHADERS: &[Shader] = &[FOAM];
