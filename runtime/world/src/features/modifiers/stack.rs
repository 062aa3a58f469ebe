//! A world's modifiers as one pass over its terrain.

use std::mem::take;

use farfield_formats::features::modifiers::BakedModifier;
use farfield_formats::features::modifiers::raster::RasterPyramid;
use farfield_formats::hook;

use super::polyline::Scratch;
use super::sampler::{ModifierSampler, ShapeSampler};
use super::{Heightfield, SamplePoints};
use crate::space::Space;
use crate::terrain::{CoverageKind, Query, TerrainPass, directions};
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

    pub(super) fn sampler_of(&self, modifier: &BakedModifier<RasterPyramid>) -> ModifierSampler {
        ModifierSampler::new(modifier, self.space().moved_to(modifier.site_deg), self.level)
    }
}

/// The points of a query in the space `own`, as places of a modifier's `space`.
fn points_in(space: &Space, own: &Space, query: Query) -> SamplePoints<'static> {
    match query {
        Query::Grid(grid) if space.is_round() && space != own => {
            SamplePoints::scattered(space, &directions(own, grid), grid.step_m)
        }
        Query::Grid(grid) => SamplePoints::even(grid),
        Query::Directions { directions, step_m } => {
            assert!(space.is_round(), "a flat world has no directions");
            SamplePoints::scattered(space, directions, step_m)
        }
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
        let mut last: Option<(&Space, SamplePoints)> = None;
        for modifier in &self.0 {
            last.take_if(|(space, _)| space.is_round() && **space != modifier.space);
            let (_, points) = last.get_or_insert_with(|| {
                (&modifier.space, points_in(&modifier.space, generator.space(), query))
            });
            // What a road covers is blurred beyond the road.
            if modifier.area.widened(2.0 * points.step_m()).meets(&points.area) {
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
        *samples = Samples { heights_m: field.heights_m, ribs: field.ribs };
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
            | ShapeSampler::Heightmap(_) => {}
        });
    }

    fn paint_density(&self, generator: &Generator, query: Query, id: u8, density: &mut [f32]) {
        self.visit_near(generator, query, &mut |modifier, points| {
            if let ShapeSampler::Paint(painted) = &modifier.shape {
                hook!(Rasters, painted.paint_density(points, id, density));
            }
        });
    }

    #[cfg(not(target_arch = "wasm32"))]
    fn boxed_clone(&self) -> Box<dyn TerrainPass> {
        Box::new(self.clone())
    }
}
