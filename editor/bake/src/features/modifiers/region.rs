//! A rectangle of one level's points, and how it is added to a raster pyramid.

use std::sync::Arc;

use farfield_formats::features::modifiers::raster::{
    Channel, FADE_M, RasterPyramid, Square, TILE_SIDE, cell_m,
};
use farfield_formats::world::Area;
use farfield_world::Grid;
use glam::{DVec2, IVec2};

/// How many points of the finer level the four-point rule reaches from a point of the coarser.
pub(super) const REACH: i32 = 3;

const TILE: i32 = TILE_SIDE as i32;

/// Values at some points of a level. All others are zero.
#[derive(Clone, Debug)]
pub(super) struct RasterRegion {
    pub(super) level: u8,
    pub(super) first: IVec2,
    pub(super) size: IVec2,
    pub(super) values: Vec<f32>,
}

impl RasterRegion {
    /// Zeros from `first` to `last`, both included.
    pub(super) fn new(level: u8, first: IVec2, last: IVec2) -> Self {
        let size = last - first + 1;
        Self { level, first, size, values: vec![0.0; size.x as usize * size.y as usize] }
    }

    /// The points of `level` in and around `area`, each with its `value` for its place.
    pub(super) fn over(level: u8, area: Area, value: impl Fn(DVec2) -> f32) -> Self {
        let [min, max] = [area.min, area.max].map(|corner| DVec2::from(corner) / cell_m(level));
        let blank = Self::new(level, min.floor().as_ivec2(), max.ceil().as_ivec2());
        blank.with(blank.points().map(|point| value(point.as_dvec2() * cell_m(level))))
    }

    /// A region with this one's points and other values.
    pub(super) fn with(&self, values: impl IntoIterator<Item = f32>) -> Self {
        Self { values: values.into_iter().collect(), ..*self }
    }

    pub(super) fn last(&self) -> IVec2 {
        self.first + self.size - 1
    }

    /// Row by row.
    pub(super) fn points(&self) -> impl Iterator<Item = IVec2> + use<> {
        let (first, last) = (self.first, self.last());
        (first.y..=last.y).flat_map(move |z| (first.x..=last.x).map(move |x| IVec2::new(x, z)))
    }

    pub(super) fn grid(&self) -> Grid {
        let step_m = cell_m(self.level);
        Grid {
            origin_m: (self.first.as_dvec2() * step_m).into(),
            step_m,
            count: self.size.to_array().map(|count| count as usize),
        }
    }

    pub(super) fn index_of(&self, point: IVec2) -> Option<usize> {
        let inside = point - self.first;
        (inside.cmpge(IVec2::ZERO) & inside.cmplt(self.size))
            .all()
            .then(|| inside.y as usize * self.size.x as usize + inside.x as usize)
    }

    pub(super) fn at(&self, point: IVec2) -> f32 {
        self.index_of(point).map_or(0.0, |index| self.values[index])
    }

    /// Bilinear, at a place in metres.
    pub(super) fn between(&self, place_m: DVec2) -> f32 {
        let in_cells = place_m / cell_m(self.level);
        let (cell, share) = (in_cells.floor().as_ivec2(), (in_cells - in_cells.floor()).as_vec2());
        let row = |z: i32| {
            self.at(cell + IVec2::new(0, z)) * (1.0 - share.x)
                + self.at(cell + IVec2::new(1, z)) * share.x
        };
        row(0) * (1.0 - share.y) + row(1) * share.y
    }

    /// What the four-point rule makes of it at a point of the next finer level.
    pub(super) fn refined(&self, point: IVec2) -> f32 {
        fn along(at: i32, value: impl Fn(i32) -> f32) -> f32 {
            let before = at >> 1;
            match at & 1 {
                0 => value(before),
                _ => {
                    (value(before) + value(before + 1)) * 0.5625
                        - (value(before - 1) + value(before + 2)) * 0.0625
                }
            }
        }
        along(point.y, |z| along(point.x, |x| self.at(IVec2::new(x, z))))
    }

    /// Adds the region to a channel, so that the channel changes by exactly its values at the points of its level. The
    /// tiles that change are left dirty: they must be encoded again.
    pub(super) fn add_to(&self, pyramid: &mut RasterPyramid, channel: Channel) {
        let (cell, changed) = (
            cell_m(self.level),
            self.points().zip(&self.values).filter(|(_, value)| **value != 0.0),
        );
        if let Some(area) =
            changed.map(|(point, _)| Area::around(point.as_dvec2() * cell, 0.0)).reduce(Area::and)
        {
            pyramid.area = pyramid.area.and(area.widened(cell * f64::from(REACH) + FADE_M));
            self.add_down_from(pyramid, channel);
        }
    }

    fn add_down_from(&self, pyramid: &mut RasterPyramid, channel: Channel) {
        let Some(level) = self.level.checked_sub(1) else {
            return self.add_numbers(pyramid, channel);
        };
        let coarser = Self::new(level, self.first >> 1_i32, self.last() >> 1_i32);
        let coarser = coarser.with(coarser.points().map(|point| self.at(point * 2)));
        let residuals = Self::new(self.level, self.first - REACH, self.last() + REACH);
        residuals
            .with(residuals.points().map(|point| self.at(point) - coarser.refined(point)))
            .add_numbers(pyramid, channel);
        if coarser.values.iter().any(|&value| value != 0.0) {
            coarser.add_down_from(pyramid, channel);
        }
    }

    fn add_numbers(&self, pyramid: &mut RasterPyramid, channel: Channel) {
        for (square, values) in self.tiles() {
            let numbers = Arc::make_mut(pyramid.entry((channel, square))).values_mut();
            numbers.iter_mut().zip(values).for_each(|(number, value)| *number += value);
        }
    }

    /// Its values, cut into the squares where they are not all zero.
    pub(super) fn tiles(&self) -> impl Iterator<Item = (Square, Vec<f32>)> {
        let places = Self {
            values: Vec::new(),
            first: self.first >> TILE.ilog2(),
            size: (self.last() >> TILE.ilog2()) - (self.first >> TILE.ilog2()) + 1,
            level: 0,
        };
        places.points().filter_map(|place| {
            let (corner, mut values) = (place * TILE, vec![0.0; TILE_SIDE * TILE_SIDE]);
            let (from, to) = (self.first.max(corner), self.last().min(corner + TILE - 1));
            for z in from.y..=to.y {
                let row = &self.values[self.index_of(IVec2::new(from.x, z))?..]
                    [..=(to.x - from.x) as usize];
                values[((z - corner.y) * TILE + from.x - corner.x) as usize..][..row.len()]
                    .copy_from_slice(row);
            }
            values
                .iter()
                .any(|&value| value != 0.0)
                .then_some((Square { level: self.level, place: place.into() }, values))
        })
    }

    /// Takes these shares out of the channel's numbers on finer levels.
    pub(super) fn fade_finer(&self, pyramid: &mut RasterPyramid, channel: Channel) {
        let area = self.grid().area();
        for ((own, square), tile) in &mut pyramid.tiles {
            if *own == channel && square.level > self.level && square.area().meets(&area) {
                let grid = Grid {
                    origin_m: square.area().min,
                    step_m: cell_m(square.level),
                    count: [TILE_SIDE; 2],
                };
                let numbers = Arc::make_mut(tile).values_mut();
                grid.visit(area, &mut |index, place_m| {
                    if numbers[index] != 0.0 {
                        numbers[index] *= 1.0 - self.between(place_m);
                    }
                });
            }
        }
    }
}

/// The cubic B-spline, at so many cells from its middle.
pub(super) fn spline(cells: f32) -> f32 {
    let [outer, inner] = [2.0, 1.0].map(|end: f32| (end - cells.abs()).max(0.0));
    (outer * outer * outer - 4.0 * inner * inner * inner) / 6.0
}

/// The four points by four around a place that is given in cells, each with its spline's share.
pub(super) fn spline_shares(place: DVec2) -> impl Iterator<Item = (IVec2, f32)> {
    let (first, within) = (place.floor().as_ivec2() - 1, (place - place.floor()).as_vec2());
    let [across, down] =
        within.to_array().map(|within| [-1.0, 0.0, 1.0, 2.0].map(|point| spline(within - point)));
    (0..16).map(move |index: usize| {
        (
            first + IVec2::new(index as i32 % 4, index as i32 / 4),
            across[index % 4] * down[index / 4],
        )
    })
}
