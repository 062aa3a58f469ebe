use farfield_formats::raster::RasterPyramid;
use farfield_formats::stream::Outfit;
use farfield_formats::world::{BakedModifier, Sphere, Terrain};
use serde::{Deserialize, Serialize};

/// All that the ground is made from.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Land {
    /// Without one, it is flat.
    pub sphere: Option<Sphere>,
    /// What is generated.
    pub terrain: Terrain,
    /// What is laid on that, in order, each with the tiles of its data that are at hand.
    #[serde(
        serialize_with = "Outfit::write_landscaping",
        deserialize_with = "Outfit::read_landscaping"
    )]
    pub modifiers: Vec<BakedModifier<RasterPyramid>>,
}

impl From<Terrain> for Land {
    fn from(terrain: Terrain) -> Self {
        Self { terrain, ..Self::default() }
    }
}
