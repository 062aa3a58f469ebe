use serde::{Deserialize, Serialize};

use crate::check::{Check, Checked, field, within};
use crate::world::{Kind, Rules, Srgb};

/// A scatter layer, as it is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ScatterLayer {
    /// Where its things are.
    pub scatter: ScatterRules,
    /// A model is an index into the manifest's `models`.
    pub kind: Kind<u32>,
    /// The radius and the height of a cylinder around one, before its size is varied.
    pub extent_m: [f32; 2],
}

/// What it takes to place a layer's things, and to tint the ground under them.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ScatterRules {
    /// Seeds it, and names its channel of paint.
    pub id: u8,
    /// Where they stand.
    pub rules: Rules,
    /// How much ground one hides from afar.
    pub shade_m2: f32,
    /// What it shows there.
    pub colour: Srgb,
}

impl Check for ScatterLayer {
    fn check(&self) -> Checked {
        field("rules", &self.scatter.rules)?;
        field("kind", &self.kind)?;
        self.extent_m.iter().try_for_each(|&extent_m| within("extent_m", extent_m, 1e-9..=1e9))
    }
}
