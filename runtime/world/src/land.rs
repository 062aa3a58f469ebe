use std::sync::Arc;

use farfield_formats::features::modifiers::BakedModifier;
use farfield_formats::features::modifiers::raster::RasterPyramid;
use farfield_formats::features::planets::Sphere;
use farfield_formats::stream::Manifest;
use farfield_formats::world::Terrain;
use farfield_formats::{hook, wire_struct};

use crate::features::fresh_water::Network;
use crate::{Generator, Grid, Runnable, features};

/// All that the ground is made from.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Land {
    /// Without one, it is flat.
    pub sphere: Option<Sphere>,
    /// What is generated.
    pub terrain: Terrain,
    /// What is laid on that, in order, each with the tiles of its data that are at hand.
    pub modifiers: Vec<BakedModifier<RasterPyramid>>,
    /// The lakes and rivers that are carved into all of that.
    pub waters: Vec<Arc<Network>>,
    /// Generated lakes and rivers besides those, which are found as they are needed.
    #[cfg(not(target_arch = "wasm32"))]
    pub basins: Option<Arc<features::drainage::BasinCache>>,
}

impl Land {
    /// A world's land, less its lakes and rivers and the modifiers whose data has to be fetched.
    pub fn without_data(world: &Manifest) -> Self {
        let modifiers = world.modifiers.iter().filter_map(|modifier| modifier.with_file(|_| None));
        let modifiers = hook!(Modifiers, modifiers.collect()).unwrap_or_default();
        Self {
            sphere: world.sphere(),
            terrain: world.terrain.clone(),
            modifiers,
            ..Self::default()
        }
    }
}

impl From<Terrain> for Land {
    fn from(terrain: Terrain) -> Self {
        Self { terrain, ..Self::default() }
    }
}

#[cfg(target_arch = "wasm32")]
wire_struct!(Land { sphere, terrain, modifiers in Modifiers, waters in FreshWater });
#[cfg(not(target_arch = "wasm32"))]
wire_struct!(Land { sphere, terrain, modifiers in Modifiers, waters in FreshWater } unsent { basins: None, });

impl Generator {
    /// The terrain with all that is laid on it.
    pub fn of(land: &Land) -> Self {
        let mut generator = Self::on(land.sphere, &land.terrain);
        features::add_terrain_passes(land, &mut generator);
        generator
    }
}

/// [`Generator::sample`] on a square grid. The result is the heights, as f32.
#[derive(Clone, Debug, PartialEq)]
pub struct HeightsJob {
    /// What to sample.
    pub land: Land,
    /// X and Z of the first point.
    pub origin_m: [f64; 2],
    /// From one point to the next.
    pub step_m: f64,
    /// Points along a side.
    pub side: u16,
}

wire_struct!(HeightsJob { land, origin_m, step_m, side });

impl Runnable for HeightsJob {
    fn run(&self) -> Vec<u8> {
        let grid =
            Grid { origin_m: self.origin_m, step_m: self.step_m, count: [self.side.into(); 2] };
        bytemuck::cast_slice(&Generator::of(&self.land).sample(&grid).heights_m).to_vec()
    }
}
