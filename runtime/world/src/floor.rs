use farfield_formats::features::sea::Sea;
use glam::DVec3;

use crate::features::fresh_water::WaterSample;
use crate::space::{Ray, Space};
use crate::{Generator, Grid, Land, Samples};

/// What cameras and objects rest on: the ground, or the water where that is higher. It needs no tiles.
#[cfg_attr(not(target_arch = "wasm32"), derive(Clone))]
pub struct Floor {
    ground: Generator,
    sea_level_m: f32,
}

/// The ground at one place, and the water over it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct WaterColumn {
    /// The height of the ground, under water too.
    pub bed_m: f32,
    /// The height of the sea, a lake or a river. Where it is dry, it is that of the ground.
    pub surface_m: f32,
}

impl WaterColumn {
    /// Zero where it is dry.
    pub fn depth_m(self) -> f32 {
        self.surface_m - self.bed_m
    }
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

    /// The ground, under water too.
    pub fn ground(&self) -> &Generator {
        &self.ground
    }

    fn column_of(&self, bed_m: f32, water: Option<&WaterSample>) -> WaterColumn {
        let level_m = water.map_or(self.sea_level_m, |water| water.level_m.max(self.sea_level_m));
        WaterColumn { bed_m, surface_m: bed_m.max(level_m) }
    }

    /// The ground and the water under a place, or over it.
    pub fn column(&self, position_m: DVec3) -> WaterColumn {
        let samples = self.ground.sample(&Grid::at([position_m.x, position_m.z]));
        self.column_of(samples.heights_m[0], samples.water.first())
    }

    /// The column at each point of a grid.
    pub fn columns(&self, grid: &Grid) -> Vec<WaterColumn> {
        self.columns_of(self.ground.sample(grid))
    }

    /// As [`Self::columns`], less the detail that [`Generator::sample_coarsely`] leaves out.
    pub fn coarse_columns(&self, grid: &Grid) -> Vec<WaterColumn> {
        self.columns_of(self.ground.sample_coarsely(grid))
    }

    fn columns_of(&self, Samples { heights_m, water, .. }: Samples) -> Vec<WaterColumn> {
        heights_m
            .iter()
            .enumerate()
            .map(|(index, &bed_m)| self.column_of(bed_m, water.get(index)))
            .collect()
    }

    /// The column at each of many places, in a small part of the time that asking for them one by one takes.
    pub fn columns_at(&self, places_m: &[[f64; 2]]) -> Vec<WaterColumn> {
        let mut columns = Vec::with_capacity(places_m.len());
        self.ground.visit_places(places_m, 0.0, &mut |bed_m, water| {
            columns.push(self.column_of(bed_m, water));
        });
        columns
    }

    /// Its height under a place, or over it.
    pub fn height_m(&self, position_m: DVec3) -> f64 {
        self.column(position_m).surface_m.into()
    }

    /// Its height at each of many places.
    pub fn heights_m(&self, positions_m: &[DVec3]) -> Vec<f64> {
        let places_m: Vec<_> = positions_m.iter().map(|at_m| [at_m.x, at_m.z]).collect();
        self.columns_at(&places_m).into_iter().map(|column| column.surface_m.into()).collect()
    }

    /// Whether it is water there.
    pub fn is_wet(&self, position_m: DVec3) -> bool {
        self.column(position_m).depth_m() > 0.0
    }

    /// How far along `ray` it is first met, to within 0.3%. In a flat world it must be within 30 km.
    pub fn along(&self, ray: &Ray) -> Option<f64> {
        let (space, mut distance_m, mut last) = (self.space(), 0.0, None);
        // Past a planet's centre, and past its far hills, the ray only climbs.
        let (end_m, least_step) = match space.is_round() {
            true => ((space.centre_m() - ray.origin).dot(ray.direction) + 30_000.0, 0.000_3),
            false => (30_000.0, 0.003),
        };
        // From under water, a ray meets the bed, or leaves through the surface and goes on.
        let is_submerged = self.height_m(space.unbend(ray.origin)) > space.unbend(ray.origin).y;
        let height_m = |place_m| {
            let WaterColumn { bed_m, surface_m } = self.column(place_m);
            f64::from(if is_submerged { bed_m } else { surface_m })
        };
        while distance_m < end_m {
            let place_m = space.unbend(ray.at(distance_m));
            let over_m = place_m.y - height_m(place_m);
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
