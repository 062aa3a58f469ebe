//! A pyramid's values at any level, refined from the level before a page at a time.

use std::sync::Arc;

use farfield_formats::features::modifiers::raster::{
    Channel, FINEST_LEVEL, RasterPyramid, Square, TILE_SIDE, cell_m, level_for,
};
use glam::{DVec2, IVec2};

use super::GeneratedHeights;
use crate::Grid;

/// Cells along a page's side.
const CELLS: i32 = 32;

/// With this many more points on every side, a page follows from a quarter of its parent alone.
const APRON: i32 = 3;
const SIDE: usize = (CELLS + 1 + 2 * APRON) as usize;

/// Pages are kept in so many places, each in the one that its square hashes to.
const SLOTS: usize = 2048;

/// `None` is all zeros.
type Page = Option<Arc<Vec<f32>>>;

/// Where the values come from.
#[derive(Clone, Copy)]
pub(super) enum PageSource<'a> {
    RasterPyramid(&'a RasterPyramid, Channel),
    /// The generated ground at the points of that level, and nothing finer.
    GeneratedHeights(GeneratedHeights<'a>, u8),
}

/// The pages of one source that were made lately.
#[derive(Clone, Default)]
pub(super) struct Pages(Vec<Option<(Square, Page)>>);

/// The level to read for the points of a grid. Finer ones add nothing at points of that level.
pub(super) fn level_of(grid: &Grid, resolution_m: f64) -> u8 {
    let holds_grid = |level: &u8| {
        let on_lattice = |metres: f64| (metres / cell_m(*level)).floor() * cell_m(*level) == metres;
        on_lattice(grid.step_m) && grid.origin_m.into_iter().all(on_lattice)
    };
    (0..FINEST_LEVEL).find(holds_grid).unwrap_or(FINEST_LEVEL).min(level_for(resolution_m))
}

impl Pages {
    /// Between the level's points, it is a Catmull-Rom spline.
    pub(super) fn at(&mut self, source: PageSource, level: u8, point: DVec2) -> f32 {
        let in_cells = point * (1.0 / cell_m(level));
        let (cell, within) = (in_cells.floor().as_ivec2(), (in_cells - in_cells.floor()).as_vec2());
        let Some(page) = self.page(source, Square { level, place: (cell >> CELLS.ilog2()).into() })
        else {
            return 0.0;
        };
        let in_page = (cell & (CELLS - 1)) + APRON;
        let at = in_page.y as usize * SIDE + in_page.x as usize;
        if within == glam::Vec2::ZERO {
            return page[at];
        }
        let spline = |t: f32, [a, b, c, d]: [f32; 4]| {
            b + 0.5
                * t
                * (c - a + t * (2.0 * a - 5.0 * b + 4.0 * c - d + t * (3.0 * (b - c) + d - a)))
        };
        let row =
            |at: usize| spline(within.x, [page[at - 1], page[at], page[at + 1], page[at + 2]]);
        spline(within.y, [row(at - SIDE), row(at), row(at + SIDE), row(at + 2 * SIDE)])
    }

    fn page(&mut self, source: PageSource, square: Square) -> &Page {
        let [x, z] = square.place.map(|axis| axis as usize);
        let place =
            x.wrapping_add(z.wrapping_mul(181)).wrapping_add(usize::from(square.level) * 797)
                % SLOTS;
        if !matches!(self.0.get(place), Some(Some((held, _))) if *held == square) {
            let page = self.make(source, square);
            self.0.resize(SLOTS, None);
            self.0[place] = Some((square, page));
        }
        self.0[place].as_ref().map_or(&None, |(_, page)| page)
    }

    fn make(&mut self, source: PageSource, Square { level, place }: Square) -> Page {
        let (place, first) = (
            IVec2::from(place),
            IVec2::from(place)
                .saturating_mul(IVec2::splat(CELLS))
                .saturating_sub(IVec2::splat(APRON)),
        );
        if let PageSource::GeneratedHeights(generated, own_level) = source
            && level <= own_level
        {
            let step_m = cell_m(level);
            return Some(Arc::new(generated(&Grid {
                origin_m: (first.as_dvec2() * step_m).into(),
                step_m,
                count: [SIDE; 2],
            })));
        }
        let parent = level.checked_sub(1).and_then(|level| {
            self.page(source, Square { level, place: (place >> 1_i32).into() }).as_ref()
        });
        let mut values = parent.map(|parent| refine(parent, place & 1));
        if let PageSource::RasterPyramid(pyramid, channel) = source {
            add_tiles(pyramid, channel, level, first, &mut values);
        }
        values.map(Arc::new)
    }
}

/// One quarter of a page at twice the resolution, by the four-point rule.
fn refine(parent: &[f32], quarter: IVec2) -> Vec<f32> {
    // From an index of the child to the parent's at or before it, and whether it lies in between.
    let in_parent = |index: usize, half: i32| {
        let doubled = index + (APRON + half * CELLS) as usize;
        (doubled / 2, doubled % 2 == 1)
    };
    let along = |values: &[f32], at: usize, stride: usize, is_between: bool| match is_between {
        true => {
            (values[at] + values[at + stride]) * 0.5625
                - (values[at - stride] + values[at + 2 * stride]) * 0.0625
        }
        false => values[at],
    };
    let (mut wide, mut child) = (vec![0.0; SIDE * SIDE], vec![0.0; SIDE * SIDE]);
    for row in in_parent(0, quarter.y).0 - 1..=in_parent(SIDE - 1, quarter.y).0 + 2 {
        for column in 0..SIDE {
            let (at, is_between) = in_parent(column, quarter.x);
            wide[row * SIDE + column] = along(parent, row * SIDE + at, 1, is_between);
        }
    }
    for (row, values) in child.chunks_mut(SIDE).enumerate() {
        let (at, is_between) = in_parent(row, quarter.y);
        for (column, value) in values.iter_mut().enumerate() {
            *value = along(&wide, at * SIDE + column, SIDE, is_between);
        }
    }
    child
}

/// Adds the numbers of the up to four tiles under a page whose `first` point is that.
fn add_tiles(
    pyramid: &RasterPyramid,
    channel: Channel,
    level: u8,
    first: IVec2,
    values: &mut Option<Vec<f32>>,
) {
    const TILE: i32 = TILE_SIDE as i32;
    for corner in 0..4 {
        let place = (first >> TILE.ilog2()) + IVec2::new(corner % 2, corner / 2);
        // Where the tile begins, in the page.
        let start = IVec2::new(corner % 2, corner / 2) * TILE - (first & (TILE - 1));
        let (from, to) = (start.max(IVec2::ZERO), (start + TILE).min(IVec2::splat(SIDE as i32)));
        let tile = from
            .cmplt(to)
            .all()
            .then(|| pyramid.tile((channel, Square { level, place: place.into() })));
        let Some(numbers) = tile.flatten().map(|tile| tile.values()) else { continue };
        let values = values.get_or_insert_with(|| vec![0.0; SIDE * SIDE]);
        for row in from.y..to.y {
            let numbers = &numbers[((row - start.y) * TILE + from.x - start.x) as usize..];
            let values = &mut values[row as usize * SIDE..][from.x as usize..to.x as usize];
            values.iter_mut().zip(numbers).for_each(|(value, number)| *value += number);
        }
    }
}
