//! A world's modifiers as one pass over its terrain.

use std::mem::take;

use farfield_formats::features::modifiers::raster::RasterPyramid;
use farfield_formats::features::modifiers::{BakedModifier, PathKind};
use farfield_formats::features::overlays::ZONE_SURFACES;
use farfield_formats::hook;
use glam::{DVec3, Vec3Swizzles};

use super::polyline::Scratch;
use super::sampler::{ModifierSampler, ShapeSampler};
use super::{Heightfield, ProjectedQuery, SamplePoints, polygon};
use crate::features::overlays::Masks;
use crate::terrain::{CoverageKind, Query, TerrainPass};
use crate::{Coverage, Generator, Samples};

/// The modifiers, in the order that they apply.
#[derive(Clone, Default)]
struct ModifierStack(Vec<ModifierSampler>);

impl Generator {
    /// Lays one more modifier on top.
    pub fn add(&mut self, modifier: &BakedModifier<RasterPyramid>) {
        let sampler = self.sampler_of(modifier);
        self.pass_mut::<ModifierStack>().0.push(sampler);
    }

    /// Lays on a modifier that counts from this generator's own space, whatever site it names.
    pub fn add_here(&mut self, modifier: &BakedModifier<RasterPyramid>) {
        let sampler = ModifierSampler::new(modifier, *self.space(), self.level);
        self.pass_mut::<ModifierStack>().0.push(sampler);
    }

    /// Lays the overlays of its modifiers on `masks`, which has a value for each point of the query.
    pub(crate) fn lay_overlays(&self, query: Query, masks: &mut Masks) {
        let Some(stack) = self.pass::<ModifierStack>() else { return };
        stack.visit_near(self, query, &mut |modifier, points| match (
            &modifier.shape,
            modifier.overlay,
        ) {
            (ShapeSampler::Paint(painted), _) => {
                let mut lay = |id: u8, index, cover| {
                    masks.replace(index, (id >= ZONE_SURFACES).then_some(id), cover);
                };
                hook!(Rasters, painted.visit_surfaces(points, &mut lay));
            }
            (ShapeSampler::Area(own), id @ Some(_)) => {
                hook!(
                    Areas,
                    polygon::visit_cover(own, points, &mut |index, cover| masks
                        .replace(index, id, cover))
                );
            }
            _ => {}
        });
        // Roads and rivers run through every field, wherever they are in the list.
        let mut scratch = Scratch::default();
        stack.visit_near(self, query, &mut |modifier, points| {
            let ShapeSampler::Path(path) = &modifier.shape else { return };
            let mut lay = |index, cover| match path.kind() {
                PathKind::Line => masks.add(index, modifier.overlay, cover),
                _ => masks.replace(index, modifier.overlay, cover),
            };
            hook!(Splines, path.visit_cover(points, &mut scratch, &mut lay));
        });
    }

    /// If an area has the layer `id` in rows at a [point](crate::terrain::NodePoints::point), the way from there to the nearest
    /// place of a plant, in the world's own axes. `spacing_m` is that along a row.
    pub(crate) fn way_to_row_m(&self, id: u8, point: DVec3, spacing_m: f64) -> Option<DVec3> {
        self.pass::<ModifierStack>()?.0.iter().rev().find_map(
            |ModifierSampler { shape, space, area, .. }| {
                let ShapeSampler::Area(own) = shape else { return None };
                let place = if space.is_round() { space.place_toward(point) } else { point.xz() };
                let way_m = area
                    .contains(place)
                    .then(|| polygon::way_to_row_m(own, id, place, spacing_m))??;
                Some(space.axes() * DVec3::new(way_m.x, 0.0, way_m.y))
            },
        )
    }

    pub(super) fn sampler_of(&self, modifier: &BakedModifier<RasterPyramid>) -> ModifierSampler {
        ModifierSampler::new(modifier, self.space().moved_to(modifier.site_deg), self.level)
    }
}

impl ModifierStack {
    /// Calls `each` with every modifier that reaches the query, and with the query's points in that modifier's space.
    fn visit_near(
        &self,
        generator: &Generator,
        query: Query,
        each: &mut dyn FnMut(&ModifierSampler, &SamplePoints),
    ) {
        let mut query = ProjectedQuery::new(generator.space(), query);
        for modifier in &self.0 {
            let points = query.points_in(&modifier.space);
            // What a road covers is blurred beyond the road.
            if modifier.area.widened(3.0 * points.step_m()).meets(&points.area) {
                each(modifier, points);
            }
        }
    }
}

impl TerrainPass for ModifierStack {
    fn shape(&self, generator: &Generator, query: Query, resolution_m: f64, samples: &mut Samples) {
        let (heights_m, ribs) = (take(&mut samples.heights_m), take(&mut samples.ribs));
        let mut field = Heightfield { resolution_m, heights_m, ribs, ..Heightfield::default() };
        self.visit_near(generator, query, &mut |modifier, points| {
            modifier.shape(points, &mut field, &|grid| {
                generator.generated_heights_m(&modifier.space, grid)
            });
        });
        (samples.heights_m, samples.ribs, samples.built) =
            (field.heights_m, field.ribs, field.built);
    }

    fn cover(
        &self,
        generator: &Generator,
        query: Query,
        kind: CoverageKind,
        coverage: &mut [Coverage],
    ) {
        let mut scratch = Scratch::default();
        self.visit_near(generator, query, &mut |modifier, points| match &modifier.shape {
            ShapeSampler::Paint(painted) => _ = hook!(Rasters, painted.cover(points, coverage)),
            ShapeSampler::Path(path) if kind == CoverageKind::All => {
                hook!(Splines, path.cover(points, coverage, &mut scratch));
            }
            ShapeSampler::Path(_)
            | ShapeSampler::Bumps
            | ShapeSampler::Stamp(_)
            | ShapeSampler::Area(_)
            | ShapeSampler::Heightmap(_) => {}
        });
    }

    fn paint_density(&self, generator: &Generator, query: Query, id: u8, density: &mut [f32]) {
        self.visit_near(generator, query, &mut |modifier, points| {
            if let ShapeSampler::Paint(painted) = &modifier.shape {
                hook!(Rasters, painted.paint_density(points, id, density));
            } else if let ShapeSampler::Area(own) = &modifier.shape {
                hook!(Areas, polygon::paint_density(own, points, id, density));
            }
        });
    }

    #[cfg(not(target_arch = "wasm32"))]
    fn boxed_clone(&self) -> Box<dyn TerrainPass> {
        Box::new(self.clone())
    }
}
