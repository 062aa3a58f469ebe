//! Ambient occlusion and bounced light, which the player works out around its camera.

use crate::check::{Checked, require, within};
use crate::stream::{Manifest, Section};
use crate::world::{SHARE, Srgb};
use crate::{wire_enum, wire_struct};

pub(super) const TITLE: &str = "Occlusion and bounced light";

pub(super) fn is_used(world: &Manifest) -> bool {
    world.occlusion.is_some()
}

/// What the surfaces of a world do to light. The shadows of local lights go by this too.
#[derive(Clone, Debug, PartialEq)]
pub struct Occlusion {
    /// How much of the result shows.
    pub strength: f32,
    /// The mean colour of each of the ground's zones.
    pub zones: Vec<Srgb>,
    /// For each of the manifest's models, one for each of its slots.
    pub models: Vec<Vec<Reflector>>,
}

/// A material, reduced to what it does to light that crosses a room.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Reflector {
    /// Its mean colour.
    pub albedo: Srgb,
    /// What passes it.
    pub opacity: Opacity,
}

/// What passes a surface.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Opacity {
    /// Nothing does.
    Opaque,
    /// The light of lamps does, since a surface that glows is taken for a lantern's pane or a lit window.
    Emissive,
    /// Some of all light does, as through leaves.
    CutOut,
    /// All light does.
    Clear,
}

wire_struct!(Occlusion { strength, zones, models });
wire_struct!(Reflector { albedo, opacity });
wire_enum!(Opacity { Opaque, Emissive, CutOut, Clear });

impl Section for Option<Occlusion> {
    const TAG: [u8; 4] = *b"OCCL";
    const VERSION: u8 = 1;

    fn check_in(&self, world: &Manifest) -> Checked {
        let Some(Occlusion { strength, zones, models }) = self else { return Ok(()) };
        within("strength", *strength, SHARE)?;
        require("zones", zones.len() == world.ground.zones.len(), "must match the ground")?;
        require("models", models.len() == world.models.len(), "must match the models")
    }
}
