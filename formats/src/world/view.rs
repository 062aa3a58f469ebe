use serde::{Deserialize, Serialize};

use super::{COORDINATE_M, ROTATION_DEG, Site};
use crate::check::{Check, Checked, Range, field, within};

/// How the mouse and keys move the camera.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum CameraMode {
    /// Turn around a point on the ground, pan and zoom.
    Orbit,
    /// Accelerate and bank, above the ground.
    Fly,
    /// Follow the ground at eye height.
    Walk,
}

impl CameraMode {
    /// Every mode, in the order that a key steps through them.
    pub const ALL: [Self; 3] = [Self::Orbit, Self::Fly, Self::Walk];

    /// The one after this, going round.
    pub fn next(self) -> Self {
        Self::ALL[(self as usize + 1) % Self::ALL.len()]
    }
}

/// A saved camera.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct View {
    /// What `--view` and the player call it.
    pub name: String,
    /// On a planet, what X and Z count from.
    pub site_deg: Site,
    /// Where the camera is. Y counts from the ground or the sea under it, so that a view outlasts
    /// a new seed.
    pub eye_m: [f64; 3],
    /// The compass bearing that it faces: 0 is north, 90 is east.
    pub heading_deg: f32,
    /// How far it looks up.
    pub pitch_deg: f32,
    /// The vertical field of view.
    pub fov_deg: f32,
    /// The controls that a visitor starts with.
    pub mode: CameraMode,
    /// The name of the sky's state that it shows. Without one, the sky stays as it is.
    pub sky: Option<String>,
    /// The words that show with it, in Markdown.
    pub caption: String,
    /// Whether the tour stops here.
    pub in_tour: bool,
    /// How long the tour takes to fly here. Without one, that follows from the distance.
    pub duration_s: Option<f32>,
    /// How long the tour rests here.
    pub hold_s: f32,
}

#[expect(missing_docs, reason = "each is the range of the field of its name")]
impl View {
    pub const ALTITUDE_M: Range<f64> = -1e7..=1e8;
    pub const PITCH_DEG: Range = -89.0..=89.0;
    pub const FOV_DEG: Range = 10.0..=110.0;
}

impl View {
    /// The range of `duration_s` and of `hold_s`.
    pub const TIME_S: Range = 0.0..=600.0;

    /// The usual `hold_s`.
    pub const HOLD_S: f32 = 2.0;

    /// A copy with the usual caption and part in the tour. A manifest has those in other sections.
    pub fn camera_only(&self) -> Self {
        let Self { caption, in_tour, duration_s, hold_s, .. } = Self::default();
        Self { caption, in_tour, duration_s, hold_s, ..self.clone() }
    }

    /// Whether each of its numbers is in range.
    pub fn is_sound(&self) -> bool {
        self.check().is_ok()
    }
}

impl Default for View {
    fn default() -> Self {
        Self {
            name: "Start".into(),
            site_deg: Site::default(),
            eye_m: [0.0, 500.0, 0.0],
            heading_deg: 0.0,
            pitch_deg: -10.0,
            fov_deg: 50.0,
            mode: CameraMode::Orbit,
            sky: None,
            caption: String::new(),
            in_tour: true,
            duration_s: None,
            hold_s: Self::HOLD_S,
        }
    }
}

impl Check for View {
    fn check(&self) -> Checked {
        field("site_deg", &self.site_deg)?;
        let ranges = [COORDINATE_M, Self::ALTITUDE_M, COORDINATE_M];
        self.eye_m
            .into_iter()
            .zip(ranges)
            .try_for_each(|(axis, range)| within("eye_m", axis, range))?;
        within("heading_deg", self.heading_deg, ROTATION_DEG)?;
        within("pitch_deg", self.pitch_deg, Self::PITCH_DEG)?;
        within("fov_deg", self.fov_deg, Self::FOV_DEG)
    }
}

/// How the gaps between patches of different detail are closed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Cracks {
    /// A wall hangs from each edge. Only this lets heights morph between levels.
    Skirts,
    /// Each edge skips the vertices that its coarser neighbour lacks.
    Stitches,
    /// The gaps stay open, for comparison.
    Open,
}

/// What a player spends on the terrain and the models.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Drawing {
    /// How far the terrain is drawn.
    pub view_distance_m: f32,
    /// How far, on screen, the drawn ground may lie from the true one.
    pub pixel_error: f32,
    /// How far, on screen, a drawn model may lie from the true one.
    pub model_error: f32,
    /// How patches are joined.
    pub cracks: Cracks,
    /// The most memory that terrain, plants and assets take together.
    pub memory_mb: u16,
}

#[expect(missing_docs, reason = "each is the range of the field of its name")]
impl Drawing {
    pub const VIEW_DISTANCE_M: Range = 500.0..=100_000.0;
    pub const PIXEL_ERROR: Range = 0.5..=16.0;
    pub const MODEL_ERROR: Range = 0.25..=16.0;
    pub const MEMORY_MB: Range<u16> = 64..=2048;
}

impl Default for Drawing {
    fn default() -> Self {
        Self {
            view_distance_m: 20_000.0,
            pixel_error: 4.0,
            model_error: 2.0,
            cracks: Cracks::Skirts,
            memory_mb: 256,
        }
    }
}

impl Check for Drawing {
    fn check(&self) -> Checked {
        within("view_distance_m", self.view_distance_m, Self::VIEW_DISTANCE_M)?;
        within("pixel_error", self.pixel_error, Self::PIXEL_ERROR)?;
        within("model_error", self.model_error, Self::MODEL_ERROR)?;
        within("memory_mb", self.memory_mb, Self::MEMORY_MB)
    }
}
