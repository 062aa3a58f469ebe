//! Diamond-square (Fournier, Fussell and Carpenter 1982) on an endless lattice.
//!
//! Each offset is a hash of its position, and a region is refined with an apron, so regions meet
//! exactly in any order. Midpoints are cubic rather than the mean of four neighbours: the mean
//! leaves a spike on every coarse point and creases between them.

use super::{FINEST_M, hash, signed_unit};
use crate::Grid;

/// How many coarse cells beyond a region its midpoints depend on.
const APRON: i32 = 3;

#[derive(Clone)]
pub(crate) struct DiamondSquare {
    /// The spacing of the coarsest lattice: a power of two.
    spacing_m: f64,
    /// For each subdivision, the largest offset.
    amplitudes: Vec<f32>,
    seed: u32,
}

/// A rectangle of values on one level's lattice.
struct Window {
    min: [i32; 2],
    width: usize,
    values: Vec<f32>,
}

impl Window {
    fn spanning(min: [i32; 2], max: [i32; 2]) -> Self {
        let [width, height] = [0, 1].map(|axis| (max[axis] - min[axis] + 1) as usize);
        Self { min, width, values: vec![0.0; width * height] }
    }

    fn index(&self, x: i32, z: i32) -> usize {
        (z - self.min[1]) as usize * self.width + (x - self.min[0]) as usize
    }

    /// The cubic midpoint (Kovačević and Sweldens 2000) of the four points that lie `a` and `b` to
    /// either side of `at`, and of the eight that are a knight's move away.
    #[inline(always)]
    fn midpoint(&self, at: usize, a: usize, b: usize) -> f32 {
        let either_side = |step: usize| self.values[at - step] + self.values[at + step];
        let near = either_side(a) + either_side(b);
        let far = (either_side(2 * a + b) + either_side((2 * a).abs_diff(b)))
            + (either_side(2 * b + a) + either_side((2 * b).abs_diff(a)));
        (near * 10.0 - far) / 32.0
    }

    fn bilinear(&self, x: f64, z: f64) -> f32 {
        let (left, top) = (x.floor(), z.floor());
        let (u, v) = ((x - left) as f32, (z - top) as f32);
        let along = |at: usize| self.values[at] + (self.values[at + 1] - self.values[at]) * u;
        let at = self.index(left as i32, top as i32);
        along(at) + (along(at + self.width) - along(at)) * v
    }
}

impl DiamondSquare {
    pub(crate) fn new(resolution_m: f64, amplitudes: Vec<f32>, seed: u32) -> Self {
        let mut spacing_m = 1.0;
        while spacing_m * 1.5 <= resolution_m {
            spacing_m *= 2.0;
        }
        Self { spacing_m, amplitudes, seed }
    }

    /// The grid's values, row by row, in about [-1, 1].
    pub(crate) fn sample(&self, grid: &Grid) -> Vec<f32> {
        // Finer levels leave the points of coarser ones alone, so the first lattice that holds
        // every point of the grid is fine enough.
        let holds = |cell_m: f64| {
            (0..2).all(|axis| {
                let on_lattice = |length: f64| (length / cell_m).floor() * cell_m == length;
                on_lattice(grid.origin_m[axis])
                    && (grid.count[axis] == 1 || on_lattice(grid.step_m))
            })
        };
        let (mut level, mut cell_m) = (0, self.spacing_m);
        while cell_m > FINEST_M && !holds(cell_m) {
            (level, cell_m) = (level + 1, cell_m / 2.0);
        }

        let [columns, rows] = grid.count;
        let mut values = Vec::with_capacity(columns * rows);
        if grid.step_m > 32.0 * cell_m || (grid.step_m > 4.0 * cell_m && rows > 1 && columns > 1) {
            // Points this sparse share too little to be worth the lattice between them.
            for part in grid.pieces() {
                values.extend(self.sample(&part));
            }
            return values;
        }
        let min = grid.origin_m.map(|origin| (origin / cell_m).floor() as i32);
        let max = grid.point(columns - 1, rows - 1).map(|end| (end / cell_m).floor() as i32 + 1);
        let window = self.refine(level, min, max);
        let one_to_one = grid.step_m == cell_m && holds(cell_m);
        for row in 0..rows {
            if one_to_one {
                values
                    .extend(&window.values[window.index(min[0], min[1] + row as i32)..][..columns]);
            } else {
                let points = (0..columns).map(|column| grid.point(column, row));
                values.extend(points.map(|[x, z]| window.bilinear(x / cell_m, z / cell_m)));
            }
        }
        values
    }

    /// A window whose values from `min` to `max` are final for that level.
    fn refine(&self, level: usize, min: [i32; 2], max: [i32; 2]) -> Window {
        let amplitude = self.amplitudes.get(level).copied().unwrap_or(0.0);
        let seed = hash(level as i32, 0, self.seed);
        let offset = |x, z| signed_unit(hash(x, z, seed)) * amplitude;
        if level == 0 {
            let mut window = Window::spanning(min, max);
            for z in min[1]..=max[1] {
                for x in min[0]..=max[0] {
                    let at = window.index(x, z);
                    window.values[at] = offset(x, z);
                }
            }
            return window;
        }

        let (low, high) =
            (min.map(|end| (end >> 1) - APRON), max.map(|end| ((end + 1) >> 1) + APRON));
        let coarse = self.refine(level - 1, low, high);
        let mut fine = Window::spanning(low.map(|end| end * 2), high.map(|end| end * 2));
        let width = fine.width;
        for z in low[1]..=high[1] {
            let (from, to) = (coarse.index(low[0], z), fine.index(low[0] * 2, z * 2));
            for (fine, coarse) in
                fine.values[to..to + width].iter_mut().step_by(2).zip(&coarse.values[from..])
            {
                *fine = *coarse;
            }
        }
        let mut fill_row = |z: i32, first: i32, last: i32, [a, b]: [usize; 2]| {
            let start = fine.index(first, z);
            for step in 0..(last - first + 2) / 2 {
                let at = start + 2 * step as usize;
                fine.values[at] = fine.midpoint(at, a, b) + offset(first + 2 * step, z);
            }
        };
        // Diamonds: the centres of the coarse cells.
        for z in (low[1] * 2 + 3..=high[1] * 2 - 3).step_by(2) {
            fill_row(z, low[0] * 2 + 3, high[0] * 2 - 3, [width + 1, width - 1]);
        }
        // Squares: the middles of their edges.
        for z in min[1]..=max[1] {
            fill_row(z, min[0] + ((min[0] + z + 1) & 1), max[0], [1, width]);
        }
        fine
    }
}
