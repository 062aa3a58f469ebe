//! Feature injection: what a designer has painted, stamped and imported, over the generated ground.

mod area_tree;
mod detail;
mod heightmap;
mod pages;
mod painted;
mod path;
mod polyline;
mod probes;
mod spots;
mod stamp;

pub use detail::detail_noise;
pub use heightmap::Placement;
pub use path::centre_line;
pub use probes::{ProbeSearch, Probes};
pub(crate) use spots::Spots;

use farfield_formats::sheet::{Area, Channel, Sheet, SheetLink};
use farfield_formats::stream::Outfit;
use farfield_formats::world::{Bump, Injection, Shape, Site};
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
pub struct Marks {
    /// Painted over the automatic zones: the surfaces of the four zones, then that of the cliffs.
    pub surfaces: [f32; 5],
    /// A road.
    pub road: f32,
    /// A river.
    pub water: f32,
}

/// The ground so far, at each point of a grid.
#[derive(Default)]
pub(crate) struct Relief {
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

impl Relief {
    /// Moves a point so far towards a surface that owes nothing to the ground under it.
    fn cover(&mut self, index: usize, share: f32, height_m: f32, ribs: f32) {
        self.heights_m[index] = self.heights_m[index] * (1.0 - share) + height_m * share;
        self.ribs[index] += (ribs - self.ribs[index]) * share;
        self.wild[index] *= 1.0 - share;
    }
}

#[derive(Clone)]
enum Form {
    Bumps,
    Painted(Painted),
    Stamped(Stamped),
    Course(Course),
    Imported(Imported),
}

/// A feature, ready to be sampled.
#[derive(Clone)]
pub(crate) struct Feature {
    /// That of its site.
    space: Space,
    area: Area,
    bumps: Vec<Bump>,
    bump_areas: AreaTree,
    form: Form,
}

impl Feature {
    pub(crate) fn new(injection: &Injection<Sheet>, space: Space, level: Level) -> Self {
        let form = match &injection.shape {
            Shape::Paint(Some(sheet)) => Form::Painted(Painted::new(sheet)),
            Shape::Paint(None) | Shape::Pin(_) => Form::Bumps,
            Shape::Stamp(stamp) => Form::Stamped(Stamped::new(stamp, level)),
            Shape::Path(path) => Form::Course(Course::new(path, level)),
            Shape::Heightmap(map) => Form::Imported(Imported::new(map, injection.replaces)),
        };
        let bumps = injection.bumps.clone();
        let bump_areas = AreaTree::new(bumps.len(), &|index| bump_area(&bumps[index]));
        let area = match &form {
            // `area_of` would trace the curve a second time.
            Form::Course(course) => course.area().and(bump_areas.area()),
            _ => area_of(injection, |sheet| sheet.area),
        };
        Self { space, area, bumps, bump_areas, form }
    }

    /// Lays it on the ground at `spots`.
    fn shape(&self, spots: &Spots, relief: &mut Relief, nature: Nature) {
        if relief.wild.is_empty() {
            (relief.natural_m, relief.calmed_m) =
                (relief.heights_m.clone(), relief.heights_m.clone());
            relief.wild = vec![1.0; spots.len()];
        }
        self.bump_areas.visit(&spots.area, &mut |bump| {
            let bump = &self.bumps[bump];
            spots.visit(bump_area(bump), &mut |index, point| {
                relief.heights_m[index] += bump.height_m * bump_share(bump, point);
            });
        });
        match &self.form {
            Form::Bumps => {}
            Form::Painted(painted) => painted.shape(spots, relief, nature),
            Form::Stamped(stamped) => stamped.shape(spots, relief),
            Form::Course(course) => course.shape(spots, relief),
            Form::Imported(imported) => imported.shape(spots, relief),
        }
    }

    pub(crate) fn is_painted(&self) -> bool {
        matches!(self.form, Form::Painted(_))
    }
}

/// Calls `each` with those of the features that reach the samples, which `spots` gives as places of a space.
fn visit_near<'a>(
    features: impl Iterator<Item = &'a Feature>,
    spots: &dyn Fn(&Space) -> Spots<'static>,
    each: &mut dyn FnMut(&Feature, &Spots),
) {
    if !Outfit::Landscaped.is_built() {
        return;
    }
    let mut last: Option<(&Space, Spots)> = None;
    for feature in features {
        last.take_if(|(space, _)| space.is_round() && **space != feature.space);
        let (_, spots) = last.get_or_insert_with(|| (&feature.space, spots(&feature.space)));
        // A road's marks blur beyond it.
        if feature.area.widened(2.0 * spots.step_m()).meets(&spots.area) {
            each(feature, spots);
        }
    }
}

/// Lays the features, in order, on the generated `samples`.
pub(crate) fn inject(
    features: &[Feature],
    spots: &dyn Fn(&Space) -> Spots<'static>,
    resolution_m: f64,
    nature: &dyn Fn(&Space, &Grid) -> Vec<f32>,
    Samples { heights_m, ribs }: Samples,
) -> Samples {
    let mut relief = Relief { resolution_m, heights_m, ribs, ..Relief::default() };
    visit_near(features.iter(), spots, &mut |feature, spots| {
        feature.shape(spots, &mut relief, &|grid| nature(&feature.space, grid));
    });
    Samples { heights_m: relief.heights_m, ribs: relief.ribs }
}

/// What the features lay on each of `count` points, blurred as far as their step needs.
pub(crate) fn mark<'a>(
    features: impl Iterator<Item = &'a Feature>,
    count: usize,
    spots: &dyn Fn(&Space) -> Spots<'static>,
) -> Vec<Marks> {
    let (mut marks, mut scratch) = (vec![Marks::default(); count], Scratch::default());
    visit_near(features, spots, &mut |feature, spots| match &feature.form {
        Form::Painted(painted) => painted.mark(spots, &mut marks),
        Form::Course(course) => course.mark(spots, &mut marks, &mut scratch),
        Form::Bumps | Form::Stamped(_) | Form::Imported(_) => {}
    });
    marks
}

/// What the brushes have done to a scatter layer at each of `count` points, from -1 to 1.
pub(crate) fn growth(
    features: &[Feature],
    id: u8,
    count: usize,
    spots: &dyn Fn(&Space) -> Spots<'static>,
) -> Vec<f32> {
    let mut growth = vec![0.0; count];
    visit_near(features.iter(), spots, &mut |feature, spots| {
        if let Form::Painted(painted) = &feature.form {
            painted.sow(spots, id, &mut growth);
        }
    });
    growth
}

/// One channel of a sheet, at each point of a grid.
pub fn channel_values(sheet: &Sheet, channel: Channel, grid: &Grid) -> Vec<f32> {
    let (mut values, mut pages, level) =
        (vec![0.0; grid.count[0] * grid.count[1]], Pages::default(), level_of(grid, 0.0));
    grid.visit(sheet.area, &mut |index, point| {
        values[index] = pages.at(Source::Sheet(sheet, channel), level, point);
    });
    values
}

/// Where a feature changes anything. `sheet_area` tells that of its data.
pub fn area_of<File>(injection: &Injection<File>, sheet_area: impl FnOnce(&File) -> Area) -> Area {
    let own = match &injection.shape {
        Shape::Paint(sheet) => sheet.as_ref().map(sheet_area).unwrap_or_default(),
        Shape::Pin(_) => Area::default(),
        Shape::Stamp(stamp) => stamp::area_of(stamp),
        Shape::Path(path) => path::area_of(path),
        Shape::Heightmap(map) => heightmap::area_of(map),
    };
    injection.bumps.iter().map(bump_area).fold(own, Area::and)
}

/// Where two lists of features may make different ground: an area for each site.
pub fn changed_areas(
    before: &[Injection<SheetLink>],
    after: &[Injection<SheetLink>],
) -> Vec<(Site, Area)> {
    let same_start = before.iter().zip(after).take_while(|(a, b)| a == b).count();
    let (before, after) = (&before[same_start..], &after[same_start..]);
    let same_end = before.iter().rev().zip(after.iter().rev()).take_while(|(a, b)| a == b).count();
    let differing =
        before[..before.len() - same_end].iter().chain(&after[..after.len() - same_end]);
    let mut areas: Vec<(Site, Area)> = Vec::new();
    for injection in differing {
        let area = area_of(injection, |link| link.area);
        match areas.iter_mut().find(|(site, _)| *site == injection.site_deg) {
            Some((_, known)) => *known = known.and(area),
            None => areas.extend((!area.is_empty()).then_some((injection.site_deg, area))),
        }
    }
    areas
}

/// The part of a feature's sheet that lies under `area`, and the step there that matches `step_m`.
pub fn in_sheet(shape: &Shape<SheetLink>, area: Area, step_m: f64) -> (Area, f64) {
    match shape {
        Shape::Heightmap(map) => Placement::of(map).in_sheet(map.file.area, area, step_m),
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
