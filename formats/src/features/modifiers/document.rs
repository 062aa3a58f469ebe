use serde::{Deserialize, Serialize};

use super::Shape;
use crate::check::{Check, Checked, field};
use crate::document::{AssetPath, is_default};
use crate::world::Site;

/// One layer of hand work on the terrain. `scene.ron` and the editor call it a feature.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename = "Feature", deny_unknown_fields)]
pub struct Modifier {
    /// Shown in the editor.
    #[serde(default)]
    pub name: String,
    /// One that is hidden changes nothing.
    #[serde(default, skip_serializing_if = "is_default")]
    pub hidden: bool,
    /// Whether it keeps its heights when the terrain under it changes. Else it adds to that terrain.
    #[serde(default, skip_serializing_if = "is_default")]
    pub pinned: bool,
    /// On a planet, what X and Z count from.
    #[serde(default, skip_serializing_if = "is_default")]
    pub site_deg: Site,
    /// What it is.
    pub shape: Shape<AssetPath>,
}

impl Check for Modifier {
    fn check(&self) -> Checked {
        field("site_deg", &self.site_deg)?;
        field("shape", &self.shape)
    }
}
