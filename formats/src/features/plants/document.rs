use serde::{Deserialize, Serialize};

use crate::check::{Check, Checked, field};
use crate::document::{AssetPath, is_default, is_true, yes};
use crate::features::plants::{Kind, Rules};

/// Plants, rocks or copies of a model, placed by rule.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Scatter {
    /// Shown in the editor.
    #[serde(default)]
    pub name: String,
    /// Ties it to its brush strokes, and keeps its places apart from those of other layers.
    pub id: u8,
    /// A layer that is hidden places nothing.
    #[serde(default, skip_serializing_if = "is_default")]
    pub hidden: bool,
    /// Whether cameras bump into its trunks, large rocks or models.
    #[serde(default = "yes", skip_serializing_if = "is_true")]
    pub solid: bool,
    /// What it places.
    pub kind: Kind<AssetPath>,
    /// Where, and how.
    #[serde(default)]
    pub rules: Rules,
}

impl Scatter {
    /// The file that it places, if it is not generated.
    pub fn model(&self) -> Option<&AssetPath> {
        if let Kind::Model(file) = &self.kind { Some(file) } else { None }
    }
}

impl Check for Scatter {
    fn check(&self) -> Checked {
        field("kind", &self.kind)?;
        field("rules", &self.rules)
    }
}
