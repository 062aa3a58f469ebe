//! Diamond-square (Fournier, Fussell and Carpenter 1982) on an endless lattice.
//!
//! Each offset is a hash of its position, and a region is refined with an apron, so regions meet
//! exactly in any order. Midpoints are cubic rather than the mean of four neighbours: the mean
//! leaves a spike on every coarse point and creases between them.

use fearless_simd::{Level, dispatch, prelude::*};

use super::{FINEST_M, MAX_LANES, MIXER, PRIME_X, PRIME_Z, hash, signed_unit};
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
struct LatticeRegion {
    min: [i32; 2],
    width: usize,
    values: Vec<f32>,
}

impl LatticeRegion {
    fn spanning(min: [i32; 2], max: [i32; 2]) -> Self {
        let [width, height] = [0, 1].map(|axis| (max[axis] - min[axis] + 1) as usize);
        Self { min, width, values: vec![0.0; width * height] }
    }

    fn index(&self, x: i32, z: i32) -> usize {
        (z - self.min[1]) as usize * self.width + (x - self.min[0]) as usize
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
    pub(crate) fn sample(&self, vectors: Level, grid: &Grid) -> Vec<f32> {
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
        let mut values = Vec::with_capacity(columns * rows + MAX_LANES);
        if grid.step_m > 32.0 * cell_m || (grid.step_m > 4.0 * cell_m && rows > 1 && columns > 1) {
            // Points this sparse share too little to be worth the lattice between them.
            for part in grid.pieces() {
                values.extend(self.sample(vectors, &part));
            }
            return values;
        }
        let min = grid.origin_m.map(|origin| (origin / cell_m).floor() as i32);
        let max = grid.point(columns - 1, rows - 1).map(|end| (end / cell_m).floor() as i32 + 1);
        let region = self.refine(vectors, level, min, max);
        let one_to_one = grid.step_m == cell_m && holds(cell_m);
        for row in 0..rows {
            if one_to_one {
                values
                    .extend(&region.values[region.index(min[0], min[1] + row as i32)..][..columns]);
            } else {
                let points = (0..columns).map(|column| grid.point(column, row));
                values.extend(points.map(|[x, z]| region.bilinear(x / cell_m, z / cell_m)));
            }
        }
        values
    }

    /// That level's values from `min` to `max`.
    fn refine(&self, vectors: Level, level: usize, min: [i32; 2], max: [i32; 2]) -> LatticeRegion {
        let amplitude = self.amplitudes.get(level).copied().unwrap_or(0.0);
        let seed = hash(level as i32, 0, self.seed);

        if level == 0 {
            let mut region = LatticeRegion::spanning(min, max);
            for z in min[1]..=max[1] {
                for x in min[0]..=max[0] {
                    let at = region.index(x, z);
                    region.values[at] = signed_unit(hash(x, z, seed)) * amplitude;
                }
            }
            return region;
        }

        let coarse = self.refine(
            vectors,
            level - 1,
            min.map(|end| (end >> 1) - APRON),
            max.map(|end| (end >> 1) + APRON),
        );
        let planes = dispatch!(vectors, simd => subdivide(simd, &coarse, amplitude, seed));
        let (mut fine, plane_length) = (LatticeRegion::spanning(min, max), planes.len() / 4);
        for (z, row) in (min[1]..).zip(fine.values.chunks_mut(fine.width)) {
            for x in [min[0], min[0] + 1] {
                let from = PLANE_OF[(z & 1) as usize][(x & 1) as usize] * plane_length
                    + coarse.index(x >> 1, z >> 1);
                let every_other = row[(x - min[0]) as usize..].chunks_mut(2);
                every_other.zip(&planes[from..]).for_each(|(pair, &value)| pair[0] = value);
            }
        }
        fine
    }
}

/// The plane of a fine point, by whether its Z and its X are odd: the coarse points, the centres
/// of their cells, and the middles of the edges along X and along Z.
const PLANE_OF: [[usize; 2]; 2] = [[0, 2], [3, 1]];

/// The four planes of the next level, each laid out like `coarse`. Kept apart like this, a point's
/// neighbours lie in runs that vectors can load. The apron's values come out wrong.
#[inline(always)]
fn subdivide<S: Simd>(simd: S, coarse: &LatticeRegion, amplitude: f32, seed: u32) -> Vec<f32> {
    let (lanes, width, plane_length) =
        (S::f32s::LEN, coarse.width, coarse.values.len() + MAX_LANES);
    let mut planes = vec![0.0; 4 * plane_length];
    planes[..coarse.values.len()].copy_from_slice(&coarse.values);
    let offset_of = |x: isize, z: isize| {
        (PLANE_OF[(z & 1) as usize][(x & 1) as usize] * plane_length) as isize
            + (z >> 1) * width as isize
            + (x >> 1)
    };

    // The diamond step, then the square step's two kinds of point. `a` and `b` lead to the four
    // nearest known points.
    for (x, z, a, b, margin) in
        [(1, 1, (1, 1), (1, -1), 1), (1, 0, (1, 0), (0, 1), 2), (0, 1, (1, 0), (0, 1), 2)]
    {
        // A cubic midpoint (Kovačević and Sweldens 2000) also takes the eight a knight's move away.
        let steps = [(1, 0), (0, 1), (2, 1), (2, -1), (1, 2), (1, -2)];
        let pairs = steps.map(|(i, j)| {
            [1, -1]
                .map(|way| offset_of(x + way * (i * a.0 + j * b.0), z + way * (i * a.1 + j * b.1)))
        });
        for row in margin..coarse.values.len() / width - 2 {
            for column in (0..width).step_by(lanes) {
                let at = row * width + column;
                let mut sums = [S::f32s::splat(simd, 0.0); 2];
                for (index, pair) in pairs.iter().enumerate() {
                    let [one, other] =
                        [at.wrapping_add_signed(pair[0]), at.wrapping_add_signed(pair[1])];
                    sums[usize::from(index >= 2)] +=
                        S::f32s::from_slice(simd, &planes[one..one + lanes])
                            + S::f32s::from_slice(simd, &planes[other..other + lanes]);
                }
                let fine_x = (coarse.min[0] + column as i32) * 2 + x as i32;
                let fine_z = (coarse.min[1] + row as i32) * 2 + z as i32;
                let value = (sums[0] * 10.0 - sums[1]) * (1.0 / 32.0)
                    + every_other_offset(simd, fine_x, fine_z, seed) * amplitude;
                value.store_slice(&mut planes[at.wrapping_add_signed(offset_of(x, z))..][..lanes]);
            }
        }
    }
    planes
}

/// [`signed_unit`] of the [`hash`] at every other point along a row.
#[inline(always)]
fn every_other_offset<S: Simd>(simd: S, first_x: i32, z: i32, seed: u32) -> S::f32s {
    const STEPS: [u32; MAX_LANES] = [0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30];
    let xs = S::u32s::from_slice(simd, &STEPS[..S::u32s::LEN]) + first_x as u32;
    let mixed = ((xs * PRIME_X) ^ ((z as u32).wrapping_mul(PRIME_Z) ^ seed)) * MIXER;
    ((mixed ^ (mixed >> 15)) * PRIME_X).cast_signed().to_float::<S::f32s>()
        * (1.0 / 2_147_483_648.0)
}
