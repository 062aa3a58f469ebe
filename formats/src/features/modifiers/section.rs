//! The manifest's terrain modifiers.

use super::raster::PyramidLink;
use super::{
    ByteOrder, Heightmap, Landform, Path, PathKind, Pin, RawLayout, RawSample, Shape, Stamp,
};
use crate::check::{Check, Checked, require};
use crate::stream::{BlobId, Manifest, Section};
use crate::world::Site;
use crate::{wire_enum, wire_struct};

/// A smooth, round rise or hollow. A few of them bring the generated ground to a modifier's pins.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bump {
    /// X and Z of its middle, in quarters of a metre.
    pub at: [i32; 2],
    /// Where it ends.
    pub radius_m: f32,
    /// In its middle.
    pub height_m: f32,
}

/// A modifier as a player takes it: every Y is a true height.
#[derive(Clone, Debug, PartialEq)]
pub struct BakedModifier<File> {
    /// On a planet, what its X and Z count from.
    pub site_deg: Site,
    /// Added before the shape.
    pub bumps: Vec<Bump>,
    /// What it does to the ground.
    pub shape: Shape<File>,
    /// Whether a heightmap takes the place of the ground.
    pub replaces: bool,
    /// The id of the [overlay](crate::features::overlays) that covers an area or a path.
    pub overlay: Option<u8>,
}

/// It changes nothing.
impl<File> Default for BakedModifier<File> {
    fn default() -> Self {
        let (site_deg, bumps, replaces, overlay) = Default::default();
        Self { site_deg, bumps, shape: Shape::Paint(None), replaces, overlay }
    }
}

impl<File> BakedModifier<File> {
    /// A copy of the modifier with its data named another way. `None` if `rename` gives nothing.
    pub fn with_file<Other>(
        &self,
        rename: impl FnOnce(&File) -> Option<Other>,
    ) -> Option<BakedModifier<Other>> {
        Some(BakedModifier {
            site_deg: self.site_deg,
            bumps: self.bumps.clone(),
            shape: self.shape.with_file(rename)?,
            replaces: self.replaces,
            overlay: self.overlay,
        })
    }
}

impl<File> Check for BakedModifier<File> {
    fn check(&self) -> Checked {
        self.site_deg.check()?;
        let is_sound =
            |bump: &Bump| bump.radius_m > 0.0 && (bump.radius_m + bump.height_m).is_finite();
        require("bumps", self.bumps.iter().all(is_sound), "must be finite")?;
        self.shape.check()
    }
}

wire_struct!(BakedModifier<File> { site_deg, bumps, shape, replaces, overlay since 2 });
wire_struct!(Bump { at, radius_m, height_m });
wire_enum!(Shape<File> { Paint(value), Pin(value), Stamp(value), Path(value), Heightmap(value), Area(value) });
wire_struct!(Pin { at_m, radius_m });
wire_struct!(Stamp { kind, at_m, radius_m, height_m, turn_deg, stretch, ruggedness, variation });
wire_enum!(Landform { Mountain, Valley, Crater, Mesa, Volcano });
wire_struct!(Path { kind, points_m, width_m, bank_m, height_m, widths_m since 2 });
wire_enum!(PathKind { Road, River, Ridge, Line });
wire_struct!(Heightmap<File> { file, layout, at_m, size_m, turn_deg, heights_m, edge_m });
wire_struct!(RawLayout { width, sample, order } unsent { encoding: None, });
wire_enum!(RawSample { U8, U16, I16, F32 });
wire_enum!(ByteOrder { Little, Big });

impl Section for Vec<BakedModifier<PyramidLink>> {
    const TAG: [u8; 4] = *b"MODS";
    const VERSION: u8 = 2;

    fn check_in(&self, _: &Manifest) -> Checked {
        self.check()
    }

    fn blobs(&self) -> Vec<BlobId> {
        self.iter().filter_map(|modifier| Some(modifier.shape.file()?.root)).collect()
    }
}
