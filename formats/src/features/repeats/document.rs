use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::check::{Check, Checked, Range, require, within};
use crate::document::{AssetPath, Object, is_default, is_one, is_true, one, yes};
use crate::features::models::document::{is_unstretched, unstretched};
use crate::features::modifiers::Path;
use crate::world::{COORDINATE_M, ROTATION_DEG, SHARE, Site};

/// Copies of a model along a path of its own, or along a road.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Repeat {
    /// What the editor calls it.
    #[serde(default, skip_serializing_if = "is_default")]
    pub name: String,
    /// The model's file, one part of that, or a primitive.
    pub model: AssetPath,
    /// The group that it is in.
    #[serde(default, skip_serializing_if = "is_default")]
    pub group: Option<String>,
    /// One that is hidden is neither drawn nor published.
    #[serde(default, skip_serializing_if = "is_default")]
    pub hidden: bool,
    /// The name of the feature whose path it follows, in the place of its own.
    #[serde(default, skip_serializing_if = "is_default")]
    pub along: Option<String>,
    /// On a planet, what X and Z count from.
    #[serde(default, skip_serializing_if = "is_default")]
    pub site_deg: Site,
    /// What its points count from. Y is the height of each copy's bottom.
    #[serde(default, skip_serializing_if = "is_default")]
    pub position_m: [f64; 3],
    /// Whether that height counts from the ground or the sea under each copy.
    #[serde(default = "yes", skip_serializing_if = "is_true")]
    pub on_ground: bool,
    /// Turns its points about Y, as an object turns.
    #[serde(default, skip_serializing_if = "is_default")]
    pub turn_deg: f32,
    /// X and Z of its own path.
    #[serde(default, skip_serializing_if = "is_default")]
    pub points_m: Vec<[f64; 2]>,
    /// Whether the path is a curve through its points, and has no corners.
    #[serde(default, skip_serializing_if = "is_default")]
    pub curved: bool,
    /// Whether the path goes back to its first point.
    #[serde(default, skip_serializing_if = "is_default")]
    pub closed: bool,
    /// About how far apart the copies are. Without it they stand end to end.
    #[serde(default, skip_serializing_if = "is_default")]
    pub spacing_m: Option<f32>,
    /// Whether copies that stand end to end stay level, and step up a slope.
    #[serde(default, skip_serializing_if = "is_default")]
    pub stepped: bool,
    /// How far from the path they stand.
    #[serde(default, skip_serializing_if = "is_default")]
    pub offset_m: f32,
    /// Which sides of the path have copies.
    #[serde(default, skip_serializing_if = "is_default")]
    pub sides: Sides,
    /// How far each may stray from its place.
    #[serde(default, skip_serializing_if = "is_default")]
    pub jitter_m: f32,
    /// How far each may turn either way.
    #[serde(default, skip_serializing_if = "is_default")]
    pub jitter_deg: f32,
    /// By what share each may be larger or smaller.
    #[serde(default, skip_serializing_if = "is_default")]
    pub jitter_size: f32,
    /// Picks the jitter.
    #[serde(default, skip_serializing_if = "is_default")]
    pub seed: u32,
    /// Turns the model first. Its X then runs along the path, and its Z points to the path.
    #[serde(default, skip_serializing_if = "is_default")]
    pub rotation_deg: [f32; 3],
    /// Metres per unit of the model.
    #[serde(default = "one", skip_serializing_if = "is_one")]
    pub scale: f32,
    /// Multiplies the scale along each of the model's own axes.
    #[serde(default = "unstretched", skip_serializing_if = "is_unstretched")]
    pub stretch: [f32; 3],
    /// By the name of a material in the model's file, the scene's material that takes its place.
    #[serde(default, skip_serializing_if = "is_default")]
    pub materials: BTreeMap<String, String>,
    /// Whether cameras collide with the copies.
    #[serde(default = "yes", skip_serializing_if = "is_true")]
    pub solid: bool,
    /// Whether the ground under each copy is made level.
    #[serde(default, skip_serializing_if = "is_default")]
    pub levels_ground: bool,
    /// Whether scatter layers keep off the copies.
    #[serde(default = "yes", skip_serializing_if = "is_true")]
    pub clears_plants: bool,
}

/// Sides of a path, for someone who walks it from its first point.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Sides {
    /// Only the left.
    #[default]
    Left,
    /// Only the right.
    Right,
    /// Both, opposite each other.
    Both,
    /// Left and right in turn.
    Alternate,
}

#[expect(missing_docs, reason = "each is the range of the field of its name")]
impl Repeat {
    pub const SPACING_M: Range = 0.05..=10_000.0;
    pub const OFFSET_M: Range = 0.0..=1000.0;
    pub const JITTER_M: Range = 0.0..=100.0;
    pub const JITTER_DEG: Range = 0.0..=180.0;
}

impl Repeat {
    /// How many a scene may have.
    pub const COUNT: Range<usize> = 0..=1000;

    /// Copies of an object, end to end, on a path with no points yet.
    pub fn of(object: &Object) -> Self {
        let &Object {
            rotation_deg,
            scale,
            stretch,
            solid,
            levels_ground,
            clears_plants,
            site_deg,
            ..
        } = object;
        Self {
            name: String::new(),
            model: object.model.clone(),
            group: None,
            hidden: false,
            along: None,
            site_deg,
            position_m: [0.0; 3],
            on_ground: true,
            turn_deg: 0.0,
            points_m: Vec::new(),
            curved: false,
            closed: false,
            spacing_m: None,
            stepped: false,
            offset_m: 0.0,
            sides: Sides::default(),
            jitter_m: 0.0,
            jitter_deg: 0.0,
            jitter_size: 0.0,
            seed: 0,
            rotation_deg,
            scale,
            stretch,
            materials: object.materials.clone(),
            solid,
            levels_ground,
            clears_plants,
        }
    }

    /// Scales the path and the copies alike, about its position.
    pub fn grow(&mut self, factor: f32) {
        let within = |size: f32, range: Range| (size * factor).clamp(*range.start(), *range.end());
        for axis in self.points_m.as_flattened_mut() {
            *axis = (*axis * f64::from(factor)).clamp(*COORDINATE_M.start(), *COORDINATE_M.end());
        }
        self.spacing_m = self.spacing_m.map(|spacing_m| within(spacing_m, Self::SPACING_M));
        (self.offset_m, self.scale) =
            (within(self.offset_m, Self::OFFSET_M), within(self.scale, Object::SCALE));
    }

    /// What each copy is, before it is put on the path.
    pub fn object(&self) -> Object {
        let Self {
            rotation_deg,
            scale,
            stretch,
            solid,
            levels_ground,
            clears_plants,
            site_deg,
            ..
        } = *self;
        let materials = self.materials.clone();
        let plain = Object::of(self.model.clone());
        Object {
            rotation_deg,
            scale,
            stretch,
            solid,
            levels_ground,
            clears_plants,
            site_deg,
            materials,
            ..plain
        }
    }
}

impl Check for Repeat {
    fn check(&self) -> Checked {
        Object { position_m: self.position_m, ..self.object() }.check()?;
        within("turn_deg", self.turn_deg, ROTATION_DEG)?;
        require("points_m", self.points_m.len() <= Path::MOST_POINTS, "has more than 500 entries")?;
        self.points_m
            .as_flattened()
            .iter()
            .try_for_each(|&axis| within("points_m", axis, COORDINATE_M))?;
        within("spacing_m", self.spacing_m.unwrap_or(1.0), Self::SPACING_M)?;
        within("offset_m", self.offset_m, Self::OFFSET_M)?;
        within("jitter_m", self.jitter_m, Self::JITTER_M)?;
        within("jitter_deg", self.jitter_deg, Self::JITTER_DEG)?;
        within("jitter_size", self.jitter_size, SHARE)
    }
}
