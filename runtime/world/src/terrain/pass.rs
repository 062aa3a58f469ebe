//! How features change the generated ground.

use std::any::Any;

use glam::DVec3;

use super::{Generator, Samples};
use crate::Grid;
use crate::features::fresh_water::WaterSample;

/// What covers a point, each from 0 to 1.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Coverage {
    /// Painted over the automatic zones: the surfaces of the four zones, then that of the cliffs.
    pub surfaces: [f32; 5],
    /// A road.
    pub road: f32,
    /// A painted river.
    pub water: f32,
    /// A lake or a river. Only the ground of a whole node has this and `wetness`, since they go by its heights.
    pub flooded: f32,
    /// See [`WaterSample::wetness`].
    pub wetness: f32,
}

impl Coverage {
    /// Takes in the fresh water at its point. Light and plants go by the surface, so the height is raised to that.
    pub(crate) fn flood(&mut self, height_m: &mut f32, water: &WaterSample) {
        *height_m = height_m.max(water.level_m);
        (self.flooded, self.wetness) =
            (f32::from(water.depth_m > 0.0) * water.opacity, water.wetness);
    }
}

/// Where a generator is sampled.
#[derive(Clone, Copy)]
pub(crate) enum Query<'a> {
    /// At the points of a grid in the generator's own space.
    Grid(&'a Grid),
    /// On a planet: along unit vectors in its axes, which are about `step_m` apart.
    Directions { directions: &'a [DVec3], step_m: f64 },
}

impl Query<'_> {
    pub(crate) fn count(self) -> usize {
        match self {
            Self::Grid(grid) => grid.count[0] * grid.count[1],
            Self::Directions { directions, .. } => directions.len(),
        }
    }
}

/// What may cover the ground.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum CoverageKind {
    All,
    /// No roads and no rivers.
    PaintOnly,
}

/// One feature's changes to the ground. Each method has one value for each point of the query, and changes those.
#[expect(unused_variables, reason = "the default methods do nothing")]
pub(crate) trait TerrainPass: Any + Send {
    /// Changes heights. Detail that is finer than `resolution_m` may be left out.
    fn shape(&self, generator: &Generator, query: Query, resolution_m: f64, samples: &mut Samples);

    /// Changes what covers the ground, blurred as far as the query's step needs.
    fn cover(
        &self,
        generator: &Generator,
        query: Query,
        kind: CoverageKind,
        coverage: &mut [Coverage],
    ) {
    }

    /// Changes the density of the scatter layer with that id, from -1 for none to 1 for full.
    fn paint_density(&self, generator: &Generator, query: Query, id: u8, density: &mut [f32]) {}

    /// Only the editor clones a generator.
    #[cfg(not(target_arch = "wasm32"))]
    fn boxed_clone(&self) -> Box<dyn TerrainPass>;
}

#[cfg(not(target_arch = "wasm32"))]
impl Clone for Box<dyn TerrainPass> {
    fn clone(&self) -> Self {
        self.boxed_clone()
    }
}

impl Generator {
    /// Its pass of that type, which is added after the others if it has none.
    pub(crate) fn pass_mut<T: TerrainPass + Default>(&mut self) -> &mut T {
        if !self.passes.iter().any(|pass| (&**pass as &dyn Any).is::<T>()) {
            self.passes.push(Box::<T>::default());
        }
        let mut own =
            self.passes.iter_mut().filter_map(|pass| (&mut **pass as &mut dyn Any).downcast_mut());
        own.next().expect("it has just been added")
    }

    /// Its pass of that type, if it has one.
    pub(crate) fn pass<T: TerrainPass>(&self) -> Option<&T> {
        self.passes.iter().find_map(|pass| (&**pass as &dyn Any).downcast_ref())
    }

    pub(super) fn shaped(&self, query: Query, resolution_m: f64, mut samples: Samples) -> Samples {
        self.passes.iter().for_each(|pass| pass.shape(self, query, resolution_m, &mut samples));
        samples
    }

    pub(crate) fn coverage_of(&self, query: Query, kind: CoverageKind) -> Vec<Coverage> {
        let mut coverage = vec![Coverage::default(); query.count()];
        self.passes.iter().for_each(|pass| pass.cover(self, query, kind, &mut coverage));
        coverage
    }

    /// What is painted of the scatter layer with that id, from -1 to 1.
    pub(crate) fn painted_density(&self, query: Query, id: u8) -> Vec<f32> {
        let mut density = vec![0.0; query.count()];
        self.passes.iter().for_each(|pass| pass.paint_density(self, query, id, &mut density));
        density
    }
}
