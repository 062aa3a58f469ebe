use serde::{Deserialize, Serialize};

use super::Shape;
use crate::check::{Check, Checked, field};
use crate::document::{AssetPath, Crossing, is_default};
use crate::world::{Site, Srgb};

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
    /// The name of the surface or the material that covers an area or a road.
    #[serde(default, skip_serializing_if = "is_default")]
    pub surface: Option<String>,
    /// How a road gets over water. With none it is as `Auto`, but fills in the sea where it meets that.
    #[serde(default, skip_serializing_if = "is_default")]
    pub crossing: Option<Crossing>,
    /// The colour of a line.
    #[serde(default, skip_serializing_if = "is_default")]
    pub colour: Option<Srgb>,
    /// The EPSG code of a heightmap's coordinate system, in the place of what its file says.
    #[serde(default, skip_serializing_if = "is_default")]
    pub epsg: Option<u16>,
    /// What it is.
    pub shape: Shape<AssetPath>,
}

impl Modifier {
    /// The colour of a line that states none.
    pub const LINE_COLOUR: Srgb = Srgb::hex(0xe8_4a2a);

    /// A pinned one of that shape.
    pub fn of(name: String, shape: Shape<AssetPath>) -> Self {
        let (site_deg, surface, crossing, colour, epsg) = Default::default();
        Self { name, hidden: false, pinned: true, site_deg, surface, crossing, colour, epsg, shape }
    }
}

impl Check for Modifier {
    fn check(&self) -> Checked {
        field("site_deg", &self.site_deg)?;
        field("shape", &self.shape)
    }
}
