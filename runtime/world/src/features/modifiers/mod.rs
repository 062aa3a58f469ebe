//! Terrain modifiers: what a designer has painted, stamped and imported, over the generated ground.

mod detail;
mod heightmap;
mod pages;
mod painted;
mod path;
mod points;
mod polygon;
mod polyline;
mod probes;
mod sampler;
mod stack;
mod stamp;

pub use detail::detail_noise;
pub use heightmap::Placement;
pub use path::centre_line;
pub use polygon::depth_in_polygon_m;
pub use probes::{ProbeSearch, Probes};

pub(crate) use points::{ProjectedQuery, SamplePoints};

use farfield_formats::features::modifiers::raster::{Channel, PyramidLink, RasterPyramid};
use farfield_formats::features::modifiers::{BakedModifier, Bump, Shape};
use farfield_formats::hook;
use farfield_formats::world::{Area, Site};
use glam::{DVec2, IVec2};

use crate::{Coverage, Grid};
use pages::{PageSource, Pages, level_of};
use sampler::Heightfield;

/// Samples the generated ground alone.
pub(crate) type GeneratedHeights<'a> = &'a dyn Fn(&Grid) -> Vec<f32>;

/// One channel of a pyramid, at each point of a grid.
pub fn channel_values(pyramid: &RasterPyramid, channel: Channel, grid: &Grid) -> Vec<f32> {
    let (mut values, mut pages, level) =
        (vec![0.0; grid.count[0] * grid.count[1]], Pages::default(), level_of(grid, 0.0));
    grid.visit(pyramid.area, &mut |index, point| {
        values[index] = pages.at(PageSource::RasterPyramid(pyramid, channel), level, point);
    });
    values
}

/// Where a modifier changes anything. `pyramid_area` tells that of its data.
pub fn area_of<File>(
    modifier: &BakedModifier<File>,
    pyramid_area: impl FnOnce(&File) -> Area,
) -> Area {
    let own = match &modifier.shape {
        Shape::Paint(pyramid) => pyramid.as_ref().map(pyramid_area).unwrap_or_default(),
        Shape::Pin(_) => Area::default(),
        Shape::Stamp(stamp) => stamp::area_of(stamp),
        Shape::Path(path) => hook!(Splines, path::area_of(path)).unwrap_or_default(),
        Shape::Heightmap(map) => heightmap::area_of(map),
        Shape::Area(own) => hook!(Areas, polygon::area_of(own)).unwrap_or_default(),
    };
    modifier.bumps.iter().map(bump_area).fold(own, Area::and)
}

/// Where two lists of modifiers may make different ground: an area for each site.
pub fn changed_areas(
    before: &[BakedModifier<PyramidLink>],
    after: &[BakedModifier<PyramidLink>],
) -> Vec<(Site, Area)> {
    let same_start = before.iter().zip(after).take_while(|(a, b)| a == b).count();
    let (before, after) = (&before[same_start..], &after[same_start..]);
    let same_end = before.iter().rev().zip(after.iter().rev()).take_while(|(a, b)| a == b).count();
    let differing =
        before[..before.len() - same_end].iter().chain(&after[..after.len() - same_end]);
    let mut areas: Vec<(Site, Area)> = Vec::new();
    for modifier in differing {
        let area = area_of(modifier, |link| link.area);
        match areas.iter_mut().find(|(site, _)| *site == modifier.site_deg) {
            Some((_, known)) => *known = known.and(area),
            None => areas.extend((!area.is_empty()).then_some((modifier.site_deg, area))),
        }
    }
    areas
}

/// The part of a modifier's pyramid that lies under `area`, and the step there that matches `step_m`.
pub fn in_pyramid(shape: &Shape<PyramidLink>, area: Area, step_m: f64) -> (Area, f64) {
    match shape {
        Shape::Heightmap(map) => Placement::of(map).in_pyramid(map.file.area, area, step_m),
        _ => (area, step_m),
    }
}

/// X and Z of a bump's middle.
fn bump_centre(bump: &Bump) -> DVec2 {
    IVec2::from(bump.at).as_dvec2() / 4.0
}

/// The square around a bump.
fn bump_area(bump: &Bump) -> Area {
    Area::around(bump_centre(bump), bump.radius_m.into())
}

/// How much of its height a bump has at a point. Its steepest slope is 1.72 heights per radius.
pub fn bump_share(bump: &Bump, point: DVec2) -> f32 {
    let left = 1.0
        - (point - bump_centre(bump)).as_vec2().length_squared() / (bump.radius_m * bump.radius_m);
    if left > 0.0 { left * left * left } else { 0.0 }
}
