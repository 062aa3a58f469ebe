//! A tile's heights, with what is known of each patch, and ray queries.

use std::ops::Range;

use glam::{DVec3, Vec4};

use super::{CELLS, SIDE};
use crate::space::{Node, Ray, Space};

/// Cells along a patch's side.
pub const PATCH_CELLS: usize = 32;

/// How far under its tile a patch may lie. At depth 0 it spans the tile with every eighth sample;
/// at this depth it spans an eighth of the side with every sample.
pub const PATCH_DEPTH: u8 = (CELLS / PATCH_CELLS).ilog2() as u8;

/// At this depth a node is one cell.
const CELL_DEPTH: u8 = CELLS.ilog2() as u8;

const PATCHES: usize = first_patch(PATCH_DEPTH + 1);

const fn first_patch(depth: u8) -> usize {
    ((1 << (2 * depth)) - 1) / 3
}

/// The heights of a tile. A cell's diagonal runs from its first corner to its last.
#[derive(Clone, Debug, PartialEq)]
pub struct Heights {
    /// The samples row by row, then the lowest point, highest point and error of each patch. One
    /// array, because it crosses from a worker as bytes.
    raw: Vec<f32>,
}

/// Where a ray meets the ground.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Hit {
    /// Along the ray.
    pub distance_m: f64,
    /// The tile that was hit.
    pub tile: Node,
    /// The leaf of the quadtree: one cell of that tile. Its ancestors are the path to it.
    pub cell: Node,
    /// The corners of the triangle.
    pub triangle: [DVec3; 3],
}

impl Heights {
    pub(super) const BYTES: usize = (SIDE * SIDE + 3 * PATCHES) * size_of::<f32>();

    pub(super) fn new(samples: Vec<f32>) -> Self {
        let mut heights = Self { raw: samples };
        heights.raw.resize(SIDE * SIDE + 3 * PATCHES, 0.0);
        heights.summarise([0..SIDE, 0..SIDE], Self::measure_error);
        heights
    }

    /// Renews what is known of the patches that have samples in these columns and rows.
    pub(super) fn summarise(
        &mut self,
        [columns, rows]: [Range<usize>; 2],
        error: impl Fn(&Self, u8, [usize; 2]) -> f32,
    ) {
        for depth in (0..=PATCH_DEPTH).rev() {
            for index in 0..1 << (2 * depth) {
                let (place, cells) = ([index % (1 << depth), index >> depth], CELLS >> depth);
                let has = |range: &Range<usize>, at: usize| {
                    range.start <= (at + 1) * cells && at * cells < range.end
                };
                if !(has(&columns, place[0]) && has(&rows, place[1])) {
                    continue;
                }
                let [low, high] = if depth == PATCH_DEPTH {
                    self.scan(depth, place)
                } else {
                    let quarters = [0, 1, 2, 3].map(|i| {
                        self.patch(depth + 1, [place[0] * 2 + i % 2, place[1] * 2 + i / 2])
                    });
                    quarters.iter().fold([f32::MAX, f32::MIN], |[low, high], q| {
                        [low.min(q[0]), high.max(q[1])]
                    })
                };
                let summary = [low, high, error(self, depth, place)];
                self.raw[SIDE * SIDE + 3 * (first_patch(depth) + index)..][..3]
                    .copy_from_slice(&summary);
            }
        }
    }

    pub(super) fn row_mut(&mut self, row: usize) -> &mut [f32] {
        &mut self.raw[row * SIDE..][..SIDE]
    }

    pub(super) fn raw(&self) -> &[f32] {
        &self.raw
    }

    /// `raw` must have [`Self::BYTES`].
    pub(super) fn from_raw(raw: Vec<f32>) -> Self {
        Self { raw }
    }

    /// Raises the highest point of the patches that a sample is in to `height_m`, for water that stands over it.
    pub(crate) fn include(&mut self, place: [usize; 2], height_m: f32) {
        for depth in 0..=PATCH_DEPTH {
            let [column, row] = place.map(|at| (at.min(CELLS - 1) << depth) / CELLS);
            let high =
                &mut self.raw[SIDE * SIDE + 3 * (first_patch(depth) + (row << depth) + column) + 1];
            *high = high.max(height_m);
        }
    }

    /// One sample.
    pub fn at(&self, column: usize, row: usize) -> f32 {
        self.raw[row * SIDE + column]
    }

    /// The lowest and highest sample of `node`, which is the node of this `tile` or lies in it.
    pub fn range_m(&self, tile: Node, node: Node) -> [f32; 2] {
        let (depth, place) = node.within(tile);
        if depth > PATCH_DEPTH {
            return self.scan(depth, place);
        }
        let [low, high, _] = self.patch(depth, place);
        [low, high]
    }

    /// How far the triangles of the patch at `node` lie from the samples that it skips, at most.
    pub fn error_m(&self, tile: Node, node: Node) -> f32 {
        let (depth, place) = node.within(tile);
        self.patch(depth, place)[2]
    }

    /// The nearest point where `ray` meets the part of this `tile` that is in `node`.
    pub fn cast(&self, space: &Space, tile: Node, node: Node, ray: &Ray) -> Option<Hit> {
        ray.enters(&space.bounds(node, self.range_m(tile, node)))?;
        let nearest = |a: Hit, b: Hit| if a.distance_m <= b.distance_m { a } else { b };
        let (depth, [column, row]) = node.within(tile);
        if depth < CELL_DEPTH {
            return node
                .children()
                .into_iter()
                .filter_map(|child| self.cast(space, tile, child, ray))
                .reduce(nearest);
        }
        let corner = |x: usize, z: usize| {
            space.position_m(node, [x as f64, z as f64], self.at(column + x, row + z))
        };
        [corner(0, 1), corner(1, 0)]
            .into_iter()
            .map(|third| [corner(0, 0), corner(1, 1), third])
            .filter_map(|triangle| {
                Some(Hit { distance_m: ray.meets(triangle)?, tile, cell: node, triangle })
            })
            .reduce(nearest)
    }

    fn patch(&self, depth: u8, [column, row]: [usize; 2]) -> [f32; 3] {
        let at = SIDE * SIDE + 3 * (first_patch(depth) + (row << depth) + column);
        [self.raw[at], self.raw[at + 1], self.raw[at + 2]]
    }

    fn scan(&self, depth: u8, [column, row]: [usize; 2]) -> [f32; 2] {
        let cells = CELLS >> depth;
        // Down each column first, which vectorises. `f32::min` is a call in wasm, for the sake of NaN.
        let mut columns = [[f32::MAX; PATCH_CELLS + 1], [f32::MIN; PATCH_CELLS + 1]];
        let [lows, highs] = &mut columns;
        for z in row * cells..=(row + 1) * cells {
            let heights = &self.raw[z * SIDE + column * cells..][..=cells];
            for ((&height, low), high) in heights.iter().zip(&mut *lows).zip(&mut *highs) {
                *low = if height < *low { height } else { *low };
                *high = if height > *high { height } else { *high };
            }
        }
        [
            lows[..=cells].iter().copied().fold(f32::MAX, f32::min),
            highs[..=cells].iter().copied().fold(f32::MIN, f32::max),
        ]
    }

    /// After a smooth change: from the middle of each cell, and no less than it was.
    pub(super) fn guess_error(&self, depth: u8, [column, row]: [usize; 2]) -> f32 {
        let (stride, mut worst) = (1 << (PATCH_DEPTH - depth), self.patch(depth, [column, row])[2]);
        for cell in 0..if stride == 1 { 0 } else { PATCH_CELLS * PATCH_CELLS } {
            let [left, top] = [(column, cell % PATCH_CELLS), (row, cell / PATCH_CELLS)]
                .map(|(patch, cell)| (patch * PATCH_CELLS + cell) * stride);
            let on_diagonal = |samples: usize| self.at(left + samples, top + samples);
            worst = worst.max(
                (on_diagonal(0).midpoint(on_diagonal(stride)) - on_diagonal(stride / 2)).abs(),
            );
        }
        worst
    }

    fn measure_error(&self, depth: u8, [column, row]: [usize; 2]) -> f32 {
        let stride = 1 << (PATCH_DEPTH - depth);
        if stride == 1 {
            return 0.0;
        }
        // Four cells lie side by side in a vector.
        let mut worst = Vec4::ZERO;
        for cell in (0..PATCH_CELLS * PATCH_CELLS).step_by(4) {
            let left = (column * PATCH_CELLS + cell % PATCH_CELLS) * stride;
            let top = (row * PATCH_CELLS + cell / PATCH_CELLS) * stride;
            let at = |x: usize, z: usize| {
                let heights = &self.raw[(top + z) * SIDE + left + x..][..=3 * stride];
                Vec4::new(heights[0], heights[stride], heights[2 * stride], heights[3 * stride])
            };
            let (first, right, below, last) =
                (at(0, 0), at(stride, 0), at(0, stride), at(stride, stride));
            // The slopes per sample of the triangles over and under the diagonal.
            let per_sample = |rise: Vec4| rise / stride as f32;
            let over = (per_sample(right - first), per_sample(last - right));
            let under = (per_sample(last - below), per_sample(below - first));
            for z in 0..stride + 1 {
                for x in 0..stride + 1 {
                    let (along_x, along_z) = if x >= z { over } else { under };
                    worst = worst
                        .max((first + along_x * x as f32 + along_z * z as f32 - at(x, z)).abs());
                }
            }
        }
        worst.max_element()
    }
}
