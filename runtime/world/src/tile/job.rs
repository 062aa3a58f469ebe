use farfield_formats::{hook, wire_enum, wire_struct};

use super::{LightMap, Tile};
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
        let add_canopy = |light: &mut LightMap| {
            hook!(Plants, light.canopy = self.canopy.texels(generator, node));
        };
        match self.work {
            TileWork::Tile => {
                let mut tile = Tile::generate(generator, node, sea_level_m, to_sun);
                add_canopy(&mut tile.light);
                tile.to_bytes()
            }
            TileWork::Sketch => Tile::sketch(generator, node, sea_level_m).to_bytes(),
            TileWork::Light => {
                let mut light = LightMap::generate(generator, node, sea_level_m, to_sun);
                add_canopy(&mut light);
                light.to_bytes()
            }
        }
    }
}
