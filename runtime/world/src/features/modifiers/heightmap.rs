//! An imported heightmap. Its pyramid has one sample at each point of the finest level, from (0, 0) on.

use std::cell::RefCell;

use farfield_formats::features::modifiers::Heightmap;
use farfield_formats::features::modifiers::raster::{Channel, RasterPyramid, cell_m, level_for};
use farfield_formats::world::Area;
use glam::{DVec2, Vec2};

use super::pages::{PageSource, Pages};
use super::{Heightfield, SamplePoints};
use crate::exact::{rotated_x, smooth_step};

/// Ribs and gullies are told by the height over a level that is this many coarser.
const RIB_LEVELS: u8 = 3;

/// Scales a step so that it picks the level nearest to it, whether that is finer or coarser.
const NEAREST_LEVEL: f64 = 0.7;

/// Where a heightmap lies in the world.
#[derive(Clone, Copy, Debug)]
pub struct Placement {
    centre: DVec2,
    x_axis: DVec2,
    size_m: DVec2,
}

impl Placement {
    /// Where `map` lies.
    pub fn of<File>(map: &Heightmap<File>) -> Self {
        Self {
            centre: map.at_m.into(),
            x_axis: rotated_x(map.turn_deg),
            size_m: Vec2::from(map.size_m).as_dvec2(),
        }
    }

    /// X and Z of the point that is these shares of the way across and down it.
    pub fn in_world(&self, shares: DVec2) -> DVec2 {
        self.centre + self.x_axis.rotate((shares - 0.5) * self.size_m)
    }

    /// Undoes [`Self::in_world`].
    pub fn shares(&self, point: DVec2) -> DVec2 {
        let offset = point - self.centre;
        DVec2::new(offset.dot(self.x_axis), offset.dot(self.x_axis.perp())) / self.size_m + 0.5
    }

    /// How much of the pyramid there is to a metre, along the axis where that is least.
    fn shrink(&self, pyramid: Area) -> f64 {
        (DVec2::from(pyramid.max) / self.size_m).min_element()
    }

    pub(super) fn in_pyramid(&self, pyramid: Area, area: Area, step_m: f64) -> (Area, f64) {
        let corners = [area.min, [area.min[0], area.max[1]], [area.max[0], area.min[1]], area.max];
        let in_pyramid = |corner: [f64; 2]| {
            Area::around(
                self.shares(corner.into()).clamp(DVec2::ZERO, DVec2::ONE)
                    * DVec2::from(pyramid.max),
                0.0,
            )
        };
        (
            corners.into_iter().map(in_pyramid).fold(Area::default(), Area::and),
            step_m * self.shrink(pyramid) * NEAREST_LEVEL,
        )
    }
}

pub(super) fn area_of<File>(map: &Heightmap<File>) -> Area {
    let placement = Placement::of(map);
    let corners = [DVec2::ZERO, DVec2::X, DVec2::Y, DVec2::ONE]
        .map(|shares| Area::around(placement.in_world(shares), f64::from(map.edge_m) + 0.01));
    corners.into_iter().fold(Area::default(), Area::and)
}

#[derive(Clone)]
pub(super) struct HeightmapSampler {
    map: Heightmap<RasterPyramid>,
    replaces: bool,
    area: Area,
    placement: Placement,
    pages: RefCell<Pages>,
}

impl HeightmapSampler {
    pub(super) fn new(map: &Heightmap<RasterPyramid>, replaces: bool) -> Self {
        Self {
            map: map.clone(),
            replaces,
            area: area_of(map),
            placement: Placement::of(map),
            pages: RefCell::default(),
        }
    }

    pub(super) fn shape(&self, points: &SamplePoints, field: &mut Heightfield) {
        let Heightmap { file: pyramid, heights_m: [low_m, high_m], edge_m, .. } = &self.map;
        let (source, mut pages) =
            (PageSource::RasterPyramid(pyramid, Channel::Lift), self.pages.borrow_mut());
        let shrink = self.placement.shrink(pyramid.area);
        let level = level_for(field.resolution_m * shrink * NEAREST_LEVEL);
        let broad_level = level.saturating_sub(RIB_LEVELS);
        let per_rib = 9.0 * (shrink / cell_m(broad_level)) as f32;
        points.visit(self.area, &mut |index, point| {
            let shares = self.placement.shares(point);
            let nearest = shares.clamp(DVec2::ZERO, DVec2::ONE);
            // A millimetre of grace keeps the outermost samples whole.
            let outside_m = ((shares - nearest) * self.placement.size_m).length() as f32 - 0.001;
            let share = if outside_m > 0.0 { 1.0 - smooth_step(outside_m / edge_m) } else { 1.0 };
            if share > 0.0 {
                let mut at = |level| {
                    low_m
                        + (high_m - low_m)
                            * pages.at(source, level, nearest * DVec2::from(pyramid.area.max))
                };
                let (fine_m, broad_m) = (at(level), at(broad_level));
                // The last row would otherwise streak across the whole band.
                let height_m = fine_m + (broad_m - fine_m) * smooth_step(outside_m * per_rib / 9.0);
                if self.replaces {
                    field.cover(
                        index,
                        share,
                        height_m,
                        ((height_m - broad_m) * per_rib).clamp(-1.0, 1.0),
                    );
                } else {
                    field.heights_m[index] += height_m * share;
                }
            }
        });
    }
}
