use farfield_formats::features::sea::Sea;
use glam::DVec3;

use crate::space::{Ray, Space};
use crate::{Generator, Land};

/// What cameras and objects rest on: the ground, or the sea where that is higher. It needs no tiles.
#[cfg_attr(not(target_arch = "wasm32"), derive(Clone))]
pub struct Floor {
    ground: Generator,
    sea_level_m: f32,
}

impl Floor {
    /// The floor of a world.
    pub fn new(land: &Land, sea: Option<Sea>) -> Self {
        Self { ground: Generator::of(land), sea_level_m: sea.map_or(f32::MIN, |sea| sea.level_m) }
    }

    /// What its places and points count from.
    pub fn space(&self) -> &Space {
        self.ground.space()
    }

    /// Has them count from elsewhere in the same world.
    pub fn move_to(&mut self, space: Space) {
        self.ground.move_to(space);
    }

    /// The ground, under the sea too.
    pub fn ground(&self) -> &Generator {
        &self.ground
    }

    /// Its height under a place, or over it.
    pub fn height_m(&self, position_m: DVec3) -> f64 {
        self.ground.height_at(position_m.x, position_m.z).max(self.sea_level_m).into()
    }

    /// Its height at each of many places, in a small part of the time that asking for them one by one takes.
    #[cfg(not(target_arch = "wasm32"))]
    pub fn heights_m(&self, positions_m: &[DVec3]) -> Vec<f64> {
        let places_m: Vec<_> = positions_m.iter().map(|at_m| [at_m.x, at_m.z]).collect();
        let ground_m = self.ground.heights_at(&places_m);
        ground_m.into_iter().map(|height_m| height_m.max(self.sea_level_m).into()).collect()
    }

    /// Whether it is water there.
    pub fn is_wet(&self, position_m: DVec3) -> bool {
        self.ground.height_at(position_m.x, position_m.z) < self.sea_level_m
    }

    /// How far along `ray` it is first met, to within 0.3%. In a flat world it must be within 30 km.
    pub fn along(&self, ray: &Ray) -> Option<f64> {
        let (space, mut distance_m, mut last) = (self.space(), 0.0, None);
        // Past a planet's centre, and past its far hills, the ray only climbs.
        let (end_m, least_step) = match space.is_round() {
            true => ((space.centre_m() - ray.origin).dot(ray.direction) + 30_000.0, 0.000_3),
            false => (30_000.0, 0.003),
        };
        while distance_m < end_m {
            let place_m = space.unbend(ray.at(distance_m));
            let over_m = place_m.y - self.height_m(place_m);
            if over_m < 0.05 {
                // From orbit, the last step is kilometres long.
                let back = |(from_m, high_m): (f64, f64)| {
                    (distance_m - from_m) * over_m.min(0.0) / (high_m - over_m)
                };
                return Some(distance_m + last.map_or(0.0, back));
            }
            last = Some((distance_m, over_m));
            distance_m += (over_m * 0.4).max(0.05 + distance_m * least_step);
        }
        None
    }
}
