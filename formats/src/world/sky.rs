use serde::{Deserialize, Serialize};

use super::{SHARE, Srgb, TURN_DEG};
use crate::check::{Check, Checked, Range, field, list, within};

/// The dome, and the light and haze that it gives the ground.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Sky {
    /// The dome's colours on the sun's side, as they appear on screen.
    pub toward_sun: Vec<Stop>,
    /// Its colours on the far side.
    pub away_from_sun: Vec<Stop>,
    /// The light that casts shadows.
    pub sun: Sun,
    /// How strongly the dome lights the ground.
    pub ambient: f32,
    /// The distance over which low air hides about two thirds of what lies behind it.
    pub visibility_m: f32,
    /// A layer of cloud.
    pub clouds: Clouds,
}

#[expect(missing_docs, reason = "each is the range of the field of its name")]
impl Sky {
    pub const STOPS: Range<usize> = 1..=16;
    pub const AMBIENT: Range = 0.0..=4.0;
    pub const VISIBILITY_M: Range = 100.0..=500_000.0;
}

impl Default for Sky {
    fn default() -> Self {
        let palette = |stops: [(f32, u32); 4]| {
            stops.map(|(elevation_deg, rgb)| Stop { elevation_deg, colour: Srgb::hex(rgb) }).into()
        };
        Self {
            toward_sun: palette([
                (0.0, 0xee_e6d8),
                (8.0, 0xc9_dcec),
                (28.0, 0x7f_b0e6),
                (90.0, 0x37_6cc0),
            ]),
            away_from_sun: palette([
                (0.0, 0xc4_d5e6),
                (8.0, 0x9f_c2e8),
                (28.0, 0x5c_94da),
                (90.0, 0x37_6cc0),
            ]),
            sun: Sun::default(),
            ambient: 1.0,
            visibility_m: 30_000.0,
            clouds: Clouds::default(),
        }
    }
}

impl Check for Sky {
    fn check(&self) -> Checked {
        list("toward_sun", &self.toward_sun, Self::STOPS)?;
        list("away_from_sun", &self.away_from_sun, Self::STOPS)?;
        field("sun", &self.sun)?;
        within("ambient", self.ambient, Self::AMBIENT)?;
        within("visibility_m", self.visibility_m, Self::VISIBILITY_M)?;
        field("clouds", &self.clouds)
    }
}

/// One colour of a palette. Stops may come in any order.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Stop {
    /// The angle above the horizon.
    pub elevation_deg: f32,
    /// The colour there.
    pub colour: Srgb,
}

impl Stop {
    /// The range of `elevation_deg`.
    pub const ELEVATION_DEG: Range = 0.0..=90.0;
}

impl Check for Stop {
    fn check(&self) -> Checked {
        within("elevation_deg", self.elevation_deg, Self::ELEVATION_DEG)
    }
}

/// The sun.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Sun {
    /// Its compass bearing: 0 is north, 90 is east.
    pub azimuth_deg: f32,
    /// Its angle above the horizon.
    pub elevation_deg: f32,
    /// The colour of its light.
    pub colour: Srgb,
    /// At 1, a surface that faces it shows its own colour.
    pub strength: f32,
}

#[expect(missing_docs, reason = "each is the range of the field of its name")]
impl Sun {
    pub const ELEVATION_DEG: Range = -20.0..=90.0;
    pub const STRENGTH: Range = 0.0..=10.0;
}

impl Default for Sun {
    fn default() -> Self {
        Self {
            azimuth_deg: 250.0,
            elevation_deg: 28.0,
            colour: Srgb::hex(0xff_eed6),
            strength: 2.4,
        }
    }
}

impl Check for Sun {
    fn check(&self) -> Checked {
        within("azimuth_deg", self.azimuth_deg, TURN_DEG)?;
        within("elevation_deg", self.elevation_deg, Self::ELEVATION_DEG)?;
        within("strength", self.strength, Self::STRENGTH)
    }
}

/// A layer of cloud, lit by the sun and the dome.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Clouds {
    /// From a clear sky to an overcast one.
    pub cover: f32,
    /// From crisp heaps to veils.
    pub softness: f32,
}

impl Default for Clouds {
    fn default() -> Self {
        Self { cover: 0.4, softness: 0.4 }
    }
}

impl Check for Clouds {
    fn check(&self) -> Checked {
        within("cover", self.cover, SHARE)?;
        within("softness", self.softness, SHARE)
    }
}
