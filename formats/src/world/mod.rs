//! The settings of a world. `scene.ron` and the manifest hold the same types.
//!
//! Lengths are in metres and angles in degrees. Y is up, north is -Z and east is +X.

mod colour;
mod feature;
mod ground;
mod material;
mod planet;
mod plant;
mod raw;
mod scatter;
mod sky;
mod terrain;
mod view;

pub use colour::Srgb;
pub use feature::{
    BakedModifier, Bump, EDGE_M, FEATURE_SIZE_M, HEIGHTMAP_HEIGHT_M, HEIGHTMAP_SIZE_M, Heightmap,
    Landform, Path, PathKind, Pin, Shape, Stamp,
};
pub use ground::{Ground, Pattern, Sea, Surface, Zone};
pub use material::{BuiltIn, Finish, Method, Relief, Wrap};
pub use planet::{Planet, Site, Sphere, Tessellation};
pub use plant::{Leaf, PLANT_HEIGHT_M, Plant, Rock};
pub use raw::{ByteOrder, RawLayout, RawSample};
pub use scatter::{Kind, Rules, SCATTER_LAYERS};
pub use sky::{Body, Clouds, Day, Palette, Sky, Stop};
pub use terrain::{Band, Basis, Erosion, Fractal, Layer, Mask, Terraces, Terrain};
pub use view::{CameraMode, Cracks, Drawing, View};

use crate::Range;

/// How far a position may lie from the origin along each axis.
pub const COORDINATE_M: Range<f64> = -1e7..=1e7;

/// The heights that a setting may name.
pub const ALTITUDE_M: Range = -10_000.0..=10_000.0;

/// A share of something.
pub const SHARE: Range = 0.0..=1.0;

/// An angle that may go round once either way.
pub const TURN_DEG: Range = -360.0..=360.0;
