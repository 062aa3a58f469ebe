//! The height of the floor under each object that stands on it. Finding one takes microseconds, and a
//! scene may have a hundred thousand.

use farfield_formats::features::modifiers::BakedModifier;
use farfield_formats::features::modifiers::raster::PyramidLink;
use farfield_formats::features::planets::Sphere;
use farfield_formats::features::sea::Sea;
use farfield_formats::world::Terrain;
use farfield_world::{Floor, Land};
use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

const BATCH: usize = 500;

/// All that a floor is made from. The last is the level of the sea.
pub(crate) type FloorSource =
    (Option<Sphere>, Terrain, Vec<BakedModifier<PyramidLink>>, Option<f32>);

#[derive(Clone, Debug, Default)]
pub(crate) struct GroundHeightCache {
    ground: FloorSource,
    heights_m: FxHashMap<[u64; 2], f64>,
}

fn key(place_m: DVec3) -> [u64; 2] {
    [place_m.x, place_m.z].map(f64::to_bits)
}

impl GroundHeightCache {
    /// Forgets the heights, if they are of other ground.
    pub(crate) fn follow(&mut self, ground: FloorSource) {
        if self.ground != ground {
            *self = Self { ground, heights_m: FxHashMap::default() };
        }
    }

    /// Keeps the heights at just these places, and finds those that it lacks.
    pub(crate) fn survey(&mut self, land: &Land, sea: Option<Sea>, mut places_m: Vec<DVec3>) {
        let known = std::mem::take(&mut self.heights_m);
        self.heights_m
            .extend(places_m.iter().filter_map(|&at| Some((key(at), *known.get(&key(at))?))));
        places_m.retain(|&at| !known.contains_key(&key(at)));
        let find = |some: &[DVec3]| {
            let floor = Floor::new(land, sea);
            some.iter().map(|&at| (key(at), floor.height_m(at))).collect::<Vec<_>>()
        };
        // A few are found here, and not behind whatever the pool is baking.
        let found = match places_m.len() {
            0 => return,
            1..=BATCH => find(&places_m),
            _ => places_m.par_chunks(BATCH).flat_map_iter(find).collect(),
        };
        self.heights_m.extend(found);
    }

    /// At a place of the last survey.
    pub(crate) fn height_m(&self, place_m: DVec3) -> f64 {
        self.heights_m[&key(place_m)]
    }
}
