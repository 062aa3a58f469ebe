//! Shows an edit in tiles that are already made, far sooner than they can be made again.

use std::ops::Range;

use farfield_formats::world::Area;
use glam::{DVec2, DVec3};

use super::{CELLS, Heights, LIGHT_SIDE, SIDE, Texel, paint_shares, round, surface};
use crate::space::{Node, ROOT_SIZE_M, Space, cube};
use crate::terrain::{CoverageKind, Query};
use crate::{Generator, Grid};

/// A brush delta has up to so many cells across. Its cost then does not depend on its size.
const MOST_CELLS: f64 = 96.0;

/// The difference that an edit makes, on a lattice. Finer differences, and light, are left out.
#[derive(Clone, Debug, PartialEq)]
pub struct BrushDelta {
    space: Space,
    grid: Grid,
    /// The height, then the four shares of the paint map. Each is empty if it did not change.
    planes: [Vec<f32>; 5],
}

/// A tile's parts that a brush delta changes.
pub struct TileMaps<'a> {
    /// The tile.
    pub node: Node,
    /// The tile's heights.
    pub heights: &'a mut Heights,
    /// The tile's [`surface`](super::Tile::surface) map.
    pub surface: &'a mut [Texel],
    /// The tile's [`paint`](super::Tile::paint) map.
    pub paint: &'a mut [Texel],
}

impl BrushDelta {
    /// From `before` to `after`, which have one space and differ only in `area`.
    pub fn between(before: &Generator, after: &Generator, area: Area) -> Self {
        let (min, max) = (DVec2::from(area.min), DVec2::from(area.max));
        let step_m = ((max - min).max_element() / MOST_CELLS).max(0.5).log2().ceil().exp2();
        let (first, last) = ((min / step_m).floor(), (max / step_m).ceil());
        let grid = Grid {
            origin_m: (first * step_m).into(),
            step_m,
            count: (last - first + 1.0).to_array().map(|count| count.max(1.0) as usize),
        };

        let planes = |generator: &Generator| {
            let coverage = generator.coverage_of(Query::Grid(&grid), CoverageKind::PaintOnly);
            let share = |zone: usize| {
                coverage.iter().map(|coverage| paint_shares(coverage)[zone]).collect()
            };
            [generator.sample_coarsely(&grid).heights_m, share(0), share(1), share(2), share(3)]
        };
        let mut planes_after = planes(after);
        for (plane, before) in planes_after.iter_mut().zip(planes(before)) {
            plane.iter_mut().zip(before).for_each(|(after, before)| *after -= before);
            if plane.iter().all(|change| change.abs() < 1e-3) {
                plane.clear();
            }
        }
        Self { space: *after.space(), grid, planes: planes_after }
    }

    /// Whether it changes the paint map.
    pub fn paints(&self) -> bool {
        self.planes[1..].iter().any(|plane| !plane.is_empty())
    }

    /// Where it changes anything.
    pub fn area(&self) -> Area {
        self.grid.area().widened(self.grid.step_m * 2.0)
    }

    /// Where it changes anything, in the coordinates of [`Node::area`]. On a planet that is the part on the node's
    /// face.
    pub fn area_beside(&self, node: Node) -> Area {
        let Area { min, max } = self.area();
        if !self.space.is_round() {
            return self.area();
        }
        let (face, mut area) = (cube::face_of(node), Area::default());
        for step in 0..25 {
            let shares = DVec2::new(f64::from(step % 5), f64::from(step / 5)) / 4.0;
            let up = self.space.axes()
                * self.space.up_at(DVec2::from(min) * (1.0 - shares) + DVec2::from(max) * shares);
            if up.dot(cube::FACES[face].y_axis) > 0.25 {
                let in_roots = (cube::place(face, up) + 1.0) / 2.0 + DVec2::X * face as f64;
                area = area.and(Area::around(in_roots * ROOT_SIZE_M, 0.0));
            }
        }
        area
    }

    /// Applies brush deltas to one tile. Returns the rows of its surface that changed.
    pub fn apply_all<'a>(
        deltas: impl Iterator<Item = &'a Self>,
        tile: TileMaps,
        sea_level_m: f32,
    ) -> Range<usize> {
        let TileMaps { node, heights, surface, paint } = tile;
        let (mut changed, mut space) = (Area::default(), Space::default());
        for delta in deltas.filter(|delta| delta.area_beside(node).meets(&node.area())) {
            space = delta.space;
            delta.resample(0, node, SIDE, &mut |row, first, changes| {
                heights.row_mut(row)[first..]
                    .iter_mut()
                    .zip(changes)
                    .for_each(|(height, change)| *height += change);
            });
            for zone in 0..4 {
                delta.resample(zone + 1, node, LIGHT_SIDE, &mut |row, first, changes| {
                    for (texel, change) in paint[row * LIGHT_SIDE + first..].iter_mut().zip(changes)
                    {
                        texel[zone] = (f32::from(texel[zone]) + change * 255.0 + 0.5) as u8;
                    }
                });
            }
            changed = changed.and(if delta.planes[0].is_empty() {
                Area::default()
            } else {
                delta.area_beside(node)
            });
        }
        let step_m = node.size_m() / CELLS as f64;
        let [columns, rows] = samples_in(changed.widened(step_m), node, SIDE);
        heights.summarise([columns.clone(), rows.clone()], Heights::guess_error);
        for row in rows.clone() {
            // At the tile's edge, a slope is taken from one side.
            let (above, below) = (row.saturating_sub(1), (row + 1).min(CELLS));
            for column in columns.clone() {
                let (left, right) = (column.saturating_sub(1), (column + 1).min(CELLS));
                let (texel, over_sea_m) =
                    (&mut surface[row * SIDE + column], heights.at(column, row) - sea_level_m);
                let ribs = f32::from(texel[2]) / 127.5 - 1.0;
                *texel = if space.is_round() {
                    let up = |column, row| direction_in(node, SIDE, [column, row]);
                    let point = |column, row| {
                        up(column, row) * (space.radius_m() + f64::from(heights.at(column, row)))
                    };
                    let spans = [
                        point(right, row) - point(left, row),
                        point(column, below) - point(column, above),
                    ];
                    round::texel(&space, node, up(column, row), spans, ribs, over_sea_m)
                } else {
                    let east = (heights.at(left, row) - heights.at(right, row))
                        * (3 - (right - left)) as f32;
                    let south = (heights.at(column, above) - heights.at(column, below))
                        * (3 - (below - above)) as f32;
                    surface::texel([east, south], 2.0 * step_m as f32, ribs, over_sea_m)
                };
            }
        }
        rows
    }

    /// Gives `each` the rows of a plane at a map's samples: the row, its first column, its values.
    fn resample(
        &self,
        plane: usize,
        node: Node,
        side: usize,
        each: &mut dyn FnMut(usize, usize, &[f32]),
    ) {
        let (values, Grid { origin_m, step_m, count }) = (&self.planes[plane], self.grid);
        let [columns, rows] = samples_in(self.area_beside(node), node, side);
        if values.is_empty() || columns.is_empty() {
            return;
        }
        // The four points of the lattice around a sample, each with its Catmull-Rom weight.
        let taps_at = |axis: usize, place_m: f64| {
            let at = (place_m - origin_m[axis]) / step_m;
            let (t, s) = ((at - at.floor()) as f32, 1.0 - (at - at.floor()) as f32);
            let weights = [
                -0.5 * t * s * s,
                s + t * s * (1.0 - 1.5 * t),
                t + t * s * (1.0 - 1.5 * s),
                -0.5 * t * t * s,
            ];
            [0, 1, 2, 3].map(|tap| match usize::try_from(at.floor() as i64 - 1 + tap as i64) {
                Ok(index) if index < count[axis] => (index, weights[tap]),
                _ => (0, 0.0),
            })
        };
        if self.space.is_round() {
            let change = |sample: [usize; 2]| {
                let place_m = self.space.place_toward(direction_in(node, side, sample));
                let across = taps_at(0, place_m.x);
                let along = |row: usize| {
                    across
                        .iter()
                        .map(|&(index, weight)| values[row * count[0] + index] * weight)
                        .sum::<f32>()
                };
                taps_at(1, place_m.y).iter().map(|&(row, weight)| along(row) * weight).sum()
            };
            return rows.for_each(|row| {
                each(
                    row,
                    columns.start,
                    &columns.clone().map(|column| change([column, row])).collect::<Vec<f32>>(),
                );
            });
        }
        // Where the two lattices are square to each other, rows and columns can be blended in turn.
        let taps = |axis: usize, sample: usize| {
            taps_at(axis, node.area().min[axis] + sample as f64 * node.size_m() / (side - 1) as f64)
        };
        let across: Vec<_> = columns.clone().map(|column| taps(0, column)).collect();
        let (mut blended, mut changes) = (vec![0.0; count[0]], vec![0.0; across.len()]);
        for row in rows {
            blended.fill(0.0);
            for (index, weight) in taps(1, row) {
                blended
                    .iter_mut()
                    .zip(&values[index * count[0]..])
                    .for_each(|(sum, value)| *sum += value * weight);
            }
            for (change, taps) in changes.iter_mut().zip(&across) {
                *change = taps.iter().map(|&(index, weight)| blended[index] * weight).sum();
            }
            each(row, columns.start, &changes);
        }
    }
}

/// The columns and rows of a map of `side`² samples over `node` that lie in `area`.
fn samples_in(area: Area, node: Node, side: usize) -> [Range<usize>; 2] {
    [0, 1].map(|axis| {
        let samples_to = |edge: [f64; 2]| {
            (edge[axis] - node.area().min[axis]) / node.size_m() * (side - 1) as f64
        };
        let end = ((samples_to(area.max).floor() + 1.0) as usize).min(side);
        (samples_to(area.min).ceil() as usize).min(end)..end
    })
}

/// Through one of a map's `side`² samples over a planet's node.
fn direction_in(node: Node, side: usize, [column, row]: [usize; 2]) -> DVec3 {
    let shares = DVec2::new(column as f64, row as f64) / (side - 1) as f64;
    cube::direction(cube::face_of(node), cube::on_face(node, shares))
}
