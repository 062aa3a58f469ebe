//! What is laid over the ground's zones: painted surfaces, those of areas and roads, lines, and draped pictures.

#[cfg(feature = "document")]
pub(crate) mod document;

use crate::check::{Check, Checked, require};
use crate::stream::{Manifest, Section};
use crate::world::{Srgb, Surface};
use crate::{wire_enum, wire_struct};

pub(super) const TITLE: &str = "Surfaces, lines and draped pictures";

pub(super) fn is_used(world: &Manifest) -> bool {
    !world.overlays.is_empty()
}

/// How many surfaces are not painted by the id of an overlay: those of the four zones, and the cliffs'.
pub const ZONE_SURFACES: u8 = 5;

/// The last id that a brush can paint.
pub const LAST_PAINTED_SURFACE: u8 = ZONE_SURFACES + 99;

/// One more draw of the ground, where it shows. They are drawn in the order of their list.
#[derive(Clone, Debug, PartialEq)]
pub enum Overlay {
    /// A surface.
    Surface(SurfaceOverlay),
    /// A plain colour, which is bright in the shade too.
    Line(LineOverlay),
    /// One page of a picture.
    Drape(DrapedPage),
}

/// A surface, where the modifiers put it.
#[derive(Clone, Debug, PartialEq)]
pub struct SurfaceOverlay {
    /// What the modifiers and the channels of paint call it.
    pub id: u8,
    /// Its indices are into `textures` and `materials`.
    pub surface: Surface<u32, u32>,
    /// Its furrows.
    pub furrows: Option<Stripes>,
}

/// Parallel planes, in the world's own axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stripes {
    /// A point of one of them.
    pub origin_m: [f64; 3],
    /// Across them, and as long as their number in a metre.
    pub per_m: [f32; 3],
}

/// The colour of some lines.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LineOverlay {
    /// What the modifiers call it.
    pub id: u8,
    /// As it shows.
    pub colour: Srgb,
}

/// A texture that is projected straight down.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DrapedPage {
    /// An index into the manifest's `textures`.
    pub texture: u32,
    /// Its top left corner, in the world's own axes.
    pub corner_m: [f64; 3],
    /// From there along its top, and down its left side. They are at right angles.
    pub sides_m: [[f32; 3]; 2],
    /// From 0 to 1.
    pub opacity: f32,
}

impl Overlay {
    /// The id of its mask. A draped page has none.
    pub fn id(&self) -> Option<u8> {
        match self {
            Self::Surface(SurfaceOverlay { id, .. }) | Self::Line(LineOverlay { id, .. }) => {
                Some(*id)
            }
            Self::Drape(_) => None,
        }
    }

    /// Its surface, if it is one.
    pub fn surface(&self) -> Option<&Surface<u32, u32>> {
        if let Self::Surface(overlay) = self { Some(&overlay.surface) } else { None }
    }
}

wire_enum!(Overlay { Surface(value), Line(value), Drape(value) });
wire_struct!(SurfaceOverlay { id, surface, furrows });
wire_struct!(Stripes { origin_m, per_m });
wire_struct!(LineOverlay { id, colour });
wire_struct!(DrapedPage { texture, corner_m, sides_m, opacity });

impl Section for Vec<Overlay> {
    const TAG: [u8; 4] = *b"OVER";
    const VERSION: u8 = 1;

    fn check_in(&self, world: &Manifest) -> Checked {
        let is_sound = |overlay: &Overlay| match overlay {
            Overlay::Surface(own) => own.surface.check().is_ok() && world.has_maps_of(&own.surface),
            Overlay::Line(_) => true,
            Overlay::Drape(page) => (page.texture as usize) < world.textures.len(),
        };
        require("overlays", self.iter().all(is_sound), "must name textures and materials")
    }
}
