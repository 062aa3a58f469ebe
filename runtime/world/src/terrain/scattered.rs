//! Sampling places that lie on no grid, a whole vector at a time. The bake stands objects on the ground with it, and rivers find
//! their valleys.

use fearless_simd::dispatch;
use fearless_simd::prelude::*;

use super::{Generator, Query, Samples, directions};
use crate::Grid;
use crate::features::fresh_water::WaterSample;
use crate::noise::{MAX_LANES, OnPlane};

impl Generator {
    /// What [`Self::height_at`] gives for each place.
    pub fn heights_at(&self, places_m: &[[f64; 2]]) -> Vec<f32> {
        self.heights_down_to(places_m, 0.0)
    }

    /// The heights at some places. Painted or imported detail that is finer than `resolution_m` may be left out.
    pub(crate) fn heights_down_to(&self, places_m: &[[f64; 2]], resolution_m: f64) -> Vec<f32> {
        let mut heights_m = Vec::new();
        self.visit_places(places_m, resolution_m, &mut |height_m, _| heights_m.push(height_m));
        heights_m
    }

    /// Calls `each` with the ground and the fresh water at each place in turn.
    pub fn visit_places(
        &self,
        places_m: &[[f64; 2]],
        resolution_m: f64,
        each: &mut dyn FnMut(f32, Option<&WaterSample>),
    ) {
        let grids: Vec<_> = places_m.iter().copied().map(Grid::at).collect();
        let generated = if self.space.is_round() {
            let toward = grids.iter().flat_map(|grid| directions(&self.space, grid));
            self.generate_toward(&toward.collect::<Vec<_>>(), 0.0)
        } else {
            dispatch!(self.level, simd => self.generate_at_with(simd, &grids))
        };
        for ((grid, &height_m), &rib) in grids.iter().zip(&generated.heights_m).zip(&generated.ribs)
        {
            if self.passes.is_empty() {
                each(height_m, None);
            } else {
                let sample =
                    Samples { heights_m: vec![height_m], ribs: vec![rib], ..Samples::default() };
                let sample = self.shaped(Query::Grid(grid), resolution_m, sample);
                each(sample.heights_m[0], sample.water.first());
            }
        }
    }

    /// Each of the `grids` is a single point.
    #[inline(always)]
    fn generate_at_with<S: Simd>(&self, simd: S, grids: &[Grid]) -> Samples {
        let lattices: Vec<Vec<f32>> = (self.layers.iter())
            .map(|layer| {
                let values = grids
                    .iter()
                    .map_while(|grid| layer.lattice_values(self.level, grid).first().copied());
                values.chain([0.0; MAX_LANES]).collect()
            })
            .collect();
        let [x, z] = [0, 1].map(|axis| -> Vec<f64> {
            grids.iter().map(|grid| grid.origin_m[axis]).chain([0.0; MAX_LANES]).collect()
        });
        let mut samples = Samples::padded(grids.len());
        for at in (0..grids.len()).step_by(S::f32s::LEN) {
            let lanes = at..at + S::f32s::LEN;
            let points = OnPlane::at(simd, &x[lanes.clone()], &z[lanes]);
            self.fill(simd, &points, &lattices, at, &mut samples);
        }
        samples.cut_to(grids.len())
    }
}
