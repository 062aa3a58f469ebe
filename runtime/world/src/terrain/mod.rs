//! From a terrain's settings to its heights.

mod erosion;
mod fractal;
mod layer;
mod memo;
#[cfg(test)]
mod tests;

use farfield_formats::sheet::{Area, Sheet};
use farfield_formats::world::{Injection, Terrain};
use fearless_simd::{Level, dispatch, prelude::*};
use glam::DVec2;

use crate::Land;
use crate::features::{self, Feature, Marks};
use crate::noise::{Field, MAX_LANES, Points};
use layer::{Layer, Relief};

/// Evenly spaced points on the ground, in rows along +X that follow each other along +Z.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grid {
    /// X and Z of the first point.
    pub origin_m: [f64; 2],
    /// From one point to the next.
    pub step_m: f64,
    /// Columns and rows; neither is zero.
    pub count: [usize; 2],
}

impl Grid {
    /// A grid of one point.
    pub fn at(origin_m: [f64; 2]) -> Self {
        Self { origin_m, step_m: 0.0, count: [1, 1] }
    }

    /// X and Z of a point.
    pub fn point(&self, column: usize, row: usize) -> [f64; 2] {
        let [x, z] = self.origin_m;
        [x + column as f64 * self.step_m, z + row as f64 * self.step_m]
    }

    /// From its first point to its last.
    pub fn area(&self) -> Area {
        Area { min: self.origin_m, max: self.point(self.count[0] - 1, self.count[1] - 1) }
    }

    /// Calls `each` with the index and the place of every point in `area`, row by row.
    pub fn visit(&self, area: Area, each: &mut dyn FnMut(usize, DVec2)) {
        if !area.meets(&self.area()) {
            return;
        }
        let [columns, rows] = [0, 1].map(|axis| {
            // With no step these are infinite or NaN, and the casts then give the one point.
            let steps_to = |edge: [f64; 2]| (edge[axis] - self.origin_m[axis]) / self.step_m;
            steps_to(area.min).ceil() as usize
                ..=(steps_to(area.max) as usize).min(self.count[axis] - 1)
        });
        for row in rows {
            columns.clone().for_each(|column| {
                each(row * self.count[0] + column, self.point(column, row).into());
            });
        }
    }

    /// The rows of this grid, or the points of this row.
    pub(crate) fn pieces(&self) -> impl Iterator<Item = Self> {
        let [columns, rows] = self.count;
        (0..if rows > 1 { rows } else { columns }).map(move |index| match rows {
            1 => Self::at(self.point(index, 0)),
            _ => Self { origin_m: self.point(0, index), step_m: self.step_m, count: [columns, 1] },
        })
    }
}

/// What the generator knows of each point of a [`Grid`].
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Samples {
    /// The ground's height.
    pub heights_m: Vec<f32>,
    /// From -1 in the bed of a gully to 1 on the rib between two; 0 without erosion.
    pub ribs: Vec<f32>,
}

/// A terrain, ready to be sampled.
///
/// A point's height depends on nothing but its position: not on the grid that it is part of, nor
/// on the processor. So tiles of any level meet exactly, and can be made in any order.
#[derive(Clone)]
pub struct Generator {
    layers: Vec<Layer>,
    features: Vec<Feature>,
    level: Level,
    memo: Option<memo::Memo>,
}

impl Generator {
    /// `terrain` must be in range, as those of a loaded scene or a decoded manifest are.
    pub fn new(terrain: &Terrain) -> Self {
        let (mut layers, mut erosion_follows) = (Vec::new(), false);
        for layer in terrain.layers.iter().rev().filter(|layer| layer.enabled) {
            erosion_follows |= layer.erosion.is_some();
            layers.insert(0, Layer::new(layer, terrain.seed, erosion_follows));
        }
        Self { layers, features: Vec::new(), level: Level::new(), memo: None }
    }

    /// The terrain with its features.
    pub fn of(land: &Land) -> Self {
        let mut generator = Self::new(&land.terrain);
        land.features.iter().for_each(|injection| generator.add(injection));
        generator
    }

    /// Lays one more feature on top.
    pub fn add(&mut self, injection: &Injection<Sheet>) {
        self.features.push(Feature::new(injection));
    }

    /// The ground's height at one place.
    pub fn height_at(&self, x_m: f64, z_m: f64) -> f32 {
        self.sample(&Grid::at([x_m, z_m])).heights_m[0]
    }

    /// Samples every point of `grid`.
    pub fn sample(&self, grid: &Grid) -> Samples {
        self.sample_down_to(grid, 0.0)
    }

    /// The same, but it may leave out painted or imported detail that is finer than the grid's step.
    /// On a grid of tiles, paint still comes out exact.
    pub fn sample_coarsely(&self, grid: &Grid) -> Samples {
        self.sample_down_to(grid, grid.step_m)
    }

    /// What covers each point of `grid`.
    pub fn marks(&self, grid: &Grid) -> Vec<Marks> {
        features::mark(self.features.iter(), grid)
    }

    /// The same without roads and rivers.
    pub(crate) fn painted_marks(&self, grid: &Grid) -> Vec<Marks> {
        features::mark(self.features.iter().filter(|feature| feature.is_painted()), grid)
    }

    fn sample_down_to(&self, grid: &Grid, resolution_m: f64) -> Samples {
        let mut samples = self.generate(grid);
        features::inject(
            &self.features,
            grid,
            resolution_m,
            &|grid| self.generate(grid).heights_m,
            &mut samples,
        );
        samples
    }

    fn generate(&self, grid: &Grid) -> Samples {
        self.memo.as_ref().map_or_else(|| self.generate_anew(grid), |memo| memo(self, grid))
    }

    fn generate_anew(&self, grid: &Grid) -> Samples {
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
        let padded = || vec![0.0; columns * rows + MAX_LANES];
        let mut samples = Samples { heights_m: padded(), ribs: padded() };
        for run in 0..runs {
            let across = grid.point(0, run)[1 - axis];
            for first in (0..length).step_by(lanes) {
                let points = Points::run(simd, axis, &along[first..first + lanes], across);
                let at = run * length + first;
                let mut relief =
                    Relief { height: Field::zero(simd), ribs: S::f32s::splat(simd, 0.0) };
                for (layer, lattice) in self.layers.iter().zip(&lattices) {
                    layer.apply(points, lattice.get(at..at + lanes).unwrap_or(&[]), &mut relief);
                }
                relief.height.value.store_slice(&mut samples.heights_m[at..at + lanes]);
                relief.ribs.store_slice(&mut samples.ribs[at..at + lanes]);
            }
        }
        samples.heights_m.truncate(columns * rows);
        samples.ribs.truncate(columns * rows);
        samples
    }
}
