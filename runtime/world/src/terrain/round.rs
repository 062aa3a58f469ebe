//! Sampling a planet by direction.

use fearless_simd::dispatch;
use fearless_simd::prelude::*;
use glam::DVec3;

use super::{Generator, Query, Samples};
use crate::Grid;
use crate::noise::OnSphere;
use crate::space::Space;

/// The unit vector, in the planet's axes, through each point of a grid of places.
pub(crate) fn directions(space: &Space, grid: &Grid) -> Vec<DVec3> {
    let [columns, rows] = grid.count;
    (0..columns * rows)
        .map(|index| {
            space.axes() * space.up_at(grid.point(index % columns, index / columns).into())
        })
        .collect()
}

impl Generator {
    /// The ground of a planet along unit vectors in its axes. What is finer than `step_m` is left out:
    /// it would only alias, and from orbit it is most of the work.
    pub fn sample_toward(&self, directions: &[DVec3], step_m: f64) -> Samples {
        let query = Query::Directions { directions, step_m };
        self.shaped(query, step_m, self.generate_toward(directions, step_m))
    }

    /// A planet's layers as `terrain.glsl` reads them, counting from under the eye of `space`. The first
    /// entry is their count and the roughness. `None` if one is diamond-square.
    pub fn uniforms(&self, space: &Space) -> Option<Vec<[f32; 4]>> {
        let mut entries = vec![[self.layers.len() as f32, self.roughness, 0.0, 0.0]];
        for layer in &self.layers {
            entries.extend(layer.uniforms(space)?);
        }
        Some(entries)
    }

    pub(super) fn generate_toward(&self, directions: &[DVec3], step_m: f64) -> Samples {
        dispatch!(self.level, simd => self.generate_toward_with(simd, directions, step_m))
    }

    #[inline(always)]
    fn generate_toward_with<S: Simd>(&self, simd: S, directions: &[DVec3], step_m: f64) -> Samples {
        let lattices: Vec<Vec<f32>> =
            self.layers.iter().map(|layer| layer.cube_values(directions, step_m)).collect();
        let mut samples = Samples::padded(directions.len());
        for at in (0..directions.len()).step_by(S::f32s::LEN) {
            let points =
                OnSphere::new(simd, &directions[at..], self.space.radius_m(), step_m as f32);
            self.fill(simd, &points, &lattices, at, &mut samples);
        }
        samples.cut_to(directions.len())
    }
}
