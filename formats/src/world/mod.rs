//! The settings that every world has, whatever its features.
//!
//! Lengths are in metres and angles in degrees. Y is up, north is -Z and east is +X.

mod area;
mod colour;
mod ground;
mod site;
mod sky;
mod terrain;
mod view;
mod water;
mod wrap;

pub use area::Area;
pub use colour::Srgb;
pub use ground::{Ground, Pattern, Surface, Zone};
pub use site::Site;
pub use sky::{Body, Clouds, Day, Palette, Sky, Stop};
pub use terrain::{Band, Basis, Erosion, Fractal, Layer, Mask, Terraces, Terrain};
pub use view::{CameraMode, Cracks, Drawing, View};
pub use water::WaterColours;
pub use wrap::Wrap;

use crate::Range;

/// How far a position may lie from the origin along each axis.
pub const COORDINATE_M: Range<f64> = -1e7..=1e7;

/// The heights that a setting may name.
pub const ALTITUDE_M: Range = -10_000.0..=10_000.0;

/// A share of something.
pub const SHARE: Range = 0.0..=1.0;

/// An angle that may go round once either way.
pub const ROTATION_DEG: Range = -360.0..=360.0;
