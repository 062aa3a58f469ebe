use serde::{Deserialize, Serialize};

use crate::check::{Check, Checked, Range, require, within};
use crate::world::{SHARE, Srgb};

/// The heights that a plant or a rock may have.
pub const PLANT_HEIGHT_M: Range = 0.05..=100.0;

/// What a spray of leaves looks like.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Leaf {
    /// A twig of oval leaves, turned any way.
    Broad,
    /// A flat bough.
    Needles,
    /// A long, arching feather.
    Frond,
    /// A tuft, which stands on the ground.
    Blades,
}

/// A branching grammar: stems bear branches, those bear twigs, and the last of these bear leaves.
/// Lengths but the height are shares of a stem.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Plant {
    /// Picks one of the plants that the rest describes.
    pub seed: u32,
    /// To its top.
    pub height_m: f32,
    /// How many rise from the ground.
    pub stems: u8,
    /// On each stem.
    pub branches: u8,
    /// On each branch.
    pub twigs: u8,
    /// Sprays, on each of the last limbs.
    pub leaves: u8,
    /// A stem's radius.
    pub girth: f32,
    /// How far the limbs curve.
    pub bend: f32,
    /// How much of a stem bears nothing.
    pub bare: f32,
    /// The longest branch.
    pub spread: f32,
    /// From a round crown to a pointed one.
    pub cone: f32,
    /// Between a stem and what it bears halfway up the crown.
    pub angle_deg: f32,
    /// How far branches and leaves hang. Under zero they reach up.
    pub droop: f32,
    /// What the sprays are.
    pub leaf: Leaf,
    /// The length of one.
    pub leaf_size: f32,
    /// The colour of the leaves.
    pub colour: Srgb,
    /// The colour of the limbs.
    pub bark: Srgb,
}

#[expect(missing_docs, reason = "each is the range of the field of its name, or a kind of plant")]
impl Plant {
    pub const STEMS: Range<u8> = 1..=12;
    pub const BRANCHES: Range<u8> = 0..=120;
    pub const TWIGS: Range<u8> = 0..=10;
    pub const LEAVES: Range<u8> = 0..=40;
    pub const GIRTH: Range = 0.0..=0.1;
    pub const ANGLE_DEG: Range = 0.0..=120.0;
    pub const DROOP: Range = -1.0..=1.0;
    pub const LEAF_SIZE: Range = 0.02..=1.5;

    pub const BROADLEAF: Self = Self {
        seed: 0,
        height_m: 15.0,
        stems: 1,
        branches: 13,
        twigs: 5,
        leaves: 6,
        girth: 0.03,
        bend: 0.3,
        bare: 0.27,
        spread: 0.45,
        cone: 0.0,
        angle_deg: 58.0,
        droop: -0.15,
        leaf: Leaf::Broad,
        leaf_size: 0.16,
        colour: Srgb::hex(0x4a_662e),
        bark: Srgb::hex(0x50_4a40),
    };
    pub const CONIFER: Self = Self {
        height_m: 20.0,
        branches: 95,
        twigs: 0,
        leaves: 4,
        girth: 0.014,
        bend: 0.06,
        bare: 0.12,
        spread: 0.17,
        cone: 1.0,
        angle_deg: 88.0,
        droop: 0.28,
        leaf: Leaf::Needles,
        leaf_size: 0.125,
        colour: Srgb::hex(0x34_5030),
        bark: Srgb::hex(0x4a_3c32),
        ..Self::BROADLEAF
    };
    pub const PALM: Self = Self {
        height_m: 13.0,
        branches: 0,
        twigs: 0,
        leaves: 24,
        girth: 0.02,
        bend: 0.6,
        bare: 0.97,
        angle_deg: 64.0,
        droop: 0.5,
        leaf: Leaf::Frond,
        leaf_size: 0.42,
        colour: Srgb::hex(0x54_742e),
        bark: Srgb::hex(0x7c_7262),
        ..Self::BROADLEAF
    };
    pub const BUSH: Self = Self {
        height_m: 1.8,
        stems: 6,
        branches: 4,
        twigs: 0,
        leaves: 5,
        girth: 0.015,
        bare: 0.15,
        leaf_size: 0.42,
        colour: Srgb::hex(0x46_6030),
        ..Self::BROADLEAF
    };
    pub const GRASS: Self = Self {
        height_m: 0.45,
        branches: 0,
        twigs: 0,
        leaves: 10,
        girth: 0.0,
        spread: 0.8,
        angle_deg: 16.0,
        droop: 0.15,
        leaf: Leaf::Blades,
        leaf_size: 1.0,
        colour: Srgb::hex(0x68_7c40),
        ..Self::BROADLEAF
    };

    pub const REEDS: Self = Self {
        height_m: 1.7,
        leaves: 8,
        spread: 0.3,
        angle_deg: 7.0,
        droop: 0.1,
        colour: Srgb::hex(0x74_8442),
        ..Self::GRASS
    };

    /// How many sprays or last limbs a plant may have, which keeps it within 16-bit indices.
    pub const MOST_TIPS: u32 = 1500;

    /// How many it has.
    pub fn tips(&self) -> u32 {
        let twigs = if self.branches > 0 { self.twigs } else { 0 };
        [self.stems, self.branches, twigs, self.leaves]
            .iter()
            .map(|&count| u32::from(count.max(1)))
            .product()
    }
}

impl Default for Plant {
    fn default() -> Self {
        Self::BROADLEAF
    }
}

impl Check for Plant {
    fn check(&self) -> Checked {
        within("height_m", self.height_m, PLANT_HEIGHT_M)?;
        within("stems", self.stems, Self::STEMS)?;
        within("branches", self.branches, Self::BRANCHES)?;
        within("twigs", self.twigs, Self::TWIGS)?;
        within("leaves", self.leaves, Self::LEAVES)?;
        require(
            "leaves",
            self.tips() <= Self::MOST_TIPS,
            "times the stems, branches and twigs must be 1,500 at most",
        )?;
        within("girth", self.girth, Self::GIRTH)?;
        within("bend", self.bend, SHARE)?;
        within("bare", self.bare, SHARE)?;
        within("spread", self.spread, SHARE)?;
        within("cone", self.cone, SHARE)?;
        within("angle_deg", self.angle_deg, Self::ANGLE_DEG)?;
        within("droop", self.droop, Self::DROOP)?;
        within("leaf_size", self.leaf_size, Self::LEAF_SIZE)
    }
}

/// A ball with faces broken off it, half sunk in the ground.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Rock {
    /// Picks one of the rocks that the rest describes.
    pub seed: u32,
    /// To its top.
    pub height_m: f32,
    /// From a standing stone to a slab.
    pub flatness: f32,
    /// From a worn boulder to fresh breaks.
    pub sharpness: f32,
    /// The colour of the stone.
    pub colour: Srgb,
}

impl Default for Rock {
    fn default() -> Self {
        Self { seed: 0, height_m: 0.8, flatness: 0.5, sharpness: 0.7, colour: Srgb::hex(0x66_655f) }
    }
}

impl Check for Rock {
    fn check(&self) -> Checked {
        within("height_m", self.height_m, PLANT_HEIGHT_M)?;
        within("flatness", self.flatness, SHARE)?;
        within("sharpness", self.sharpness, SHARE)
    }
}
