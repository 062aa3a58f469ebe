use serde::{Deserialize, Serialize};

use crate::check::{Check, Checked, Range, field, list, require, within};
use crate::document::limits::{NAME_CHARACTERS, TEXT_CHARACTERS, text};
use crate::document::{AssetPath, TriggerAction, is_default};
use crate::world::{COORDINATE_M, Site};

/// A label in the world. It opens a card if it has a text or a picture.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Hotspot {
    /// What its label says, and what a script calls it.
    pub name: String,
    /// The group that it is in.
    #[serde(default, skip_serializing_if = "is_default")]
    pub group: Option<String>,
    /// A hotspot that is hidden is neither shown nor published.
    #[serde(default, skip_serializing_if = "is_default")]
    pub hidden: bool,
    /// The name of the object that it stands on. Its position then counts from the middle of that object's top, and
    /// turns with the object's heading.
    #[serde(default, skip_serializing_if = "is_default")]
    pub object: Option<String>,
    /// On a planet, what X and Z count from.
    #[serde(default, skip_serializing_if = "is_default")]
    pub site_deg: Site,
    /// Where it points.
    #[serde(default)]
    pub position_m: [f64; 3],
    /// Whether the height counts from the ground or the sea.
    #[serde(default, skip_serializing_if = "is_default")]
    pub on_ground: bool,
    /// The least and the greatest distance that it shows from.
    #[serde(default = "usual_range_m", skip_serializing_if = "is_usual_range")]
    pub range_m: [f32; 2],
    /// The words of its card, in Markdown.
    #[serde(default, skip_serializing_if = "is_default")]
    pub text: String,
    /// The picture of its card.
    #[serde(default, skip_serializing_if = "is_default")]
    pub picture: Option<AssetPath>,
    /// What else happens when it is opened.
    #[serde(default, skip_serializing_if = "is_default")]
    pub on_click: Vec<TriggerAction>,
}

fn usual_range_m() -> [f32; 2] {
    [0.0, 2000.0]
}

fn is_usual_range(range_m: &[f32; 2]) -> bool {
    *range_m == usual_range_m()
}

impl Hotspot {
    /// The range of each end of `range_m`.
    pub const RANGE_M: Range = 0.0..=100_000_000.0;
}

impl Default for Hotspot {
    fn default() -> Self {
        Self {
            name: "Hotspot".into(),
            group: None,
            hidden: false,
            object: None,
            site_deg: Site::default(),
            position_m: [0.0; 3],
            on_ground: false,
            range_m: usual_range_m(),
            text: String::new(),
            picture: None,
            on_click: Vec::new(),
        }
    }
}

impl Check for Hotspot {
    fn check(&self) -> Checked {
        require("name", !self.name.trim().is_empty(), "must not be empty")?;
        text("name", &self.name, NAME_CHARACTERS)?;
        field("site_deg", &self.site_deg)?;
        self.position_m.iter().try_for_each(|&axis| within("position_m", axis, COORDINATE_M))?;
        self.range_m.iter().try_for_each(|&end| within("range_m", end, Self::RANGE_M))?;
        require("range_m", self.range_m[0] <= self.range_m[1], "must have the nearer end first")?;
        text("text", &self.text, TEXT_CHARACTERS)?;
        list("on_click", &self.on_click, TriggerAction::IN_A_LIST)
    }
}
