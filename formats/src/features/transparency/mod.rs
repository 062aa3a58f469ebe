//! Surfaces that show what is behind them.

use serde::{Deserialize, Serialize};

use crate::check::{Check, Checked, within};
use crate::stream::Manifest;
use crate::wire_struct;
use crate::world::SHARE;

pub(super) const TITLE: &str = "Transparency";

pub(super) fn is_used(world: &Manifest) -> bool {
    world.materials.iter().any(|material| material.transparency.is_some())
}

/// How a material lets what is behind it show.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Transparency {
    /// How much of what is behind it the surface covers. It multiplies the colour map's alpha, or the opacity map.
    pub opacity: f32,
    /// The share of the light that passes through the surface and takes its colour, as through stained glass.
    pub transmission: f32,
}

impl Transparency {
    /// How much of the light behind it a surface with no holes stops.
    pub fn density(self) -> f32 {
        self.opacity * (1.0 - self.transmission)
    }

    /// A shadow map holds no half shadows, so a surface that lets much of the light by casts none.
    pub fn casts_shadow(self) -> bool {
        const LEAST_DENSITY: f32 = 0.6;
        self.density() > LEAST_DENSITY
    }
}

impl Default for Transparency {
    fn default() -> Self {
        Self { opacity: 1.0, transmission: 0.0 }
    }
}

impl Check for Transparency {
    fn check(&self) -> Checked {
        within("opacity", self.opacity, SHARE)?;
        within("transmission", self.transmission, SHARE)
    }
}

wire_struct!(Transparency { opacity, transmission });
