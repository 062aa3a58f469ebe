use serde::{Deserialize, Serialize};

use super::Emitter;
use crate::check::{Check, Checked, Range, field, within};
use crate::document::limits::{NAME_CHARACTERS, text};
use crate::document::{AssetPath, is_default, is_one, is_true};
use crate::world::{COORDINATE_M, ROTATION_DEG, Site, Srgb};

/// A point light, or with a cone a spot light.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Light {
    /// What the editor calls it.
    #[serde(skip_serializing_if = "is_default")]
    pub name: String,
    /// The group that it is in.
    #[serde(skip_serializing_if = "is_default")]
    pub group: Option<String>,
    /// A light that is hidden neither shines nor is published.
    #[serde(skip_serializing_if = "is_default")]
    pub hidden: bool,
    /// Each object of this model has the light. Its position and its rotation are then in the model's own axes and units.
    #[serde(skip_serializing_if = "is_default")]
    pub model: Option<AssetPath>,
    /// On a planet, what X and Z count from.
    #[serde(skip_serializing_if = "is_default")]
    pub site_deg: Site,
    /// Where it is.
    pub position_m: [f64; 3],
    /// Whether the height counts from the ground or the sea.
    #[serde(skip_serializing_if = "is_default")]
    pub on_ground: bool,
    /// Turns a spot light, as an object's does. With no turn, it shines straight down.
    #[serde(skip_serializing_if = "is_default")]
    pub rotation_deg: [f32; 3],
    /// Its hue.
    pub colour: Srgb,
    /// The distance at which it has faded to nothing.
    pub range_m: f32,
    /// At 1, a surface that faces it shows its own colour at a quarter of the range.
    #[serde(skip_serializing_if = "is_one")]
    pub strength: f32,
    /// The angle from one side of its cone to the other. Without one, it shines all round.
    #[serde(skip_serializing_if = "is_default")]
    pub cone_deg: Option<f32>,
    /// The share of the cone's angle over which it fades.
    #[serde(skip_serializing_if = "is_usual_softness")]
    pub softness: f32,
    /// From a steady light to a flame in the wind.
    #[serde(skip_serializing_if = "is_default")]
    pub flicker: f32,
    /// Whether it comes on at dusk, and is off by day.
    #[serde(skip_serializing_if = "is_default")]
    pub at_dusk: bool,
    /// Whether models block it.
    #[serde(skip_serializing_if = "is_true")]
    pub shadows: bool,
    /// How brightly the light itself shows, as a point.
    #[serde(skip_serializing_if = "is_one")]
    pub glow: f32,
}

fn is_usual_softness(softness: &f32) -> bool {
    *softness == Light::default().softness
}

impl Light {
    /// The range of `strength`.
    pub const STRENGTH: Range = 0.0..=20.0;

    /// All of it but its place.
    pub fn emitter(&self) -> Emitter {
        let Self { colour, range_m, cone_deg, softness, flicker, at_dusk, shadows, glow, .. } =
            *self;
        let intensity = self.strength * (range_m / 4.0).powi(2);
        Emitter { colour, intensity, range_m, cone_deg, softness, flicker, at_dusk, shadows, glow }
    }
}

impl Default for Light {
    fn default() -> Self {
        Self {
            name: String::new(),
            group: None,
            hidden: false,
            model: None,
            site_deg: Site::default(),
            position_m: [0.0; 3],
            on_ground: false,
            rotation_deg: [0.0; 3],
            colour: Srgb::hex(0xff_c890),
            range_m: 12.0,
            strength: 1.0,
            cone_deg: None,
            softness: 0.4,
            flicker: 0.0,
            at_dusk: false,
            shadows: true,
            glow: 1.0,
        }
    }
}

impl Check for Light {
    fn check(&self) -> Checked {
        text("name", &self.name, NAME_CHARACTERS)?;
        field("site_deg", &self.site_deg)?;
        self.position_m.iter().try_for_each(|&axis| within("position_m", axis, COORDINATE_M))?;
        self.rotation_deg
            .iter()
            .try_for_each(|&axis| within("rotation_deg", axis, ROTATION_DEG))?;
        within("strength", self.strength, Self::STRENGTH)?;
        self.emitter().check()
    }
}
