use serde::{Deserialize, Serialize};

use super::{Plant, Rock};
use crate::check::{Check, Checked, Range, require, within};
use crate::world::{ALTITUDE_M, Layer, SHARE};

/// How many scatter layers a scene may have.
pub const SCATTER_LAYERS: Range<usize> = 0..=12;

/// What a scatter layer places.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Kind<Model> {
    /// A plant that the player grows.
    Plant(Plant),
    /// A rock that the player generates.
    Rock(Rock),
    /// A model. It stands on the middle of its box's floor.
    Model(Model),
}

impl<Model> Check for Kind<Model> {
    fn check(&self) -> Checked {
        match self {
            Self::Plant(plant) => plant.check(),
            Self::Rock(rock) => rock.check(),
            Self::Model(_) => Ok(()),
        }
    }
}

/// Where a scatter layer places things, and how they differ. Each pair is a least and a most. Things
/// thin out towards a limit, and none stands beyond it unless it is painted there.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Rules {
    /// Mixed with the terrain's seed.
    pub variation: u32,
    /// Where all rules are met.
    pub per_hectare: f32,
    /// Over the sea, or over zero without one. On a planet the upper one sinks towards the ice.
    pub heights_m: [f32; 2],
    /// Of the ground.
    pub slopes_deg: [f32; 2],
    /// From the sea or a river. At the end of its range, the most is no limit.
    pub water_m: [f32; 2],
    /// On a planet, north or south.
    pub latitudes_deg: [f32; 2],
    /// Whether it stands in a planet's deserts and on its ice too.
    pub hardy: bool,
    /// Roughly the share of the fit ground that the clumps cover. With none, it stands only where it is painted.
    pub cover: f32,
    /// The spacing of the clumps.
    pub clump_m: f32,
    /// What its size is multiplied by.
    pub sizes: [f32; 2],
    /// The share of a full turn that each may make.
    pub turn: f32,
    /// From upright to square on the ground.
    pub lean: f32,
    /// How much the colours differ.
    pub tint: f32,
}

#[expect(missing_docs, reason = "each is the range of the field of its name")]
impl Rules {
    pub const PER_HECTARE: Range = 0.01..=100_000.0;
    pub const ANGLES_DEG: Range = 0.0..=90.0;
    pub const WATER_M: Range = 0.0..=2000.0;
    pub const SIZES: Range = 0.001..=1000.0;
}

impl Default for Rules {
    fn default() -> Self {
        Self {
            variation: 0,
            per_hectare: 120.0,
            heights_m: [-10_000.0, 10_000.0],
            slopes_deg: [0.0, 38.0],
            water_m: [0.0, 2000.0],
            latitudes_deg: [0.0, 90.0],
            hardy: false,
            cover: 0.5,
            clump_m: 400.0,
            sizes: [0.65, 1.25],
            turn: 1.0,
            lean: 0.0,
            tint: 0.5,
        }
    }
}

fn span(name: &'static str, [least, most]: [f32; 2], range: Range) -> Checked {
    within(name, least, range.clone())?;
    within(name, most, range)?;
    require(name, least <= most, "must have the lesser number first")
}

impl Check for Rules {
    fn check(&self) -> Checked {
        within("per_hectare", self.per_hectare, Self::PER_HECTARE)?;
        span("heights_m", self.heights_m, ALTITUDE_M)?;
        span("slopes_deg", self.slopes_deg, Self::ANGLES_DEG)?;
        span("water_m", self.water_m, Self::WATER_M)?;
        span("latitudes_deg", self.latitudes_deg, Self::ANGLES_DEG)?;
        within("cover", self.cover, SHARE)?;
        within("clump_m", self.clump_m, Layer::RESOLUTION_M)?;
        span("sizes", self.sizes, Self::SIZES)?;
        within("turn", self.turn, SHARE)?;
        within("lean", self.lean, SHARE)?;
        within("tint", self.tint, SHARE)
    }
}
