//! The horizons of a flat world's tile.

use glam::{FloatExt, IVec2};

use super::{LIGHT_SIDE, SHADOW_REACH_M, TexelGround};
use crate::{Generator, Grid};

const LAST: i32 = LIGHT_SIDE as i32 - 1;

/// How far beyond the tile to look, and how sparsely.
#[derive(Clone, Copy)]
struct HorizonSearch {
    reach_m: f64,
    /// The gap between two rows of samples is their distance from the tile over this.
    density: i32,
    /// From this many texels away a row has every second sample at most, and from twice as far every fourth.
    thins_from: i32,
}

const SUN: HorizonSearch = HorizonSearch { reach_m: SHADOW_REACH_M, density: 16, thins_from: 8 };
const AMBIENT: HorizonSearch = HorizonSearch { reach_m: 2000.0, density: 4, thins_from: 3 };

/// For each texel of the light map: the tangent of the horizon towards the sun, and the share of open sky. Shadows fall
/// on `floor_m` where the ground is lower.
pub(super) fn horizons(
    generator: &Generator,
    TexelGround { node, heights_m, .. }: &TexelGround,
    floor_m: f32,
    to_sun: [f32; 3],
) -> [Vec<f32>; 2] {
    let corner = node.position_m([0.0; 2], 0.0);
    let (origin_m, step_m) = ([corner.x, corner.z], node.size_m() / f64::from(LAST));
    let terrain = Surroundings { generator, origin_m, step_m, heights_m, floor_m };
    let mut open_sky = vec![0.0; heights_m.len()];
    for direction in [[1.0, 0.0], [-1.0, 0.0], [0.0, 1.0], [0.0, -1.0]] {
        for (open, tangent) in open_sky.iter_mut().zip(terrain.horizons(direction, AMBIENT)) {
            *open += 0.25 / (1.0 + tangent * tangent);
        }
    }
    [terrain.horizons([to_sun[0], to_sun[2]], SUN), open_sky]
}

/// A tile's heights, and the means to find those around it.
struct Surroundings<'a> {
    generator: &'a Generator,
    /// X and Z of the first texel, and the way to the next.
    origin_m: [f64; 2],
    step_m: f64,
    heights_m: &'a [f32],
    /// Shadows fall on the sea's surface, not on its bed.
    floor_m: f32,
}

/// The map's grid as a sweep sees it: rows count away from the light.
#[derive(Clone, Copy)]
struct Sweep {
    rows_along_x: bool,
    backwards: bool,
}

impl Sweep {
    fn to_grid(self, row: i32, column: i32) -> [i32; 2] {
        let row = if self.backwards { LAST - row } else { row };
        if self.rows_along_x { [row, column] } else { [column, row] }
    }

    fn index(self, row: i32, column: i32) -> usize {
        let [x, z] = self.to_grid(row, column);
        z as usize * LIGHT_SIDE + x as usize
    }
}

impl Surroundings<'_> {
    /// For each texel, the tangent of the horizon's angle in `direction`, or zero if it is lower.
    ///
    /// Parallel lines come in from far away, and each keeps the convex hull of the ground that it
    /// has crossed (Timonen and Westerholm 2010): constant time for each texel, at any reach.
    fn horizons(&self, [x, z]: [f32; 2], search: HorizonSearch) -> Vec<f32> {
        let rows_along_x = x.abs() > z.abs();
        let (major, minor) = if rows_along_x { (x, z) } else { (z, x) };
        let sweep = Sweep { rows_along_x, backwards: major > 0.0 };
        // Line `n` crosses row `r` at column `n + r * drift`.
        let drift = if major == 0.0 { 0.0 } else { -minor / major.abs() };
        let row_length_m = self.step_m as f32 * (1.0 + drift * drift).sqrt();
        let shift = |row: i32| {
            let columns = row as f32 * drift;
            (columns.floor() as i32, columns - columns.floor())
        };
        // The lines that are still to pass a texel, from this row on.
        let lines_from = |row: i32| {
            let (here, there) = (shift(row.max(0)).0, shift(LAST).0);
            (-here.max(there) - 1, LAST - here.min(there))
        };

        let mut rows: Vec<(i32, i32)> = (0..=LAST).rev().map(|row| (row, 1)).collect();
        let mut distance = 1;
        while f64::from(distance) * self.step_m <= search.reach_m {
            let gap = (distance / search.density).max(1);
            let stride = gap.max((2 * distance / search.thins_from).min(4));
            rows.push((-distance, 1 << stride.ilog2()));
            distance += gap;
        }

        let (first_line, last_line) = lines_from(0);
        let flanks = self.flanks(sweep, first_line + 1, last_line);
        let mut hulls = vec![Hull::default(); (last_line - first_line + 1) as usize];
        let mut on_lines = vec![0.0; hulls.len()];
        let mut tangents = vec![0.0; self.heights_m.len()];
        for &(row, stride) in rows.iter().rev() {
            let ((from, to), (whole, fraction)) = (lines_from(row), shift(row));
            let start = (from + whole).div_euclid(stride) * stride;
            let count = (to + whole - start) / stride + 2;
            let heights_m = match row {
                ..0 => self.generate(sweep, [row, start], [1, count], stride),
                _ => (start..start + count)
                    .map(|column| self.height_m(sweep, &flanks, row, column))
                    .collect(),
            };
            let per_stride = 1.0 / stride as f32;
            for line in from..=to {
                let along = ((line + whole - start) as f32 + fraction) * per_stride;
                let left = (along as usize).min(heights_m.len() - 2);
                let height_m = heights_m[left]
                    + (heights_m[left + 1] - heights_m[left]) * (along - left as f32);
                let height_m = if height_m > self.floor_m { height_m } else { self.floor_m };
                let index = (line - first_line) as usize;
                on_lines[index] = hulls[index].advance(row as f32 * row_length_m, height_m);
            }
            for column in (0..=LAST).take_while(|_| row >= 0) {
                let line = (column - whole - first_line) as usize;
                tangents[sweep.index(row, column)] =
                    on_lines[line] + (on_lines[line - 1] - on_lines[line]) * fraction;
            }
        }
        tangents
    }

    /// The ground beside the tile as far as those columns, closely and then coarsely. Slanting lines come in on one side, and
    /// the texels on the other lie between lines that have just left. Straight lines need neither.
    fn flanks(&self, sweep: Sweep, first_column: i32, last_column: i32) -> Vec<Flank> {
        let reach = (last_column - LAST).max(-first_column);
        let flank = |is_before: bool, stride: i32, reach: i32| {
            let columns = reach / stride + 1;
            let start = if is_before { (1 - columns) * stride } else { LAST };
            let heights_m = self.generate(sweep, [0, start], [LAST / stride + 1, columns], stride);
            Flank { start, stride, columns, heights_m }
        };
        let is_before = first_column < 0;
        match reach {
            0 => Vec::new(),
            _ => vec![
                flank(!is_before, 1, 2),
                flank(is_before, 1, 3),
                flank(is_before, 2, reach + 4),
            ],
        }
    }

    /// Where neither the tile nor a flank reaches, no texel depends on the height.
    fn height_m(&self, sweep: Sweep, flanks: &[Flank], row: i32, column: i32) -> f32 {
        let inside = column.clamp(0, LAST);
        if inside != column
            && let Some(height_m) = flanks.iter().find_map(|flank| flank.height_m(row, column))
        {
            return height_m;
        }
        self.heights_m[sweep.index(row, inside)]
    }

    /// So many rows and columns of heights, `stride` texels apart, in the sweep's order.
    fn generate(
        &self,
        sweep: Sweep,
        [row, column]: [i32; 2],
        [rows, columns]: [i32; 2],
        stride: i32,
    ) -> Vec<f32> {
        let [first, last] = [row, row + (rows - 1) * stride].map(|row| sweep.to_grid(row, column));
        let count = if sweep.rows_along_x { [rows, columns] } else { [columns, rows] };
        let grid = Grid {
            origin_m: [0, 1].map(|axis| {
                self.origin_m[axis] + f64::from(first[axis].min(last[axis])) * self.step_m
            }),
            step_m: self.step_m * f64::from(stride),
            count: count.map(|count| count as usize),
        };
        let heights_m = self.generator.sample_coarsely(&grid).surfaces_m();
        let reordered = |index: i32| {
            let (row, column) = (index / columns, index % columns);
            let row = if sweep.backwards { rows - 1 - row } else { row };
            heights_m[if sweep.rows_along_x { column * rows + row } else { row * columns + column }
                as usize]
        };
        (0..rows * columns).map(reordered).collect()
    }
}

/// Heights beside a tile, `stride` texels apart.
struct Flank {
    /// The first column, and how many there are.
    start: i32,
    columns: i32,
    stride: i32,
    heights_m: Vec<f32>,
}

impl Flank {
    fn height_m(&self, row: i32, column: i32) -> Option<f32> {
        let Self { start, columns, stride, ref heights_m } = *self;
        let place = IVec2::new(column - start, row);
        (0..=(columns - 1) * stride).contains(&place.x).then(|| {
            let (before, after) = (place / stride, (place + stride - 1) / stride);
            let past = (place - before * stride).as_vec2() / stride as f32;
            let along = |row: i32| {
                let at = |column: i32| heights_m[(row * columns + column) as usize];
                at(before.x).lerp(at(after.x), past.x)
            };
            along(before.y).lerp(along(after.y), past.y)
        })
    }
}

/// The points behind a walker that can still be its horizon, as distance and height.
#[derive(Clone, Default)]
struct Hull(Vec<[f32; 2]>);

impl Hull {
    /// Steps to a new point, and returns the tangent of its horizon.
    fn advance(&mut self, distance_m: f32, height_m: f32) -> f32 {
        let seen = |[along, up]: [f32; 2]| (up - height_m, distance_m - along);
        while let [.., farther, nearer] = self.0[..] {
            let ((far_rise, far_run), (near_rise, near_run)) = (seen(farther), seen(nearer));
            if far_rise * near_run < near_rise * far_run {
                break;
            }
            self.0.pop();
        }
        let horizon = self.0.last().map(|&point| seen(point));
        self.0.push([distance_m, height_m]);
        horizon.filter(|(rise, _)| *rise > 0.0).map_or(0.0, |(rise, run)| rise / run)
    }
}
