//! Areas: the [modifiers](super::modifiers) that fill a polygon. They are in that feature's section.

use serde::{Deserialize, Serialize};

use super::modifiers::{Path, Shape};
use crate::check::{Check, Checked, Range, require, within};
use crate::stream::Manifest;
use crate::world::{COORDINATE_M, ROTATION_DEG};
use crate::{wire_enum, wire_struct};

pub(super) const TITLE: &str = "Areas and levelled ground";

pub(super) fn is_used(world: &Manifest) -> bool {
    world.modifiers.iter().any(|modifier| matches!(modifier.shape, Shape::Area(_)))
}

/// A piece of ground, and what becomes of its heights and its plants.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Polygon {
    /// X and Z of its corners. With fewer than three, it makes nothing.
    pub points_m: Vec<[f64; 2]>,
    /// The height that it is levelled to.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub level_m: Option<f32>,
    /// The width of the band around it in which levelled ground meets the rest.
    pub bank_m: f32,
    /// What grows in it.
    pub plants: Planting,
    /// Furrows, and the lines that its plants stand in.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rows: Option<Rows>,
}

/// What grows in an area.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Planting {
    /// What would grow there anyway.
    Keep,
    /// Nothing.
    Clear,
    /// The scatter layer with that id fills it, among the others.
    Add(u8),
    /// The scatter layer with that id fills it alone.
    Only(u8),
}

/// Parallel lines over an area.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Rows {
    /// From one to the next.
    pub spacing_m: f32,
    /// Clockwise from above. At zero, they run north and south.
    pub turn_deg: f32,
}

impl Rows {
    /// The range of `spacing_m`.
    pub const SPACING_M: Range = 0.3..=50.0;
}

impl Default for Rows {
    fn default() -> Self {
        Self { spacing_m: 1.5, turn_deg: 0.0 }
    }
}

impl Polygon {
    /// The range of `bank_m`.
    pub const BANK_M: Range = 0.5..=5000.0;
}

impl Default for Polygon {
    fn default() -> Self {
        Self {
            points_m: Vec::new(),
            level_m: None,
            bank_m: 8.0,
            plants: Planting::Keep,
            rows: None,
        }
    }
}

impl Check for Polygon {
    fn check(&self) -> Checked {
        require("points_m", self.points_m.len() <= Path::MOST_POINTS, "has more than 500 entries")?;
        self.points_m
            .as_flattened()
            .iter()
            .try_for_each(|&axis| within("points_m", axis, COORDINATE_M))?;
        within("level_m", self.level_m.unwrap_or(0.0), super::modifiers::HEIGHTMAP_HEIGHT_M)?;
        within("bank_m", self.bank_m, Self::BANK_M)?;
        let Rows { spacing_m, turn_deg } = self.rows.unwrap_or_default();
        within("spacing_m", spacing_m, Rows::SPACING_M).and(within(
            "turn_deg",
            turn_deg,
            ROTATION_DEG,
        ))
    }
}

wire_struct!(Polygon { points_m, level_m, bank_m, plants, rows });
wire_struct!(Rows { spacing_m, turn_deg });
wire_enum!(Planting { Keep, Clear, Add(value), Only(value) });
