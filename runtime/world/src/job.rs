use farfield_formats::stream::{Outfit, Sowing};
use farfield_formats::world::{Leaf, Pattern};
use serde::{Deserialize, Serialize};

use crate::material::Swatch;
use crate::scatter::{Climate, canopy, sow};
use crate::space::Node;
use crate::tile::{LightMap, Tile};
use crate::{Generator, Grid, Land, mesh, pattern, plant};

/// Work that is too slow for the drawing thread. A job holds all that it needs and its result is
/// bytes, so a thread can run it and so can a Web Worker that shares no memory.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[expect(
    missing_docs,
    reason = "the fields are the arguments of the function that each variant names"
)]
pub enum Job {
    /// That work, on one node.
    Ground {
        work: Groundwork,
        land: Land,
        node: Node,
        to_sun: [f32; 3],
        #[serde(
            serialize_with = "Outfit::write_landscaping",
            deserialize_with = "Outfit::read_landscaping"
        )]
        sowings: Vec<Sowing>,
        climate: Climate,
    },
    /// [`Generator::sample`] on a square grid. The result is the heights, as f32.
    Heights { land: Land, origin_m: [f64; 2], step_m: f64, side: u16 },
    /// [`pattern::surface`].
    Pattern(Pattern),
    /// [`pattern::noise`].
    Noise,
    /// [`plant::leaves`].
    Leaves(Leaf),
    /// [`Swatch::generate`].
    Swatch(Swatch),
    /// Decodes the last of these levels into [parts](mesh::PackedPart).
    Mesh(Vec<Vec<u8>>),
}

/// What is made of a node's ground.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Groundwork {
    /// [`Tile::generate`], with its [`canopy`].
    Tile,
    /// [`Tile::sketch`].
    Sketch,
    /// [`LightMap::generate`], with its canopy too.
    Light,
    /// [`sow`], for the first layer.
    Plot,
}

impl Job {
    /// Does the work.
    pub fn run(&self) -> Vec<u8> {
        match *self {
            Self::Ground { work, ref land, node, to_sun, ref sowings, ref climate } => {
                let (generator, sea_level_m) = (&Generator::of(land), climate.sea_level_m);
                let canopy = |light: &mut LightMap| {
                    if Outfit::Landscaped.is_built() {
                        light.canopy = canopy(generator, node, sowings, climate);
                    }
                };
                match work {
                    Groundwork::Tile => {
                        let mut tile = Tile::generate(generator, node, sea_level_m, to_sun);
                        canopy(&mut tile.light);
                        tile.to_bytes()
                    }
                    Groundwork::Sketch => Tile::sketch(generator, node, sea_level_m).to_bytes(),
                    Groundwork::Light => {
                        let mut light = LightMap::generate(generator, node, sea_level_m, to_sun);
                        canopy(&mut light);
                        light.to_bytes()
                    }
                    Groundwork::Plot if !Outfit::Landscaped.is_built() => Vec::new(),
                    Groundwork::Plot => {
                        bytemuck::cast_slice(&sow(generator, node, &sowings[0], climate)).to_vec()
                    }
                }
            }
            Self::Heights { ref land, origin_m, step_m, side } => {
                let grid = Grid { origin_m, step_m, count: [side.into(); 2] };
                bytemuck::cast_slice(&Generator::of(land).sample(&grid).heights_m).to_vec()
            }
            Self::Pattern(pattern) => pattern::surface(pattern).into_flattened(),
            Self::Noise => pattern::noise().into_flattened(),
            Self::Leaves(_) if !Outfit::Landscaped.is_built() => Vec::new(),
            Self::Swatch(_) | Self::Mesh(_) if !Outfit::Furnished.is_built() => Vec::new(),
            Self::Leaves(leaf) => plant::leaves(leaf).into_flattened(),
            Self::Swatch(swatch) => swatch.generate().into_flattened(),
            Self::Mesh(ref stream) => mesh::unpack(stream),
        }
    }

    /// The job as a message to a worker of the same build.
    pub fn encode(&self) -> Vec<u8> {
        postcard::serialize_with_flavor(self, Message(Vec::new()))
            .expect("plain data always fits in a Vec")
    }

    /// Reads what [`Self::encode`] wrote.
    pub fn decode(message: &[u8]) -> Option<Self> {
        farfield_formats::stream::read(message)
    }
}

/// Bytes that are added out of line. postcard's own copy the growing of a vector into every field.
struct Message(Vec<u8>);

impl postcard::ser_flavors::Flavor for Message {
    type Output = Vec<u8>;

    #[inline(never)]
    fn try_extend(&mut self, bytes: &[u8]) -> postcard::Result<()> {
        self.0.extend_from_slice(bytes);
        Ok(())
    }

    fn try_push(&mut self, byte: u8) -> postcard::Result<()> {
        self.try_extend(&[byte])
    }

    fn finalize(self) -> postcard::Result<Vec<u8>> {
        Ok(self.0)
    }
}
