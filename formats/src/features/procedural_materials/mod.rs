//! The built-in materials, whose maps the player generates.

use serde::{Deserialize, Serialize};

use crate::stream::Manifest;
use crate::wire_enum;

pub(super) const TITLE: &str = "Built-in materials";

pub(super) fn is_used(world: &Manifest) -> bool {
    world.materials.iter().any(|material| material.built_in.is_some())
}

/// Colours and heights that the player generates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum BuiltIn {
    /// Old red bricks in lime mortar.
    Brick,
    /// Rounded stones in earth.
    Cobble,
    /// Weathered boards, with nails.
    Planks,
    /// A broken face of bedded stone.
    Rock,
}

impl BuiltIn {
    /// Every one.
    pub const ALL: [Self; 4] = [Self::Brick, Self::Cobble, Self::Planks, Self::Rock];

    /// The width of one repeat at life size.
    pub fn width_m(self) -> f32 {
        [1.8, 2.0, 1.6, 4.0][self as usize]
    }
}

wire_enum!(BuiltIn { Brick, Cobble, Planks, Rock });
