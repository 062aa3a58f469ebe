//! The height of the floor under each object that stands on it. Finding one takes microseconds, and a
//! scene may have a hundred thousand.

use farfield_formats::features::drainage::Drainage;
use farfield_formats::features::fresh_water::Waters;
use farfield_formats::features::modifiers::BakedModifier;
use farfield_formats::features::modifiers::raster::PyramidLink;
use farfield_formats::features::planets::Sphere;
use farfield_formats::world::Terrain;
use farfield_world::Floor;
use glam::{DVec3, Vec3Swizzles};
use rayon::prelude::*;

use crate::Baked;

/// How many heights one thread finds at a time.
const BATCH: usize = 2500;

/// All that a floor is made from.
#[derive(Clone, Debug, Default, PartialEq)]
struct FloorKey {
    sphere: Option<Sphere>,
    terrain: Terrain,
    modifiers: Vec<BakedModifier<PyramidLink>>,
    sea_level_m: Option<f32>,
    waters: Vec<Waters>,
    drainage: Option<Drainage>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct GroundHeightCache {
    floor: FloorKey,
    /// What was asked for last, and the answers.
    places_m: Vec<DVec3>,
    heights_m: Vec<f64>,
}

impl GroundHeightCache {
    /// Forgets the heights, unless they were found on the floor that `baked` has.
    pub(crate) fn clear_if_changed(&mut self, baked: &Baked) {
        let floor = FloorKey {
            sphere: baked.land.sphere,
            terrain: baked.land.terrain.clone(),
            modifiers: baked.manifest.modifiers.clone(),
            sea_level_m: baked.manifest.sea_level_m(),
            waters: baked.manifest.fresh_water.drawn.clone(),
            drainage: baked.manifest.drainage,
        };
        if self.floor != floor {
            *self = Self { floor, ..Self::default() };
        }
    }

    /// The height at each place. One that was at the same index last time is not found again.
    /// Each thread calls `new_floor` for a floor of its own.
    pub(crate) fn heights_m(
        &mut self,
        places_m: Vec<DVec3>,
        new_floor: impl Fn() -> Floor + Sync,
    ) -> &[f64] {
        let is_new = |&(index, at_m): &(usize, DVec3)| {
            self.places_m.get(index).is_none_or(|last_m| last_m.xz() != at_m.xz())
        };
        let (indices, lacking_m): (Vec<_>, Vec<_>) =
            places_m.iter().copied().enumerate().filter(is_new).unzip();
        let find = |some_m: &[DVec3]| new_floor().heights_m(some_m);
        // A few are found here, and not behind whatever the pool is baking.
        let found_m = match lacking_m.len() {
            0 => Vec::new(),
            1..=BATCH => find(&lacking_m),
            _ => lacking_m.par_chunks(BATCH).flat_map_iter(find).collect(),
        };
        self.heights_m.resize(places_m.len(), 0.0);
        for (index, height_m) in indices.into_iter().zip(found_m) {
            self.heights_m[index] = height_m;
        }
        self.places_m = places_m;
        &self.heights_m
    }
}
