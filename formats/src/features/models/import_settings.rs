use serde::{Deserialize, Serialize};

use crate::check::{Check, Checked, Range, within};
use crate::document::{Object, is_default};

/// What was settled about a model's file when it was imported.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct ImportSettings {
    /// What one unit of the file is. A new object starts with it as its scale.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unit_m: Option<f32>,
    /// The axis that points up in the file. A new object is turned to stand on it, and so is the thumbnail.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub up: Option<Up>,
    /// The point of the file that an object's position stands for. A georeferenced scan lies far from its own origin.
    #[serde(skip_serializing_if = "is_default")]
    pub origin: [f64; 3],
    /// The parts that a kit was split into, which the editor lists as models of their own.
    #[serde(skip_serializing_if = "is_default")]
    pub parts: Vec<String>,
    /// Whether the file's own lights are left out.
    #[serde(skip_serializing_if = "is_default")]
    pub ignore_lights: bool,
}

impl ImportSettings {
    /// The range of each axis of `origin`.
    pub const ORIGIN: Range<f64> = -1e12..=1e12;
}

impl Check for ImportSettings {
    fn check(&self) -> Checked {
        within("unit_m", self.unit_m.unwrap_or(1.0), Object::SCALE)?;
        self.origin.iter().try_for_each(|&axis| within("origin", axis, Self::ORIGIN))
    }
}

/// The axis that points up in a model's file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Up {
    /// As in a scene.
    #[default]
    Y,
    /// As in surveys and CAD.
    Z,
}

impl Up {
    /// The turn about X that stands such a model upright.
    pub fn tilt_deg(self) -> f32 {
        if self == Self::Z { -90.0 } else { 0.0 }
    }
}
