//! Feature injection: what a designer has painted, stamped and imported, over the generated ground.

mod area_tree;
mod detail;
mod heightmap;
mod pages;
mod painted;
mod path;
mod points;
mod polyline;
mod probes;
mod stamp;

pub use detail::detail_noise;
pub use heightmap::Placement;
pub use path::centre_line;
pub(crate) use points::SamplePoints;
pub use probes::{ProbeSearch, Probes};

use farfield_formats::raster::{Area, Channel, PyramidLink, RasterPyramid};
use farfield_formats::stream::Outfit;
use farfield_formats::world::{BakedModifier, Bump, Shape, Site};
use fearless_simd::Level;
use glam::{DVec2, IVec2};

use crate::space::Space;
use crate::{Grid, Samples};
use area_tree::AreaTree;
use heightmap::Imported;
use pages::{Pages, Source, level_of};
use painted::Painted;
use path::Course;
use polyline::Scratch;
use stamp::Stamped;

/// Samples the generated ground alone.
pub(crate) type Nature<'a> = &'a dyn Fn(&Grid) -> Vec<f32>;

/// What covers a point, each from 0 to 1.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Coverage {
    /// Painted over the automatic zones: the surfaces of the four zones, then that of the cliffs.
    pub surfaces: [f32; 5],
    /// A road.
    pub road: f32,
    /// A river.
    pub water: f32,
}

/// The ground so far, at each point of a grid.
#[derive(Default)]
pub(crate) struct Heightfield {
    /// Detail that is finer than this may be left out.
    resolution_m: f64,
    heights_m: Vec<f32>,
    ribs: Vec<f32>,
    /// The generated heights, what calming has left of them, and their share of the ground.
    natural_m: Vec<f32>,
    calmed_m: Vec<f32>,
    wild: Vec<f32>,
    scratch: Scratch,
}

impl Heightfield {
    /// Moves a point so far towards a surface that owes nothing to the ground under it.
    fn cover(&mut self, index: usize, share: f32, height_m: f32, ribs: f32) {
        self.heights_m[index] = self.heights_m[index] * (1.0 - share) + height_m * share;
        self.ribs[index] += (ribs - self.ribs[index]) * share;
        self.wild[index] *= 1.0 - share;
    }
}

#[derive(Clone)]
enum ShapeSampler {
    Bumps,
    Painted(Painted),
    Stamped(Stamped),
    Course(Course),
    Imported(Imported),
}

/// A feature, ready to be sampled.
#[derive(Clone)]
pub(crate) struct ModifierSampler {
    /// That of its site.
    space: Space,
    area: Area,
    bumps: Vec<Bump>,
    bump_areas: AreaTree,
    form: ShapeSampler,
}

impl ModifierSampler {
    pub(crate) fn new(modifier: &BakedModifier<RasterPyramid>, space: Space, level: Level) -> Self {
        let form = match &modifier.shape {
            Shape::Paint(Some(pyramid)) => ShapeSampler::Painted(Painted::new(pyramid)),
            Shape::Paint(None) | Shape::Pin(_) => ShapeSampler::Bumps,
            Shape::Stamp(stamp) => ShapeSampler::Stamped(Stamped::new(stamp, level)),
            Shape::Path(path) => ShapeSampler::Course(Course::new(path, level)),
            Shape::Heightmap(map) => ShapeSampler::Imported(Imported::new(map, modifier.replaces)),
        };
        let bumps = modifier.bumps.clone();
        let bump_areas = AreaTree::new(bumps.len(), &|index| bump_area(&bumps[index]));
        let area = match &form {
            // `area_of` would trace the curve a second time.
            ShapeSampler::Course(course) => course.area().and(bump_areas.area()),
            _ => area_of(modifier, |pyramid| pyramid.area),
        };
        Self { space, area, bumps, bump_areas, form }
    }

    /// Lays it on the ground at `points`.
    fn shape(&self, points: &SamplePoints, field: &mut Heightfield, nature: Nature) {
        if field.wild.is_empty() {
            (field.natural_m, field.calmed_m) = (field.heights_m.clone(), field.heights_m.clone());
            field.wild = vec![1.0; points.len()];
        }
        self.bump_areas.visit(&points.area, &mut |bump| {
            let bump = &self.bumps[bump];
            points.visit(bump_area(bump), &mut |index, point| {
                field.heights_m[index] += bump.height_m * bump_share(bump, point);
            });
        });
        match &self.form {
            ShapeSampler::Bumps => {}
            ShapeSampler::Painted(painted) => painted.shape(points, field, nature),
            ShapeSampler::Stamped(stamped) => stamped.shape(points, field),
            ShapeSampler::Course(course) => course.shape(points, field),
            ShapeSampler::Imported(imported) => imported.shape(points, field),
        }
    }

    pub(crate) fn is_painted(&self) -> bool {
        matches!(self.form, ShapeSampler::Painted(_))
    }
}

/// Calls `each` with those of the features that reach the samples, which `points` gives as places of a space.
fn visit_near<'a>(
    features: impl Iterator<Item = &'a ModifierSampler>,
    points: &dyn Fn(&Space) -> SamplePoints<'static>,
    each: &mut dyn FnMut(&ModifierSampler, &SamplePoints),
) {
    if !Outfit::Landscaped.is_built() {
        return;
    }
    let mut last: Option<(&Space, SamplePoints)> = None;
    for feature in features {
        last.take_if(|(space, _)| space.is_round() && **space != feature.space);
        let (_, points) = last.get_or_insert_with(|| (&feature.space, points(&feature.space)));
        // A road's marks blur beyond it.
        if feature.area.widened(2.0 * points.step_m()).meets(&points.area) {
            each(feature, points);
        }
    }
}

/// Lays the features, in order, on the generated `samples`.
pub(crate) fn inject(
    features: &[ModifierSampler],
    points: &dyn Fn(&Space) -> SamplePoints<'static>,
    resolution_m: f64,
    nature: &dyn Fn(&Space, &Grid) -> Vec<f32>,
    Samples { heights_m, ribs }: Samples,
) -> Samples {
    let mut field = Heightfield { resolution_m, heights_m, ribs, ..Heightfield::default() };
    visit_near(features.iter(), points, &mut |feature, points| {
        feature.shape(points, &mut field, &|grid| nature(&feature.space, grid));
    });
    Samples { heights_m: field.heights_m, ribs: field.ribs }
}

/// What the features lay on each of `count` points, blurred as far as their step needs.
pub(crate) fn mark<'a>(
    features: impl Iterator<Item = &'a ModifierSampler>,
    count: usize,
    points: &dyn Fn(&Space) -> SamplePoints<'static>,
) -> Vec<Coverage> {
    let (mut coverage, mut scratch) = (vec![Coverage::default(); count], Scratch::default());
    visit_near(features, points, &mut |feature, points| match &feature.form {
        ShapeSampler::Painted(painted) => painted.mark(points, &mut coverage),
        ShapeSampler::Course(course) => course.mark(points, &mut coverage, &mut scratch),
        ShapeSampler::Bumps | ShapeSampler::Stamped(_) | ShapeSampler::Imported(_) => {}
    });
    coverage
}

/// What the brushes have done to a scatter layer at each of `count` points, from -1 to 1.
pub(crate) fn growth(
    features: &[ModifierSampler],
    id: u8,
    count: usize,
    points: &dyn Fn(&Space) -> SamplePoints<'static>,
) -> Vec<f32> {
    let mut growth = vec![0.0; count];
    visit_near(features.iter(), points, &mut |feature, points| {
        if let ShapeSampler::Painted(painted) = &feature.form {
            painted.paint_density(points, id, &mut growth);
        }
    });
    growth
}

/// One channel of a pyramid, at each point of a grid.
pub fn channel_values(pyramid: &RasterPyramid, channel: Channel, grid: &Grid) -> Vec<f32> {
    let (mut values, mut pages, level) =
        (vec![0.0; grid.count[0] * grid.count[1]], Pages::default(), level_of(grid, 0.0));
    grid.visit(pyramid.area, &mut |index, point| {
        values[index] = pages.at(Source::RasterPyramid(pyramid, channel), level, point);
    });
    values
}

/// Where a feature changes anything. `pyramid_area` tells that of its data.
pub fn area_of<File>(
    modifier: &BakedModifier<File>,
    pyramid_area: impl FnOnce(&File) -> Area,
) -> Area {
    let own = match &modifier.shape {
        Shape::Paint(pyramid) => pyramid.as_ref().map(pyramid_area).unwrap_or_default(),
        Shape::Pin(_) => Area::default(),
        Shape::Stamp(stamp) => stamp::area_of(stamp),
        Shape::Path(path) => path::area_of(path),
        Shape::Heightmap(map) => heightmap::area_of(map),
    };
    modifier.bumps.iter().map(bump_area).fold(own, Area::and)
}

/// Where two lists of features may make different ground: an area for each site.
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

/// The part of a feature's pyramid that lies under `area`, and the step there that matches `step_m`.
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
