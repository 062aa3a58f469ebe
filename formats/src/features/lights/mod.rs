//! Point and spot lights, and materials that glow only after dusk.

#[cfg(feature = "document")]
pub(crate) mod document;

use super::models::ObjectId;
use crate::check::{Check, Checked, Range, list, require, within};
use crate::stream::{Manifest, Section};
use crate::wire_struct;
use crate::world::{SHARE, Srgb};

pub(super) const TITLE: &str = "Lights";

pub(super) fn is_used(world: &Manifest) -> bool {
    !world.lights.placed.is_empty()
        || world.materials.iter().any(|material| material.finish.emits_at_dusk)
}

/// How many lights a scene may have, with those of every copy of its models.
pub const LIGHTS: Range<usize> = 0..=10_000;

/// The lights of a world.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Lights {
    /// Each is listed once, however many lights share it.
    pub emitters: Vec<Emitter>,
    /// Where they are.
    pub placed: Vec<PlacedLight>,
}

/// All of a light but its place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Emitter {
    /// Its hue.
    pub colour: Srgb,
    /// The light on a surface that faces it from a metre away. At 1, that surface shows its own colour.
    pub intensity: f32,
    /// The distance at which it has faded to nothing.
    pub range_m: f32,
    /// For a spot light, the angle from one side of its cone to the other.
    pub cone_deg: Option<f32>,
    /// The share of that angle over which it fades.
    pub softness: f32,
    /// From a steady light to a flame in the wind.
    pub flicker: f32,
    /// Whether it is off by day.
    pub at_dusk: bool,
    /// Whether models block it.
    pub shadows: bool,
    /// How brightly the light itself shows, as a point.
    pub glow: f32,
}

#[expect(missing_docs, reason = "each is the range of the field of its name")]
impl Emitter {
    pub const INTENSITY: Range = 0.0..=50_000.0;
    pub const RANGE_M: Range = 0.5..=200.0;
    pub const CONE_DEG: Range = 1.0..=178.0;
    pub const GLOW: Range = 0.0..=4.0;
}

impl Check for Emitter {
    fn check(&self) -> Checked {
        within("range_m", self.range_m, Self::RANGE_M)?;
        within("intensity", self.intensity, Self::INTENSITY)?;
        within("cone_deg", self.cone_deg.unwrap_or(90.0), Self::CONE_DEG)?;
        within("softness", self.softness, SHARE)?;
        within("flicker", self.flicker, SHARE)?;
        within("glow", self.glow, Self::GLOW)
    }
}

/// One light.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PlacedLight {
    /// An index into the section's `emitters`.
    pub emitter: u32,
    /// On a planet, this and the direction are in the planet's own axes.
    pub position_m: [f64; 3],
    /// Where a spot light shines. It is of unit length.
    pub direction: Option<[f32; 3]>,
    /// It shines only while this object shows.
    pub object: Option<ObjectId>,
}

wire_struct!(Lights { emitters, placed });
wire_struct!(Emitter {
    colour,
    intensity,
    range_m,
    cone_deg,
    softness,
    flicker,
    at_dusk,
    shadows,
    glow
});
wire_struct!(PlacedLight { emitter, position_m, direction, object });

impl Section for Lights {
    const TAG: [u8; 4] = *b"LITS";
    const VERSION: u8 = 1;

    fn check_in(&self, world: &Manifest) -> Checked {
        list("emitters", &self.emitters, LIGHTS)?;
        require("placed", LIGHTS.contains(&self.placed.len()), "are too many")?;
        let is_sound = |light: &PlacedLight| {
            (light.emitter as usize) < self.emitters.len()
                && light.object.is_none_or(|id| world.has(id))
        };
        require("placed", self.placed.iter().all(is_sound), "must name emitters and objects")
    }
}
