//! The height of the floor under each object that stands on it. Finding one takes microseconds, and a
//! scene may have a hundred thousand.

use farfield_formats::features::modifiers::BakedModifier;
use farfield_formats::features::modifiers::raster::PyramidLink;
use farfield_formats::features::planets::Sphere;
use farfield_formats::world::Terrain;
use farfield_world::Floor;
use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::Baked;

/// How many heights one thread finds at a time.
const BATCH: usize = 500;

/// All that a floor is made from.
#[derive(Clone, Debug, Default, PartialEq)]
struct FloorKey {
    sphere: Option<Sphere>,
    terrain: Terrain,
    modifiers: Vec<BakedModifier<PyramidLink>>,
    sea_level_m: Option<f32>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct GroundHeightCache {
    floor: FloorKey,
    heights_m: FxHashMap<[u64; 2], f64>,
}

fn key(place_m: DVec3) -> [u64; 2] {
    // Round numbers differ only in their high bits, of which the hash makes little.
    [place_m.x, place_m.z].map(|axis| axis.to_bits().swap_bytes())
}

impl GroundHeightCache {
    /// Forgets the heights, unless they were found on the floor that `baked` has.
    pub(crate) fn clear_if_changed(&mut self, baked: &Baked) {
        let floor = FloorKey {
            sphere: baked.land.sphere,
            terrain: baked.land.terrain.clone(),
            modifiers: baked.manifest.modifiers.clone(),
            sea_level_m: baked.manifest.sea_level_m(),
        };
        if self.floor != floor {
            *self = Self { floor, heights_m: FxHashMap::default() };
        }
    }

    /// Keeps the heights at just these places, and finds those that it lacks.
    /// Each thread calls `new_floor` for a floor of its own.
    pub(crate) fn update(
        &mut self,
        mut places_m: Vec<DVec3>,
        new_floor: impl Fn() -> Floor + Sync,
    ) {
        let known = std::mem::take(&mut self.heights_m);
        self.heights_m.reserve(places_m.len());
        places_m.retain(|&at| {
            known.get(&key(at)).map(|&height_m| self.heights_m.insert(key(at), height_m)).is_none()
        });
        let find = |some: &[DVec3]| {
            let floor = new_floor();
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

    /// The height at one of the places of the last [`Self::update`].
    pub(crate) fn height_m(&self, place_m: DVec3) -> f64 {
        self.heights_m[&key(place_m)]
    }
}
