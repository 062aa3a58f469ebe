//! What a designer puts into the generated terrain.

use serde::{Deserialize, Serialize};

use super::RawLayout;
use crate::check::{Check, Checked, Range, require, within};
use crate::features::areas::Polygon;
use crate::world::{ALTITUDE_M, COORDINATE_M, ROTATION_DEG, SHARE};

/// The lengths that a modifier's parts may have.
pub const MODIFIER_SIZE_M: Range = 1.0..=50_000.0;

/// The form of a modifier. `File` is how it names its data.
///
/// In a pinned modifier, a Y is a height that it keeps whatever the terrain under it. In an additive
/// one, it counts from that terrain.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Shape<File> {
    /// Strokes of the brushes. `None` until there is one.
    Paint(Option<File>),
    /// One point that the ground passes through.
    Pin(Pin),
    /// A landform.
    Stamp(Stamp),
    /// A curve through some points.
    Path(Path),
    /// Heights from a file.
    Heightmap(Heightmap<File>),
    /// A polygon.
    Area(Polygon),
}

impl<File> Shape<File> {
    /// Whether it is the path of a road.
    pub fn is_road(&self) -> bool {
        matches!(self, Self::Path(path) if path.kind == PathKind::Road)
    }

    /// A copy of the shape with its data named another way. `None` if `rename` gives nothing.
    pub fn with_file<Other>(
        &self,
        rename: impl FnOnce(&File) -> Option<Other>,
    ) -> Option<Shape<Other>> {
        Some(match self {
            Self::Paint(file) => Shape::Paint(Some(rename(file.as_ref()?)?)),
            Self::Pin(pin) => Shape::Pin(*pin),
            Self::Stamp(stamp) => Shape::Stamp(*stamp),
            Self::Path(path) => Shape::Path(path.clone()),
            Self::Area(polygon) => Shape::Area(polygon.clone()),
            Self::Heightmap(map) => {
                let Heightmap { layout, at_m, size_m, turn_deg, heights_m, edge_m, .. } = *map;
                Shape::Heightmap(Heightmap {
                    file: rename(&map.file)?,
                    layout,
                    at_m,
                    size_m,
                    turn_deg,
                    heights_m,
                    edge_m,
                })
            }
        })
    }

    /// Its data, if it has any.
    pub fn file(&self) -> Option<&File> {
        match self {
            Self::Paint(file) => file.as_ref(),
            Self::Heightmap(map) => Some(&map.file),
            Self::Pin(_) | Self::Stamp(_) | Self::Path(_) | Self::Area(_) => None,
        }
    }
}

/// One point that the ground passes through.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Pin {
    /// The point.
    pub at_m: [f64; 3],
    /// How far the ground around follows. A pinned one reaches further if it would make a needle.
    pub radius_m: f32,
}

impl Default for Pin {
    fn default() -> Self {
        Self { at_m: [0.0; 3], radius_m: 500.0 }
    }
}

/// The landforms that can be stamped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[expect(missing_docs, reason = "each is the landform of its name")]
pub enum Landform {
    Mountain,
    Valley,
    Crater,
    Mesa,
    Volcano,
}

/// A landform, made from a few numbers.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Stamp {
    /// What it is.
    pub kind: Landform,
    /// The middle of the ground that it stands on.
    pub at_m: [f64; 3],
    /// Half its length.
    pub radius_m: f32,
    /// How high it is, or how deep.
    pub height_m: f32,
    /// Clockwise from above. At zero, its length runs north and south.
    pub turn_deg: f32,
    /// How many times longer than wide it is.
    pub stretch: f32,
    /// How deep its gullies are.
    pub ruggedness: f32,
    /// Picks its outline and its gullies.
    pub variation: u32,
}

impl Stamp {
    /// The range of `stretch`.
    pub const STRETCH: Range = 1.0..=8.0;
}

impl Default for Stamp {
    fn default() -> Self {
        Self {
            kind: Landform::Mountain,
            at_m: [0.0; 3],
            radius_m: 1000.0,
            height_m: 500.0,
            turn_deg: 0.0,
            stretch: 1.0,
            ruggedness: 0.6,
            variation: 0,
        }
    }
}

/// What a path makes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum PathKind {
    /// A level track, cut into the ground or built up on it.
    Road,
    /// A river that is only painted on the ground, as in scenes of version 1. It runs from the higher end and never uphill.
    River,
    /// A crest that stands on the curve.
    Ridge,
    /// A coloured line, which leaves the ground as it is and shows from any distance.
    Line,
}

/// A curve through some points.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Path {
    /// What it makes.
    pub kind: PathKind,
    /// With fewer than two, it makes nothing.
    pub points_m: Vec<[f64; 3]>,
    /// Of the track, the water, or the ridge's foot.
    pub width_m: f32,
    /// The width at each point, in the place of `width_m`. Points past its end have that.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub widths_m: Vec<f32>,
    /// How far the ground on either side of a road or a river takes to meet it.
    pub bank_m: f32,
    /// How far a river lies under its points, or a ridge stands over them.
    pub height_m: f32,
}

impl Path {
    /// How many points it may have.
    pub const MOST_POINTS: usize = 500;

    /// Its width at the point of that index.
    pub fn width_at_m(&self, point: usize) -> f32 {
        self.widths_m.get(point).copied().unwrap_or(self.width_m)
    }
}

impl Default for Path {
    fn default() -> Self {
        Self {
            kind: PathKind::Road,
            points_m: Vec::new(),
            width_m: 8.0,
            widths_m: Vec::new(),
            bank_m: 30.0,
            height_m: 0.0,
        }
    }
}

/// Heights from a file. A pinned one takes the place of the ground, and an additive one adds to it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Heightmap<File> {
    /// The heights.
    pub file: File,
    /// For a file with no header.
    #[serde(default)]
    pub layout: Option<RawLayout>,
    /// X and Z of its middle.
    #[serde(default)]
    pub at_m: [f64; 2],
    /// From its first column to its last, and from its first row to its last.
    pub size_m: [f32; 2],
    /// Clockwise from above. At zero, its first row is to the north.
    #[serde(default)]
    pub turn_deg: f32,
    /// What its lowest and its highest value stand for.
    pub heights_m: [f32; 2],
    /// The width of the band around it in which it blends into the ground.
    #[serde(default)]
    pub edge_m: f32,
}

/// The range of each side of a heightmap.
pub const HEIGHTMAP_SIZE_M: Range = 1.0..=1_000_000.0;

/// The range of a heightmap's blended edge.
pub const EDGE_M: Range = 0.0..=50_000.0;

fn place(name: &'static str, place: &[f64]) -> Checked {
    place.iter().try_for_each(|&axis| within(name, axis, COORDINATE_M))
}

impl<File> Check for Shape<File> {
    fn check(&self) -> Checked {
        match self {
            Self::Paint(_) => Ok(()),
            Self::Pin(pin) => {
                place("at_m", &pin.at_m).and(within("radius_m", pin.radius_m, MODIFIER_SIZE_M))
            }
            Self::Stamp(stamp) => {
                place("at_m", &stamp.at_m)?;
                within("radius_m", stamp.radius_m, MODIFIER_SIZE_M)?;
                within("height_m", stamp.height_m, ALTITUDE_M)?;
                within("turn_deg", stamp.turn_deg, ROTATION_DEG)?;
                within("stretch", stamp.stretch, Stamp::STRETCH)?;
                within("ruggedness", stamp.ruggedness, SHARE)
            }
            Self::Path(path) => {
                require(
                    "points_m",
                    path.points_m.len() <= Path::MOST_POINTS,
                    "has more than 500 entries",
                )?;
                place("points_m", path.points_m.as_flattened())?;
                within("width_m", path.width_m, MODIFIER_SIZE_M)?;
                require(
                    "widths_m",
                    path.widths_m.len() <= path.points_m.len(),
                    "has more entries than `points_m`",
                )?;
                path.widths_m
                    .iter()
                    .try_for_each(|&width_m| within("widths_m", width_m, MODIFIER_SIZE_M))?;
                within("bank_m", path.bank_m, MODIFIER_SIZE_M)?;
                within("height_m", path.height_m, ALTITUDE_M)
            }
            Self::Area(polygon) => polygon.check(),
            Self::Heightmap(map) => {
                place("at_m", &map.at_m)?;
                map.size_m.iter().try_for_each(|&side| within("size_m", side, HEIGHTMAP_SIZE_M))?;
                within("turn_deg", map.turn_deg, ROTATION_DEG)?;
                map.heights_m
                    .iter()
                    .try_for_each(|&end| within("heights_m", end, HEIGHTMAP_HEIGHT_M))?;
                within("edge_m", map.edge_m, EDGE_M)
            }
        }
    }
}

/// The range of a heightmap's heights: deep enough for the floor of any ocean.
pub const HEIGHTMAP_HEIGHT_M: Range = -30_000.0..=30_000.0;
