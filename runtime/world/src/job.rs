use farfield_formats::stream::{Outfit, ScatterRules};
use farfield_formats::world::{Leaf, Pattern};
use serde::{Deserialize, Serialize};

use crate::material::ProceduralTexture;
use crate::scatter::{Climate, canopy, place_instances};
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
        work: TileWork,
        land: Land,
        node: Node,
        to_sun: [f32; 3],
        #[serde(
            serialize_with = "Outfit::write_landscaping",
            deserialize_with = "Outfit::read_landscaping"
        )]
        scatter_rules: Vec<ScatterRules>,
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
    /// [`ProceduralTexture::generate`].
    ProceduralTexture(ProceduralTexture),
    /// Decodes the last of these levels into [parts](mesh::PackedPart).
    Mesh(Vec<Vec<u8>>),
}

/// What is made of a node's ground.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum TileWork {
    /// [`Tile::generate`], with its [`canopy`].
    Tile,
    /// [`Tile::sketch`].
    Sketch,
    /// [`LightMap::generate`], with its canopy too.
    Light,
    /// [`place_instances`], for the first layer.
    Scatter,
}

impl Job {
    /// Does the work.
    pub fn run(&self) -> Vec<u8> {
        match *self {
            Self::Ground { work, ref land, node, to_sun, ref scatter_rules, ref climate } => {
                let (generator, sea_level_m) = (&Generator::of(land), climate.sea_level_m);
                let canopy = |light: &mut LightMap| {
                    if Outfit::Landscaped.is_built() {
                        light.canopy = canopy(generator, node, scatter_rules, climate);
                    }
                };
                match work {
                    TileWork::Tile => {
                        let mut tile = Tile::generate(generator, node, sea_level_m, to_sun);
                        canopy(&mut tile.light);
                        tile.to_bytes()
                    }
                    TileWork::Sketch => Tile::sketch(generator, node, sea_level_m).to_bytes(),
                    TileWork::Light => {
                        let mut light = LightMap::generate(generator, node, sea_level_m, to_sun);
                        canopy(&mut light);
                        light.to_bytes()
                    }
                    TileWork::Scatter if !Outfit::Landscaped.is_built() => Vec::new(),
                    TileWork::Scatter => bytemuck::cast_slice(&place_instances(
                        generator,
                        node,
                        &scatter_rules[0],
                        climate,
                    ))
                    .to_vec(),
                }
            }
            Self::Heights { ref land, origin_m, step_m, side } => {
                let grid = Grid { origin_m, step_m, count: [side.into(); 2] };
                bytemuck::cast_slice(&Generator::of(land).sample(&grid).heights_m).to_vec()
            }
            Self::Pattern(pattern) => pattern::surface(pattern).into_flattened(),
            Self::Noise => pattern::noise().into_flattened(),
            Self::Leaves(_) if !Outfit::Landscaped.is_built() => Vec::new(),
            Self::ProceduralTexture(_) | Self::Mesh(_) if !Outfit::Furnished.is_built() => {
                Vec::new()
            }
            Self::Leaves(leaf) => plant::leaves(leaf).into_flattened(),
            Self::ProceduralTexture(swatch) => swatch.generate().into_flattened(),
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
