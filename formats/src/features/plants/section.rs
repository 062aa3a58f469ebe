//! The manifest's scatter layers.

use super::{Kind, Leaf, Plant, Rock, Rules, SCATTER_LAYERS};
use crate::check::{Check, Checked, field, list, require, within};
use crate::stream::{Manifest, Section};
use crate::world::Srgb;
use crate::{wire_enum, wire_struct};

/// A scatter layer, as it is drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ScatterLayer {
    /// Where its things are.
    pub scatter: ScatterRules,
    /// A model is an index into the manifest's `models`.
    pub kind: Kind<u32>,
    /// The radius and the height of a cylinder around one, before its size is varied.
    pub extent_m: [f32; 2],
}

/// What it takes to place a layer's things, and to tint the ground under them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ScatterRules {
    /// Seeds it, and names its channel of paint.
    pub id: u8,
    /// Where they stand.
    pub rules: Rules,
    /// How much ground one hides from afar.
    pub shade_m2: f32,
    /// What it shows there.
    pub colour: Srgb,
}

impl Check for ScatterLayer {
    fn check(&self) -> Checked {
        field("rules", &self.scatter.rules)?;
        field("kind", &self.kind)?;
        self.extent_m.iter().try_for_each(|&extent_m| within("extent_m", extent_m, 1e-9..=1e9))
    }
}

impl ScatterLayer {
    /// Whether its things are large enough to darken the shade around them. Grass is not.
    pub fn occludes(&self) -> bool {
        self.extent_m[1] * self.scatter.rules.sizes[1] > 0.8
    }
}

wire_struct!(ScatterLayer { scatter, kind, extent_m });
wire_struct!(ScatterRules { id, rules, shade_m2, colour });
wire_struct!(Rules {
    variation,
    per_hectare,
    heights_m,
    slopes_deg,
    water_m,
    latitudes_deg,
    hardy,
    cover,
    clump_m,
    sizes,
    turn,
    lean,
    tint
});
wire_enum!(Kind<Model> { Plant(value), Rock(value), Model(value) });
wire_struct!(Plant {
    seed,
    height_m,
    stems,
    branches,
    twigs,
    leaves,
    girth,
    bend,
    bare,
    spread,
    cone,
    angle_deg,
    droop,
    leaf,
    leaf_size,
    colour,
    bark
});
wire_enum!(Leaf { Broad, Needles, Frond, Blades });
wire_struct!(Rock { seed, height_m, flatness, sharpness, colour });

impl Section for Vec<ScatterLayer> {
    const TAG: [u8; 4] = *b"SCAT";
    const VERSION: u8 = 1;

    fn check_in(&self, world: &Manifest) -> Checked {
        let lacks_model = |layer: &ScatterLayer| matches!(layer.kind, Kind::Model(index) if index as usize >= world.models.len());
        require("kind", !self.iter().any(lacks_model), "must name a model")?;
        list("scatter", self, SCATTER_LAYERS)
    }
}
