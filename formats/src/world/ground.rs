use serde::{Deserialize, Serialize};

use super::{ALTITUDE_M, Srgb};
use crate::check::{Check, Checked, Range, field, list, within};

/// What covers the terrain.
///
/// `Image` names an image and `Name` a material: by path and name in a scene, by index in a manifest.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(
    default,
    deny_unknown_fields,
    bound(deserialize = "Image: Deserialize<'de>, Name: Deserialize<'de>")
)]
pub struct Ground<Image, Name = String> {
    /// From low to high. The last reaches the peaks, whatever its top.
    pub zones: Vec<Zone<Image, Name>>,
    /// Covers steep slopes at any height.
    pub cliff: Surface<Image, Name>,
    /// The slope at which the cliff takes over.
    pub cliff_slope_deg: f32,
    /// The colour of a road that has no surface of its own.
    pub road: Srgb,
}

impl<Image, Name> Ground<Image, Name> {
    /// How many zones there may be: with the cliff, the tile, the sky and the noise they fill GLES2's
    /// eight samplers.
    pub const ZONES: Range<usize> = 1..=4;
    /// The range of `cliff_slope_deg`.
    pub const CLIFF_SLOPE_DEG: Range = 5.0..=90.0;

    /// The zones' surfaces in order, then the cliff's.
    pub fn surfaces(&self) -> impl Iterator<Item = &Surface<Image, Name>> {
        self.zones.iter().map(|zone| &zone.surface).chain([&self.cliff])
    }

    /// One of the [`surfaces`](Self::surfaces).
    pub fn surface_mut(&mut self, index: usize) -> Option<&mut Surface<Image, Name>> {
        self.zones.iter_mut().map(|zone| &mut zone.surface).chain([&mut self.cliff]).nth(index)
    }

    /// A copy of the ground, whose surfaces `map` makes name their images and materials by index.
    pub fn indexed(
        &self,
        mut map: impl FnMut(&Surface<Image, Name>) -> Surface<u32, u32>,
    ) -> Ground<u32, u32> {
        let zones = self.zones.iter().map(|zone| Zone {
            top_m: zone.top_m,
            blend_m: zone.blend_m,
            surface: map(&zone.surface),
        });
        Ground {
            zones: zones.collect(),
            cliff: map(&self.cliff),
            cliff_slope_deg: self.cliff_slope_deg,
            road: self.road,
        }
    }
}

impl<Image, Name> Default for Ground<Image, Name> {
    fn default() -> Self {
        let zone = |top_m, blend_m, pattern| Zone { top_m, blend_m, surface: Surface::of(pattern) };
        Self {
            zones: vec![
                zone(3.0, 2.0, Pattern::Sand),
                zone(500.0, 200.0, Pattern::Grass),
                zone(900.0, 150.0, Pattern::Scree),
                zone(10_000.0, 100.0, Pattern::Snow),
            ],
            cliff: Surface::of(Pattern::Rock),
            cliff_slope_deg: 46.0,
            road: Srgb::hex(0x96_8a74),
        }
    }
}

impl<Image, Name> Check for Ground<Image, Name> {
    fn check(&self) -> Checked {
        list("zones", &self.zones, Self::ZONES)?;
        field("cliff", &self.cliff)?;
        within("cliff_slope_deg", self.cliff_slope_deg, Self::CLIFF_SLOPE_DEG)
    }
}

/// A band of heights with one surface.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(
    default,
    deny_unknown_fields,
    bound(deserialize = "Image: Deserialize<'de>, Name: Deserialize<'de>")
)]
pub struct Zone<Image, Name = String> {
    /// Where the next zone begins.
    pub top_m: f32,
    /// How far that border wanders up and down.
    pub blend_m: f32,
    /// What covers the zone.
    pub surface: Surface<Image, Name>,
}

impl<Image, Name> Zone<Image, Name> {
    /// The range of `blend_m`.
    pub const BLEND_M: Range = 0.1..=2000.0;
}

impl<Image, Name> Default for Zone<Image, Name> {
    fn default() -> Self {
        Self { top_m: 10_000.0, blend_m: 100.0, surface: Surface::default() }
    }
}

impl<Image, Name> Check for Zone<Image, Name> {
    fn check(&self) -> Checked {
        within("top_m", self.top_m, ALTITUDE_M)?;
        within("blend_m", self.blend_m, Self::BLEND_M)?;
        field("surface", &self.surface)
    }
}

/// A texture that the player generates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Pattern {
    /// Wind ripples.
    Sand,
    /// Tufts and blades.
    Grass,
    /// Loose stones.
    Scree,
    /// Soft drifts.
    Snow,
    /// Fractured faces.
    Rock,
    /// Level beds of sediment.
    Strata,
}

/// A generated pattern between two colours, an image, or a material.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(
    default,
    deny_unknown_fields,
    bound(deserialize = "Image: Deserialize<'de>, Name: Deserialize<'de>")
)]
pub struct Surface<Image, Name = String> {
    /// The generated texture.
    pub pattern: Pattern,
    /// The colour of the pattern's hollows.
    pub dark: Srgb,
    /// The colour of its tops.
    pub light: Srgb,
    /// The width of one repeat.
    pub size_m: f32,
    /// An image that takes the place of the pattern and its colours.
    pub image: Option<Image>,
    /// A material that takes the place of all of those. Its relief shows on near ground.
    pub material: Option<Name>,
}

impl<Image, Name> Surface<Image, Name> {
    /// The range of `size_m`.
    pub const SIZE_M: Range = 0.5..=200.0;

    /// The pattern in its natural colours.
    pub fn of(pattern: Pattern) -> Self {
        let (dark, light, size_m) = match pattern {
            Pattern::Sand => (0x9c_8a66, 0xcd_bb94, 4.0),
            Pattern::Grass => (0x18_301a, 0x7c_9448, 2.0),
            Pattern::Scree => (0x5c_5748, 0x99_917e, 5.0),
            Pattern::Snow => (0xd9_e0ea, 0xf6_f7f9, 8.0),
            Pattern::Rock => (0x2c_2c2e, 0x88_8580, 13.0),
            Pattern::Strata => (0x7a_3f26, 0xd0_9a68, 18.0),
        };
        Self {
            pattern,
            dark: Srgb::hex(dark),
            light: Srgb::hex(light),
            size_m,
            image: None,
            material: None,
        }
    }
}

impl<Image, Name> Default for Surface<Image, Name> {
    fn default() -> Self {
        Self::of(Pattern::Grass)
    }
}

impl<Image, Name> Check for Surface<Image, Name> {
    fn check(&self) -> Checked {
        within("size_m", self.size_m, Self::SIZE_M)
    }
}
