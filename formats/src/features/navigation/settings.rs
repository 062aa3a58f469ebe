use serde::{Deserialize, Serialize};

use crate::check::{Check, Checked, Range, field, list, require, within};
use crate::stream::{Manifest, Section};
use crate::wire_struct;
use crate::world::{COORDINATE_M, CameraMode, Site};

/// What visitors may do, and where.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Navigation {
    /// The camera modes that visitors have.
    pub modes: Vec<CameraMode>,
    /// The steepest slope that a walker can climb.
    pub steepest_deg: f32,
    /// Whether a walker can jump.
    pub jumps: bool,
    /// Visitors stay where at least one of these holds them. With none, they go anywhere.
    pub boundaries: Vec<Boundary>,
}

/// An upright cylinder that visitors may move about in.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Boundary {
    /// On a planet, what X and Z count from.
    pub site_deg: Site,
    /// X and Z of its middle.
    pub at_m: [f64; 2],
    /// How far from there visitors may go.
    pub radius_m: f32,
    /// How high over the ground they may fly. Without it, there is no limit.
    pub ceiling_m: Option<f32>,
}

#[expect(missing_docs, reason = "each is the range of the field of its name")]
impl Navigation {
    pub const STEEPEST_DEG: Range = 10.0..=90.0;
    pub const BOUNDARIES: Range<usize> = 0..=64;
}

#[expect(missing_docs, reason = "each is the range of the field of its name")]
impl Boundary {
    pub const RADIUS_M: Range = 1.0..=1_000_000.0;
    pub const CEILING_M: Range = 2.0..=1_000_000.0;
}

impl Navigation {
    /// `mode` if visitors have it, and else the first that they have.
    pub fn allowed(&self, mode: CameraMode) -> CameraMode {
        if self.modes.contains(&mode) { mode } else { self.modes.first().copied().unwrap_or(mode) }
    }

    /// The mode that a key steps to from `mode`.
    pub fn after(&self, mode: CameraMode) -> CameraMode {
        let later = [mode.next(), mode.next().next()];
        later.into_iter().find(|next| self.modes.contains(next)).unwrap_or(mode)
    }
}

impl Default for Navigation {
    fn default() -> Self {
        Self {
            modes: CameraMode::ALL.into(),
            steepest_deg: 50.0,
            jumps: true,
            boundaries: Vec::new(),
        }
    }
}

impl Default for Boundary {
    fn default() -> Self {
        Self { site_deg: Site::default(), at_m: [0.0; 2], radius_m: 200.0, ceiling_m: None }
    }
}

impl Check for Navigation {
    fn check(&self) -> Checked {
        require("modes", !self.modes.is_empty(), "must have at least one of Orbit, Fly and Walk")?;
        within("steepest_deg", self.steepest_deg, Self::STEEPEST_DEG)?;
        list("boundaries", &self.boundaries, Self::BOUNDARIES)
    }
}

impl Check for Boundary {
    fn check(&self) -> Checked {
        field("site_deg", &self.site_deg)?;
        self.at_m.iter().try_for_each(|&axis| within("at_m", axis, COORDINATE_M))?;
        within("radius_m", self.radius_m, Self::RADIUS_M)?;
        self.ceiling_m.map_or(Ok(()), |ceiling_m| within("ceiling_m", ceiling_m, Self::CEILING_M))
    }
}

wire_struct!(Navigation { modes, steepest_deg, jumps, boundaries });
wire_struct!(Boundary { site_deg, at_m, radius_m, ceiling_m });

/// Without the section, a world has the default settings.
impl Section for Option<Navigation> {
    const TAG: [u8; 4] = *b"NAVI";
    const VERSION: u8 = 1;

    fn check_in(&self, _: &Manifest) -> Checked {
        self.check()
    }
}
