//! One modifier, ready to be sampled.

use farfield_formats::features::areas::Polygon;
use farfield_formats::features::modifiers::raster::RasterPyramid;
use farfield_formats::features::modifiers::{BakedModifier, Bump, Shape};
use farfield_formats::hook;
use farfield_formats::world::Area;
use fearless_simd::Level;

use super::heightmap::HeightmapSampler;
use super::painted::PaintSampler;
use super::path::PathSampler;
use super::polyline::Scratch;
use super::stamp::StampSampler;
use super::{GeneratedHeights, SamplePoints, area_of, bump_area, bump_share, polygon};
use crate::area_tree::AreaTree;
use crate::space::Space;

/// The ground so far, at each point of a grid.
#[derive(Default)]
pub(super) struct Heightfield {
    /// Detail that is finer than this may be left out.
    pub(super) resolution_m: f64,
    pub(super) heights_m: Vec<f32>,
    pub(super) ribs: Vec<f32>,
    /// The heights before any modifier.
    pub(super) generated_m: Vec<f32>,
    /// What smoothing brushes have left of the generated heights.
    pub(super) calmed_m: Vec<f32>,
    /// How much of the ground still comes from the generated heights, from 0 to 1.
    pub(super) generated_share: Vec<f32>,
    /// See [`Samples::built`](crate::Samples::built).
    pub(super) built: Vec<f32>,
    pub(super) scratch: Scratch,
}

impl Heightfield {
    /// Moves a point so far towards a surface that owes nothing to the ground under it.
    pub(super) fn cover(&mut self, index: usize, share: f32, height_m: f32, ribs: f32) {
        self.heights_m[index] = self.heights_m[index] * (1.0 - share) + height_m * share;
        self.ribs[index] += (ribs - self.ribs[index]) * share;
        self.generated_share[index] *= 1.0 - share;
    }

    /// Moves a point so far towards the level of a path or an area.
    pub(super) fn build(&mut self, index: usize, share: f32, level_m: f32) {
        self.cover(index, share, level_m, 0.0);
        self.built.resize(self.heights_m.len(), 0.0);
        self.built[index] += (1.0 - self.built[index]) * share;
    }
}

#[derive(Clone)]
pub(super) enum ShapeSampler {
    Bumps,
    Paint(PaintSampler),
    Stamp(StampSampler),
    Path(PathSampler),
    Heightmap(HeightmapSampler),
    Area(Polygon),
}

/// A modifier, ready to be sampled.
#[derive(Clone)]
pub(super) struct ModifierSampler {
    /// The space of the modifier's site.
    pub(super) space: Space,
    pub(super) area: Area,
    bumps: Vec<Bump>,
    bump_areas: AreaTree,
    pub(super) shape: ShapeSampler,
    pub(super) overlay: Option<u8>,
}

impl ModifierSampler {
    pub(super) fn new(modifier: &BakedModifier<RasterPyramid>, space: Space, level: Level) -> Self {
        let shape = match &modifier.shape {
            Shape::Paint(Some(pyramid)) => {
                hook!(Rasters, ShapeSampler::Paint(PaintSampler::new(pyramid)))
            }
            Shape::Area(polygon) => hook!(Areas, ShapeSampler::Area(polygon.clone())),
            Shape::Paint(None) | Shape::Pin(_) => None,
            Shape::Stamp(stamp) => Some(ShapeSampler::Stamp(StampSampler::new(stamp, level))),
            Shape::Path(path) => hook!(Splines, ShapeSampler::Path(PathSampler::new(path, level))),
            Shape::Heightmap(map) => {
                hook!(
                    Rasters,
                    ShapeSampler::Heightmap(HeightmapSampler::new(map, modifier.replaces))
                )
            }
        };
        let shape = shape.unwrap_or(ShapeSampler::Bumps);
        let bumps = modifier.bumps.clone();
        let bump_areas = AreaTree::new(bumps.len(), &|index| bump_area(&bumps[index]));
        let area = match &shape {
            // `area_of` would trace the curve a second time.
            ShapeSampler::Path(path) => path.area().and(bump_areas.area()),
            _ => area_of(modifier, |pyramid| pyramid.area),
        };
        Self { space, area, bumps, bump_areas, shape, overlay: modifier.overlay }
    }

    /// Lays it on the ground at `points`.
    pub(super) fn shape(
        &self,
        points: &SamplePoints,
        field: &mut Heightfield,
        generated: GeneratedHeights,
    ) {
        if field.generated_share.is_empty() {
            (field.generated_m, field.calmed_m) =
                (field.heights_m.clone(), field.heights_m.clone());
            field.generated_share = vec![1.0; points.len()];
        }
        self.bump_areas.visit(&points.area, &mut |bump| {
            let bump = &self.bumps[bump];
            points.visit(bump_area(bump), &mut |index, point| {
                field.heights_m[index] += bump.height_m * bump_share(bump, point);
            });
        });
        match &self.shape {
            ShapeSampler::Bumps => {}
            ShapeSampler::Area(own) => _ = hook!(Areas, polygon::shape(own, points, field)),
            ShapeSampler::Paint(painted) => {
                hook!(Rasters, painted.shape(points, field, generated));
            }
            ShapeSampler::Stamp(stamp) => stamp.shape(points, field),
            ShapeSampler::Path(path) => _ = hook!(Splines, path.shape(points, field)),
            ShapeSampler::Heightmap(heightmap) => {
                hook!(Rasters, heightmap.shape(points, field));
            }
        }
    }
}
