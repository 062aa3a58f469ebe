//! The shaders of scatter layers.

use super::models::MODEL_VERTEX;
use crate::{Attribute, Shader};

/// The last three are those of an instance.
const PLANT_VERTEX: &[Attribute] = &[
    Attribute("a_point", 4),
    Attribute("a_facing", 4),
    Attribute("a_shading", 4),
    Attribute("a_place", 4),
    Attribute("a_rotation", 4),
    Attribute("a_state", 4),
];

/// A generated plant or rock.
pub const PLANT: Shader = Shader::new("plant", "plant", PLANT_VERTEX);

/// An image of a scattered thing, which faces its viewer.
pub const IMPOSTOR: Shader =
    Shader::new("impostor", "impostor", &[Attribute("a_root", 4), Attribute("a_shading", 4)]);

/// A scattered model, drawn into its impostor atlas.
pub const MODEL_ATLAS: Shader = Shader::new("model", "model_atlas", MODEL_VERTEX);

pub(super) const SHADERS: &[Shader] = &[PLANT, IMPOSTOR, MODEL_ATLAS];
