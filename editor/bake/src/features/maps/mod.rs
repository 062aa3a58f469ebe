//! Real places: the coordinates that an elevation map gives a scene, and the tracks, points and areas that are laid by them.

mod crs;
mod frame;
mod geojson;
mod gpx;
mod simplify;
mod vector_map;

pub use crs::Crs;
pub use frame::MapFrame;
pub use simplify::simplified;
pub use vector_map::{Geometry, MapFeature, VectorMap};
