//! One modifier, ready to be sampled.

use farfield_formats::features::modifiers::raster::RasterPyramid;
use farfield_formats::features::modifiers::{BakedModifier, Bump, Shape};
use farfield_formats::world::Area;
use fearless_simd::Level;

use super::area_tree::AreaTree;
use super::heightmap::Imported;
use super::painted::Painted;
use super::path::Course;
use super::polyline::Scratch;
use super::stamp::Stamped;
use super::{GeneratedHeights, SamplePoints, area_of, bump_area, bump_share};
use crate::space::Space;

/// The ground so far, at each point of a grid.
#[derive(Default)]
pub(super) struct Heightfield {
    /// Detail that is finer than this may be left out.
    pub(super) resolution_m: f64,
    pub(super) heights_m: Vec<f32>,
    pub(super) ribs: Vec<f32>,
    /// The generated heights, what calming has left of them, and their share of the ground.
    pub(super) natural_m: Vec<f32>,
    pub(super) calmed_m: Vec<f32>,
    pub(super) wild: Vec<f32>,
    pub(super) scratch: Scratch,
}

impl Heightfield {
    /// Moves a point so far towards a surface that owes nothing to the ground under it.
    pub(super) fn cover(&mut self, index: usize, share: f32, height_m: f32, ribs: f32) {
        self.heights_m[index] = self.heights_m[index] * (1.0 - share) + height_m * share;
        self.ribs[index] += (ribs - self.ribs[index]) * share;
        self.wild[index] *= 1.0 - share;
    }
}

#[derive(Clone)]
pub(super) enum ShapeSampler {
    Bumps,
    Painted(Painted),
    Stamped(Stamped),
    Course(Course),
    Imported(Imported),
}

/// A modifier, ready to be sampled.
#[derive(Clone)]
pub(super) struct ModifierSampler {
    /// That of its site.
    pub(super) space: Space,
    pub(super) area: Area,
    bumps: Vec<Bump>,
    bump_areas: AreaTree,
    pub(super) shape: ShapeSampler,
}

impl ModifierSampler {
    pub(super) fn new(modifier: &BakedModifier<RasterPyramid>, space: Space, level: Level) -> Self {
        let shape = match &modifier.shape {
            Shape::Paint(Some(pyramid)) => ShapeSampler::Painted(Painted::new(pyramid)),
            Shape::Paint(None) | Shape::Pin(_) => ShapeSampler::Bumps,
            Shape::Stamp(stamp) => ShapeSampler::Stamped(Stamped::new(stamp, level)),
            Shape::Path(path) => ShapeSampler::Course(Course::new(path, level)),
            Shape::Heightmap(map) => ShapeSampler::Imported(Imported::new(map, modifier.replaces)),
        };
        let bumps = modifier.bumps.clone();
        let bump_areas = AreaTree::new(bumps.len(), &|index| bump_area(&bumps[index]));
        let area = match &shape {
            // `area_of` would trace the curve a second time.
            ShapeSampler::Course(course) => course.area().and(bump_areas.area()),
            _ => area_of(modifier, |pyramid| pyramid.area),
        };
        Self { space, area, bumps, bump_areas, shape }
    }

    /// Lays it on the ground at `points`.
    pub(super) fn shape(
        &self,
        points: &SamplePoints,
        field: &mut Heightfield,
        generated: GeneratedHeights,
    ) {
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
        match &self.shape {
            ShapeSampler::Bumps => {}
            ShapeSampler::Painted(painted) => painted.shape(points, field, generated),
            ShapeSampler::Stamped(stamped) => stamped.shape(points, field),
            ShapeSampler::Course(course) => course.shape(points, field),
            ShapeSampler::Imported(imported) => imported.shape(points, field),
        }
    }
}
