use serde::{Deserialize, Serialize};

use crate::Invalid;
use crate::check::{Check, Checked, Range, require, within};
use crate::document::is_default;

/// How a model is simplified into a chain of levels.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Lod {
    /// The share of the triangles that each level keeps, in percent, from the finest on. With none,
    /// they are [`Self::USUAL_LEVELS`]. Either way, the chain goes on to about 100 triangles.
    #[serde(skip_serializing_if = "is_default")]
    pub levels: Vec<f32>,
    /// What decides which edge goes next.
    #[serde(skip_serializing_if = "is_default")]
    pub metric: Metric,
    /// Refuses to join two vertices that face more than 90° apart, which keeps thin parts.
    #[serde(skip_serializing_if = "is_default")]
    pub normal_guard: bool,
}

/// The cost of collapsing an edge.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Metric {
    /// The distance from the planes of the faces that it stands for (Garland and Heckbert 1997).
    #[default]
    Quadric,
    /// Its length times the bend of the faces around it (Melax 1998).
    Curvature,
}

impl Lod {
    /// In percent.
    pub const USUAL_LEVELS: [f32; 5] = [100.0, 70.0, 50.0, 30.0, 10.0];
    /// The range of each of the `levels`.
    pub const PERCENT: Range = 0.001..=100.0;
    /// How many `levels` there may be.
    pub const MOST_LEVELS: usize = 16;

    /// Names what is wrong with the levels, if anything.
    pub fn validate(&self) -> Result<(), Invalid> {
        self.check()
    }
}

impl Check for Lod {
    fn check(&self) -> Checked {
        require("levels", self.levels.len() <= Self::MOST_LEVELS, "has more than 16 entries")?;
        self.levels.iter().try_for_each(|&percent| within("levels", percent, Self::PERCENT))?;
        let falls = self.levels.is_sorted_by(|finer, coarser| finer > coarser);
        require("levels", falls, "must each be less than the one before")
    }
}
