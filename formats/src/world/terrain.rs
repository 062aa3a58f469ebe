use serde::{Deserialize, Serialize};

use super::{ALTITUDE_M, SHARE};
use crate::check::{Check, Checked, Range, field, list, within};

/// The recipe for the heights of an endless world.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Terrain {
    /// Picks one of the worlds that the layers describe.
    pub seed: u32,
    /// Applied in order, each on top of those before it.
    pub layers: Vec<Layer>,
}

impl Terrain {
    /// How many layers a terrain may have. With none it is a plane.
    pub const LAYERS: Range<usize> = 0..=12;
}

impl Terrain {
    pub(crate) fn has_basis(&self, basis: Basis) -> bool {
        self.layers.iter().any(|layer| layer.enabled && layer.basis == basis)
    }
}

impl Default for Terrain {
    fn default() -> Self {
        Self { seed: 1, layers: vec![Layer::default()] }
    }
}

impl Check for Terrain {
    fn check(&self) -> Checked {
        list("layers", &self.layers, Self::LAYERS)
    }
}

/// The noise that a layer sums.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Basis {
    /// Gradient noise on triangles.
    Simplex,
    /// Gradient noise on squares.
    Perlin,
    /// Midpoint displacement. It is bound to its grid: the resolution is rounded to a power of
    /// two, the lacunarity is 2, and stretch, warp and damping do not apply.
    DiamondSquare,
    /// Bowls with rims, of every size up to the level's spacing. They have no slope to steer erosion.
    Craters,
}

/// How a layer's levels are summed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Fractal {
    /// A plain sum: rolling forms.
    Fbm,
    /// Folded at zero: crests.
    Ridged,
}

/// One fractal, and what is done to the terrain after adding it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Layer {
    /// Shown in the editor.
    pub name: String,
    /// A layer that is off adds nothing.
    pub enabled: bool,
    /// Mixed with the terrain's seed, so that a layer keeps its shape when the list is reordered.
    pub variation: u32,
    /// The noise to sum.
    pub basis: Basis,
    /// How to sum it.
    pub fractal: Fractal,
    /// The lattice spacing of the first level.
    pub resolution_m: f32,
    /// The layer spans from `lift_m - height_m` to `lift_m + height_m`. A negative height turns it
    /// upside down, and crests become canyons.
    pub height_m: f32,
    /// The middle of the layer's span.
    pub lift_m: f32,
    /// How many levels are summed. Those finer than 25 cm are left out.
    pub levels: u8,
    /// Each level's frequency over that of the one before.
    pub lacunarity: f32,
    /// Each level's amplitude is that of the one before, divided by this.
    pub smoothness: f32,
    /// Lengthens the forms from north to south.
    pub stretch: f32,
    /// Bends the forms, by up to this share of the resolution.
    pub warp: f32,
    /// Weakens fine levels where the coarse ones are steep.
    pub damping: f32,
    /// Flattens the low half into valley floors, and steepens the peaks.
    pub plains: f32,
    /// Confines the layer to continents.
    pub mask: Option<Mask>,
    /// Confines it to the high ground of the terrain so far, or to the low.
    pub band: Option<Band>,
    /// Cuts the terrain so far into steps.
    pub terraces: Option<Terraces>,
    /// Carves branching gullies down the slopes of the terrain so far.
    pub erosion: Option<Erosion>,
}

#[expect(missing_docs, reason = "each is the range of the field of its name")]
impl Layer {
    pub const RESOLUTION_M: Range = 1.0..=2e7;
    pub const HEIGHT_M: Range = -10_000.0..=10_000.0;
    pub const LEVELS: Range<u8> = 1..=16;
    pub const LACUNARITY: Range = 1.2..=4.0;
    pub const SMOOTHNESS: Range = 1.2..=4.0;
    pub const STRETCH: Range = 1.0..=8.0;
    pub const DAMPING: Range = 0.0..=10.0;
}

impl Default for Layer {
    fn default() -> Self {
        Self {
            name: "Layer".into(),
            enabled: true,
            variation: 0,
            basis: Basis::Simplex,
            fractal: Fractal::Fbm,
            resolution_m: 4000.0,
            height_m: 400.0,
            lift_m: 0.0,
            levels: 8,
            lacunarity: 2.0,
            smoothness: 2.2,
            stretch: 1.0,
            warp: 0.0,
            damping: 0.0,
            plains: 0.0,
            mask: None,
            band: None,
            terraces: None,
            erosion: None,
        }
    }
}

impl Check for Layer {
    fn check(&self) -> Checked {
        within("resolution_m", self.resolution_m, Self::RESOLUTION_M)?;
        within("height_m", self.height_m, Self::HEIGHT_M)?;
        within("lift_m", self.lift_m, ALTITUDE_M)?;
        within("levels", self.levels, Self::LEVELS)?;
        within("lacunarity", self.lacunarity, Self::LACUNARITY)?;
        within("smoothness", self.smoothness, Self::SMOOTHNESS)?;
        within("stretch", self.stretch, Self::STRETCH)?;
        within("warp", self.warp, SHARE)?;
        within("damping", self.damping, Self::DAMPING)?;
        within("plains", self.plains, SHARE)?;
        field("mask", &self.mask)?;
        field("band", &self.band)?;
        field("terraces", &self.terraces)?;
        field("erosion", &self.erosion)
    }
}

/// Where a layer applies. Layers with masks of one size share their continents.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Mask {
    /// The spacing of the continents, in the range of [`Layer::RESOLUTION_M`].
    pub size_m: f32,
    /// Roughly the share of the world that the layer covers.
    pub cover: f32,
    /// The width of the fade at the edge.
    pub softness: f32,
}

impl Mask {
    /// The range of `softness`.
    pub const SOFTNESS: Range = 0.02..=1.0;
}

impl Default for Mask {
    fn default() -> Self {
        Self { size_m: 12_000.0, cover: 0.5, softness: 0.5 }
    }
}

impl Check for Mask {
    fn check(&self) -> Checked {
        within("size_m", self.size_m, Layer::RESOLUTION_M)?;
        within("cover", self.cover, SHARE)?;
        within("softness", self.softness, Self::SOFTNESS)
    }
}

/// The heights between which a layer fades in.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Band {
    /// Where there is none of it.
    pub none_m: f32,
    /// Where it is whole. This may be the lower of the two.
    pub whole_m: f32,
}

impl Default for Band {
    fn default() -> Self {
        Self { none_m: 0.0, whole_m: 300.0 }
    }
}

impl Check for Band {
    fn check(&self) -> Checked {
        within("none_m", self.none_m, ALTITUDE_M)?;
        within("whole_m", self.whole_m, ALTITUDE_M)
    }
}

/// Benches and cliffs, as in layered rock.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Terraces {
    /// The height from one bench to the next.
    pub step_m: f32,
    /// From untouched slopes to level benches between sheer risers.
    pub sharpness: f32,
}

impl Terraces {
    /// The range of `step_m`.
    pub const STEP_M: Range = 0.5..=2000.0;
}

impl Default for Terraces {
    fn default() -> Self {
        Self { step_m: 60.0, sharpness: 0.7 }
    }
}

impl Check for Terraces {
    fn check(&self) -> Checked {
        within("step_m", self.step_m, Self::STEP_M)?;
        within("sharpness", self.sharpness, SHARE)
    }
}

/// The look of slopes worn by water.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Erosion {
    /// The spacing of the largest gullies.
    pub size_m: f32,
    /// How steep the gullies' walls are.
    pub depth: f32,
    /// How often the gullies branch, each time at half the size.
    pub levels: u8,
}

#[expect(missing_docs, reason = "each is the range of the field of its name")]
impl Erosion {
    pub const SIZE_M: Range = 4.0..=200_000.0;
    pub const LEVELS: Range<u8> = 1..=8;
}

impl Default for Erosion {
    fn default() -> Self {
        Self { size_m: 700.0, depth: 0.5, levels: 5 }
    }
}

impl Check for Erosion {
    fn check(&self) -> Checked {
        within("size_m", self.size_m, Self::SIZE_M)?;
        within("depth", self.depth, SHARE)?;
        within("levels", self.levels, Self::LEVELS)
    }
}
