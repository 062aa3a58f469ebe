use serde::{Deserialize, Serialize};

use super::SOUND_RANGE_M;
use crate::check::{Check, Checked, field, within};
use crate::document::{AssetPath, is_default, is_true, one, yes};
use crate::world::{COORDINATE_M, SHARE, Site};

/// A recording, and where it is heard.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Sound {
    /// What actions call it.
    pub name: String,
    /// A WAV, MP3 or Ogg Vorbis file.
    pub file: AssetPath,
    /// The group that it is in.
    #[serde(default, skip_serializing_if = "is_default")]
    pub group: Option<String>,
    /// A sound that is hidden is neither played nor published.
    #[serde(default, skip_serializing_if = "is_default")]
    pub hidden: bool,
    /// From silent to as loud as the file is.
    #[serde(default = "one")]
    pub volume: f32,
    /// Whether it plays from the start of a visit. If not, it waits for an action.
    #[serde(default = "yes", skip_serializing_if = "is_true")]
    pub plays: bool,
    /// Whether it starts again when it ends.
    #[serde(default = "yes", skip_serializing_if = "is_true")]
    pub loops: bool,
    /// On a planet, what X and Z count from.
    #[serde(default, skip_serializing_if = "is_default")]
    pub site_deg: Site,
    /// Where it comes from. Without a position it is ambient, and as loud everywhere.
    #[serde(default, skip_serializing_if = "is_default")]
    pub position_m: Option<[f64; 3]>,
    /// Whether the height counts from the ground or the sea.
    #[serde(default, skip_serializing_if = "is_default")]
    pub on_ground: bool,
    /// The distance at which a placed sound has faded to nothing.
    #[serde(default = "usual_range_m")]
    pub range_m: f32,
}

fn usual_range_m() -> f32 {
    40.0
}

impl Sound {
    /// An ambient loop of that file.
    pub fn of(name: String, file: AssetPath) -> Self {
        Self {
            name,
            file,
            group: None,
            hidden: false,
            volume: one(),
            plays: true,
            loops: true,
            site_deg: Site::default(),
            position_m: None,
            on_ground: false,
            range_m: usual_range_m(),
        }
    }
}

impl Check for Sound {
    fn check(&self) -> Checked {
        within("volume", self.volume, SHARE)?;
        field("site_deg", &self.site_deg)?;
        let mut axes = self.position_m.iter().flatten();
        axes.try_for_each(|&axis| within("position_m", axis, COORDINATE_M))?;
        within("range_m", self.range_m, SOUND_RANGE_M)
    }
}
