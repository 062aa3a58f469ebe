//! Shadows and ambient occlusion, from horizons.
//!
//! The map holds how high the horizon stands towards the sun, not whether the sun is behind it.
//! The shader compares the two, so shadows have soft edges finer than a texel, and the map lasts
//! for as long as the sun keeps its bearing.

use farfield_formats::hook;

use super::{CELLS, Texel, byte, round};
use crate::space::Node;
use crate::{Coverage, Generator, Grid};

/// Texels along a light map's side: every other sample of the tile.
pub const LIGHT_SIDE: usize = CELLS / 2 + 1;
const LAST: i32 = LIGHT_SIDE as i32 - 1;

/// How far beyond the tile to look, and how sparsely.
#[derive(Clone, Copy)]
struct HorizonSearch {
    reach_m: f64,
    /// The gap between two rows of samples is their distance from the tile over this.
    density: i32,
}

/// How far the ground casts its shadow.
pub const SHADOW_REACH_M: f64 = 12_000.0;

const SUN: HorizonSearch = HorizonSearch { reach_m: SHADOW_REACH_M, density: 16 };
const AMBIENT: HorizonSearch = HorizonSearch { reach_m: 2000.0, density: 6 };

/// [`LIGHT_SIDE`]² texels: the sine of the horizon's angle towards the sun, then the share of the
/// sky that is open. Then how much of it is road, and how much river.
#[derive(Clone, Debug, PartialEq)]
pub struct LightMap {
    texels: Vec<Texel>,
    /// [`LIGHT_SIDE`]² texels: the colour and cover of the plants from afar. They are blank until a job adds them.
    pub canopy: Vec<Texel>,
}

impl LightMap {
    /// Lights a tile anew. `to_sun` is as [`Tile::generate`](super::Tile::generate) takes it.
    pub fn generate(
        generator: &Generator,
        node: Node,
        sea_level_m: Option<f32>,
        to_sun: [f32; 3],
    ) -> Self {
        let heights_m = match generator.space().is_round() {
            true => Vec::new(),
            false => generator.sample_coarsely(&light_grid(node)).heights_m,
        };
        Self::over(
            generator,
            node,
            &heights_m,
            &coverage(generator, node),
            sea_level_m,
            Some(to_sun),
        )
    }

    /// `heights_m` and `coverage` are those at the map's texels. A planet can do without the first.
    /// Without a sun, nothing shades anything.
    pub(super) fn over(
        generator: &Generator,
        node: Node,
        heights_m: &[f32],
        coverage: &[Coverage],
        sea_level_m: Option<f32>,
        to_sun: Option<[f32; 3]>,
    ) -> Self {
        let floor_m = sea_level_m.unwrap_or(f32::MIN);
        let [tangents, open_sky] = match to_sun {
            None => [0.0, 1.0].map(|value| vec![value; coverage.len()]),
            Some(to_sun) if generator.space().is_round() => {
                round::horizons(generator, node, heights_m, floor_m, to_sun.into())
            }
            Some(to_sun) => {
                let terrain =
                    Surroundings { generator, grid: light_grid(node), heights_m, floor_m };
                let mut open_sky = vec![0.0; heights_m.len()];
                for direction in [[1.0, 0.0], [-1.0, 0.0], [0.0, 1.0], [0.0, -1.0]] {
                    for (open, tangent) in
                        open_sky.iter_mut().zip(terrain.horizons(direction, AMBIENT))
                    {
                        *open += 0.25 / (1.0 + tangent * tangent);
                    }
                }
                [terrain.horizons([to_sun[0], to_sun[2]], SUN), open_sky]
            }
        };
        let texel = |((tangent, open), coverage): ((f32, f32), &Coverage)| {
            [tangent / (1.0 + tangent * tangent).sqrt(), open, coverage.road, coverage.water]
                .map(byte)
        };
        Self {
            texels: tangents.into_iter().zip(open_sky).zip(coverage).map(texel).collect(),
            canopy: vec![[0; 4]; coverage.len()],
        }
    }

    /// The texels, row by row.
    pub fn texels(&self) -> &[Texel] {
        &self.texels
    }

    /// A bit for each of the tile's 8 x 8 smallest patches that has a road or a river in it or at its edge, row by row.
    pub fn patches_with_paths(&self) -> u64 {
        let mut bits = 0;
        hook!(Splines, {
            for (index, _) in (0..).zip(&self.texels).filter(|(_, texel)| texel[2] | texel[3] > 0) {
                // A texel on the border between patches belongs to each of them.
                let [columns, rows] = [index % (LAST + 1), index / (LAST + 1)]
                    .map(|at| [(at - 1).max(0), at.min(LAST - 1)].map(|cell| cell * 8 / LAST));
                for row in rows {
                    bits |= (1 << columns[0] | 1 << columns[1]) << (row * 8);
                }
            }
        });
        bits
    }

    pub(crate) fn to_bytes(&self) -> Vec<u8> {
        [self.texels.as_flattened(), self.canopy.as_flattened()].concat()
    }

    /// Reads the result of a [`TileWork::Light`](super::TileWork::Light). `None` if it has the wrong length.
    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let (texels, canopy) = bytes.as_chunks().0.split_at_checked(LIGHT_SIDE * LIGHT_SIDE)?;
        (bytes.len() == texels.len() * 8)
            .then(|| Self { texels: texels.to_vec(), canopy: canopy.to_vec() })
    }
}

/// What covers each texel of a light map.
pub(super) fn coverage(generator: &Generator, node: Node) -> Vec<Coverage> {
    if generator.space().is_round() {
        generator.coverage_toward(
            &round::directions(node, LIGHT_SIDE - 1, 0),
            generator.space().size_m(node) / f64::from(LAST),
        )
    } else {
        generator.coverage(&light_grid(node))
    }
}

fn light_grid(node: Node) -> Grid {
    let corner = node.position_m([0.0; 2], 0.0);
    Grid {
        origin_m: [corner.x, corner.z],
        step_m: node.size_m() / f64::from(LAST),
        count: [LIGHT_SIDE; 2],
    }
}

/// A tile's heights, and the means to find those around it.
struct Surroundings<'a> {
    generator: &'a Generator,
    grid: Grid,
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
        let row_length_m = self.grid.step_m as f32 * (1.0 + drift * drift).sqrt();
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
        while f64::from(distance) * self.grid.step_m <= search.reach_m {
            let gap = (distance / search.density).max(1);
            rows.push((-distance, 1 << gap.ilog2()));
            distance += gap;
        }

        let (first_line, last_line) = lines_from(0);
        let mut hulls = vec![Hull::default(); (last_line - first_line + 1) as usize];
        let mut on_lines = vec![0.0; hulls.len()];
        let mut tangents = vec![0.0; self.heights_m.len()];
        for &(row, stride) in rows.iter().rev() {
            let ((from, to), (whole, fraction)) = (lines_from(row), shift(row));
            let start = (from + whole).div_euclid(stride) * stride;
            let heights_m = self.row(sweep, row, start, (to + whole - start) / stride + 2, stride);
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

    /// `count` heights along a row, `stride` columns apart: the tile's own where it has them.
    fn row(&self, sweep: Sweep, row: i32, start: i32, count: i32, stride: i32) -> Vec<f32> {
        let generate = |start: i32, count: i32| {
            if count <= 0 {
                return Vec::new();
            }
            let offset = sweep.to_grid(row, start);
            let grid = Grid {
                origin_m: [0, 1].map(|axis| {
                    self.grid.origin_m[axis] + f64::from(offset[axis]) * self.grid.step_m
                }),
                step_m: self.grid.step_m * f64::from(stride),
                count: if sweep.rows_along_x { [1, count as usize] } else { [count as usize, 1] },
            };
            self.generator.sample_coarsely(&grid).heights_m
        };
        if row < 0 {
            return generate(start, count);
        }
        let mut heights_m = generate(start, -start);
        heights_m.extend((0..=LAST).map(|column| self.heights_m[sweep.index(row, column)]));
        heights_m.extend(generate(LAST + 1, start + count - (LAST + 1)));
        heights_m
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
