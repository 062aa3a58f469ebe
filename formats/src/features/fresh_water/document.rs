use serde::{Deserialize, Serialize};

use crate::check::{Check, Checked, Range, field, require, within};
use crate::document::is_default;
use crate::features::modifiers::{HEIGHTMAP_HEIGHT_M, Path};
use crate::world::{COORDINATE_M, Site};

/// Water that fills one hollow.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Lake {
    /// Only the editor and warnings show it.
    #[serde(skip_serializing_if = "is_default")]
    pub name: String,
    /// One that is hidden changes nothing.
    #[serde(skip_serializing_if = "is_default")]
    pub hidden: bool,
    /// On a planet, what X and Z count from.
    #[serde(skip_serializing_if = "is_default")]
    pub site_deg: Site,
    /// X and Z of a place in the hollow.
    pub at_m: [f64; 2],
    /// The height of the surface. Without one, and with one that is higher, the hollow is full to its brim.
    #[serde(skip_serializing_if = "is_default")]
    pub level_m: Option<f32>,
    /// X and Z of the corners of a hollow that is dug for it. With fewer than three, it takes the ground as that is.
    #[serde(skip_serializing_if = "is_default")]
    pub outline_m: Vec<[f64; 2]>,
}

impl Lake {
    /// How many a scene may have.
    pub const COUNT: Range<usize> = 0..=200;
}

/// A river that runs through some points, from the higher end. It finds its own levels on the ground.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct River {
    /// Only the editor and warnings show it.
    #[serde(skip_serializing_if = "is_default")]
    pub name: String,
    /// One that is hidden changes nothing.
    #[serde(skip_serializing_if = "is_default")]
    pub hidden: bool,
    /// On a planet, what X and Z count from.
    #[serde(skip_serializing_if = "is_default")]
    pub site_deg: Site,
    /// X and Z of each point. With fewer than two, it makes nothing.
    pub points_m: Vec<[f64; 2]>,
    /// Of the water.
    pub width_m: f32,
    /// The width at each point, in the place of `width_m`. Points past its end have that.
    #[serde(skip_serializing_if = "is_default")]
    pub widths_m: Vec<f32>,
    /// In its middle, where it is widest.
    pub depth_m: f32,
    /// Whether it takes the place of a generated river along its course, and gathers that one's tributaries.
    #[serde(skip_serializing_if = "is_default")]
    pub takes_over: bool,
}

impl River {
    /// How many a scene may have.
    pub const COUNT: Range<usize> = 0..=200;
    /// The range of its widths.
    pub const WIDTH_M: Range = 0.5..=500.0;
    /// The range of `depth_m`.
    pub const DEPTH_M: Range = 0.1..=30.0;
    /// The most that it may measure from point to point.
    pub const LONGEST_M: f64 = 200_000.0;

    /// One with no points, and with a depth that suits its width.
    pub fn of_width(width_m: f32) -> Self {
        let width_m = width_m.clamp(*Self::WIDTH_M.start(), *Self::WIDTH_M.end());
        Self { width_m, depth_m: (3.5 * width_m.sqrt()).round() / 10.0, ..Self::default() }
    }

    /// Its width at the point of that index.
    pub fn width_at_m(&self, point: usize) -> f32 {
        self.widths_m.get(point).copied().unwrap_or(self.width_m)
    }
}

impl Default for River {
    fn default() -> Self {
        let (name, hidden, site_deg, points_m, widths_m, takes_over) = Default::default();
        Self { name, hidden, site_deg, points_m, width_m: 8.0, widths_m, depth_m: 1.0, takes_over }
    }
}

/// How a road gets over water.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Crossing {
    /// By a ford where a stream is small and its banks are low, and else by a bridge.
    Auto,
    /// By a bridge.
    Bridge,
    /// By a ford through any river that can have one.
    Ford,
}

fn check_points(name: &'static str, points_m: &[[f64; 2]]) -> Checked {
    require(name, points_m.len() <= Path::MOST_POINTS, "has more than 500 entries")?;
    points_m.as_flattened().iter().try_for_each(|&axis| within(name, axis, COORDINATE_M))
}

impl Check for Lake {
    fn check(&self) -> Checked {
        field("site_deg", &self.site_deg)?;
        check_points("at_m", &[self.at_m])?;
        within("level_m", self.level_m.unwrap_or(0.0), HEIGHTMAP_HEIGHT_M)?;
        check_points("outline_m", &self.outline_m)
    }
}

impl Check for River {
    fn check(&self) -> Checked {
        field("site_deg", &self.site_deg)?;
        check_points("points_m", &self.points_m)?;
        let spans = self.points_m.array_windows().map(|[a, b]| (a[0] - b[0]).hypot(a[1] - b[1]));
        require("points_m", spans.sum::<f64>() <= Self::LONGEST_M, "runs for more than 200 km")?;
        within("width_m", self.width_m, Self::WIDTH_M)?;
        let has_room = self.widths_m.len() <= self.points_m.len();
        require("widths_m", has_room, "has more entries than `points_m`")?;
        self.widths_m.iter().try_for_each(|&width_m| within("widths_m", width_m, Self::WIDTH_M))?;
        within("depth_m", self.depth_m, Self::DEPTH_M)
    }
}
