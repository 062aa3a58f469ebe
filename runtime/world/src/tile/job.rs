use farfield_formats::{hook, wire_enum, wire_struct};

use super::{LightMap, TexelGround, Tile};
use crate::features::plants::Canopy;
use crate::space::Node;
use crate::{Generator, Land, Runnable};

/// How much of a tile a job makes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TileWork {
    /// All of it. [`Tile::from_bytes`] reads the result.
    Tile,
    /// All of it but its shadows and its canopy, which is much quicker.
    Sketch,
    /// Only its light map. [`LightMap::from_bytes`] reads the result.
    Light,
}

/// Makes one tile, or lights it again.
#[derive(Clone, Debug, PartialEq)]
pub struct TileJob {
    /// What to make.
    pub work: TileWork,
    /// The ground, with the data that lies under the tile.
    pub land: Land,
    /// The tile.
    pub node: Node,
    /// Shadows fall on the sea, and heights count from it.
    pub sea_level_m: Option<f32>,
    /// The direction of the sun, as [`Tile::generate`] takes it.
    pub to_sun: [f32; 3],
    /// What tints the ground from afar.
    pub canopy: Canopy,
}

wire_enum!(TileWork { Tile, Sketch, Light });
wire_struct!(TileJob { work, land, node, sea_level_m, to_sun, canopy });

impl Runnable for TileJob {
    fn run(&self) -> Vec<u8> {
        let (&Self { node, sea_level_m, to_sun, .. }, generator) =
            (self, &Generator::of(&self.land));
        let light = |ground: &TexelGround| {
            let to_sun = (self.work != TileWork::Sketch).then_some(to_sun);
            let mut light = LightMap::new(generator, ground, sea_level_m, to_sun);
            if to_sun.is_some() {
                hook!(Plants, light.canopy = self.canopy.texels(generator, ground));
            }
            light
        };
        match self.work {
            TileWork::Tile | TileWork::Sketch => {
                Tile::lit_by(generator, node, sea_level_m, &light).to_bytes()
            }
            TileWork::Light => light(&TexelGround::new(generator, node)).to_bytes(),
        }
    }
}
