//! From a terrain's settings to its heights.

mod erosion;
mod fractal;
mod layer;
mod memo;
mod node_points;
mod pass;
mod round;
mod scattered;
#[cfg(test)]
mod tests;

use farfield_formats::features::planets::Sphere;
use farfield_formats::hook;
use farfield_formats::world::{Site, Terrain};
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};

use crate::Grid;
use crate::features::fresh_water::WaterSample;
use crate::noise::{Field, MAX_LANES, OnPlane, Points};
use crate::space::Space;
use layer::{Layer, LayerSum};

pub(crate) use node_points::NodePoints;
pub use pass::Coverage;
pub(crate) use pass::{CoverageKind, Query, TerrainPass};
pub(crate) use round::directions;

/// What the generator knows of each point of a [`Grid`].
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Samples {
    /// The ground's height.
    pub heights_m: Vec<f32>,
    /// From -1 in the bed of a gully to 1 on the rib between two; 0 without erosion.
    pub ribs: Vec<f32>,
    /// From 0 to 1: how much of it a road or an area has levelled. It is empty if none is near.
    pub built: Vec<f32>,
    /// Its lakes and rivers. It is empty if none is near.
    pub water: Vec<WaterSample>,
}

impl Samples {
    /// The heights, raised to any lake or river. Light goes by those.
    pub(crate) fn surfaces_m(mut self) -> Vec<f32> {
        hook!(
            FreshWater,
            for (height_m, water) in self.heights_m.iter_mut().zip(&self.water) {
                *height_m = height_m.max(water.level_m);
            }
        );
        self.heights_m
    }

    fn padded(count: usize) -> Self {
        let zeros = || vec![0.0; count + MAX_LANES];
        Self { heights_m: zeros(), ribs: zeros(), ..Self::default() }
    }

    fn cut_to(mut self, count: usize) -> Self {
        self.heights_m.truncate(count);
        self.ribs.truncate(count);
        self
    }
}

/// A terrain, ready to be sampled.
///
/// A point's height depends on nothing but its position: not on the grid that it is part of, nor
/// on the processor. So tiles of any level meet exactly, and can be made in any order. On a planet,
/// grids are of the places of one [`Space`].
#[cfg_attr(not(target_arch = "wasm32"), derive(Clone))]
pub struct Generator {
    layers: Vec<Layer>,
    passes: Vec<Box<dyn TerrainPass>>,
    space: Space,
    roughness: f32,
    pub(crate) level: Level,
    memo: Option<memo::Memo>,
}

impl Generator {
    /// A flat world. `terrain` must be in range, as those of a loaded scene or a decoded manifest are.
    pub fn new(terrain: &Terrain) -> Self {
        Self::on(None, terrain)
    }

    /// A planet, or without `sphere` a flat world. `terrain` must be in range, as for [`Self::new`].
    pub fn on(sphere: Option<Sphere>, terrain: &Terrain) -> Self {
        let (space, mut layers, mut erosion_follows) =
            (Space::at(sphere, Site::default()), Vec::new(), false);
        for layer in terrain.layers.iter().rev().filter(|layer| layer.enabled) {
            erosion_follows |= layer.erosion.is_some();
            layers.insert(0, Layer::new(layer, terrain.seed, erosion_follows, &space));
        }
        let roughness = sphere.map_or(1.0, |sphere| sphere.roughness);
        Self { layers, passes: Vec::new(), space, roughness, level: Level::new(), memo: None }
    }

    /// What its places count from.
    pub fn space(&self) -> &Space {
        &self.space
    }

    /// Has its places count from elsewhere in the same world.
    pub fn move_to(&mut self, space: Space) {
        (self.space, self.memo) = (space, None);
    }

    /// This ground, with places that count from a site.
    pub fn at_site(mut self, site: Site) -> Self {
        self.move_to(self.space.moved_to(site));
        self
    }

    /// The ground's height at one place.
    pub fn height_at(&self, x_m: f64, z_m: f64) -> f32 {
        self.sample(&Grid::at([x_m, z_m])).heights_m[0]
    }

    /// Samples every point of `grid`.
    pub fn sample(&self, grid: &Grid) -> Samples {
        self.sample_down_to(grid, 0.0)
    }

    /// Samples every point of `grid`, but may leave out painted or imported detail that is finer than the grid's step.
    /// On a grid of tiles, paint still comes out exact.
    pub fn sample_coarsely(&self, grid: &Grid) -> Samples {
        self.sample_down_to(grid, grid.step_m)
    }

    /// What covers each point of `grid`.
    pub fn coverage(&self, grid: &Grid) -> Vec<Coverage> {
        self.coverage_of(Query::Grid(grid), CoverageKind::All)
    }

    pub(crate) fn sample_down_to(&self, grid: &Grid, resolution_m: f64) -> Samples {
        self.shaped(Query::Grid(grid), resolution_m, self.generate(grid))
    }

    /// The generated heights on a grid of another space's places, before any pass.
    pub(crate) fn generated_heights_m(&self, space: &Space, grid: &Grid) -> Vec<f32> {
        if space.is_round() && *space != self.space {
            self.generate_toward(&directions(space, grid), 0.0).heights_m
        } else {
            self.generate(grid).heights_m
        }
    }

    fn generate(&self, grid: &Grid) -> Samples {
        self.memo.as_ref().map_or_else(|| self.generate_anew(grid), |memo| memo(self, grid))
    }

    fn generate_anew(&self, grid: &Grid) -> Samples {
        if self.space.is_round() {
            return self.generate_toward(&directions(&self.space, grid), 0.0);
        }
        dispatch!(self.level, simd => self.sample_with(simd, grid))
    }

    #[inline(always)]
    fn sample_with<S: Simd>(&self, simd: S, grid: &Grid) -> Samples {
        let ([columns, rows], lanes) = (grid.count, S::f32s::LEN);
        let lattices: Vec<Vec<f32>> =
            self.layers.iter().map(|layer| layer.lattice_values(self.level, grid)).collect();

        // Vectors run along the rows, or down a grid that is a single column.
        let (axis, length, runs) = if columns == 1 { (1, rows, 1) } else { (0, columns, rows) };
        let along: Vec<f64> =
            (0..length + MAX_LANES).map(|index| grid.point(index, index)[axis]).collect();

        // A run's last vector spills into the next run, which then overwrites it.
        let mut samples = Samples::padded(columns * rows);
        for run in 0..runs {
            let across = grid.point(0, run)[1 - axis];
            for first in (0..length).step_by(lanes) {
                let points = OnPlane::run(simd, axis, &along[first..first + lanes], across);
                self.fill(simd, &points, &lattices, run * length + first, &mut samples);
            }
        }
        samples.cut_to(columns * rows)
    }

    /// Writes one vector of samples, from index `at` on.
    #[inline(always)]
    fn fill<S: Simd>(
        &self,
        simd: S,
        points: &impl Points<S>,
        lattices: &[Vec<f32>],
        at: usize,
        samples: &mut Samples,
    ) {
        let run = at..at + S::f32s::LEN;
        let mut relief = LayerSum { height: Field::zero(simd), ribs: S::f32s::splat(simd, 0.0) };
        for (layer, lattice) in self.layers.iter().zip(lattices) {
            layer.apply(points, lattice.get(run.clone()).unwrap_or(&[]), &mut relief);
        }
        (relief.height.value * self.roughness).store_slice(&mut samples.heights_m[run.clone()]);
        relief.ribs.store_slice(&mut samples.ribs[run]);
    }
}
