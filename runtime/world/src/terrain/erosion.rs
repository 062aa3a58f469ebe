//! An eroded look that can be evaluated at any point.
//!
//! Each level lays stripes down the slope, and adds their own slope to it, so that the next level
//! branches off their walls. Stripes have no direction on level ground, so there they give way
//! to what the coarser level had: crests and stream beds stay unbroken.

use farfield_formats::world as settings;
use fearless_simd::prelude::*;

use super::layer::LayerSum;
use crate::noise::{Cells, Lattice, LatticeRng, Points, saturate};

/// The slope from which gullies have their full depth.
const FULL_SLOPE: f32 = 0.6;

#[derive(Clone)]
pub(super) struct Erosion {
    pub(super) levels: Vec<Lattice>,
    /// The slope of a gully's wall.
    pub(super) wall: f32,
}

impl Erosion {
    pub(super) fn new(erosion: settings::Erosion, rng: &mut LatticeRng) -> Self {
        let spacings = std::iter::successors(Some(erosion.size_m), |spacing| Some(spacing / 2.0));
        let levels = (spacings.take(erosion.levels.into()))
            .take_while(|&spacing_m| spacing_m >= 1.0)
            .map(|spacing_m| Lattice::new(Cells::Triangles, spacing_m.into(), 1.0, rng));
        Self { levels: levels.collect(), wall: erosion.depth * 0.6 }
    }

    /// `altitude` runs from -1 in the valleys to 1 on the peaks.
    #[inline(always)]
    pub(super) fn carve<S: Simd>(
        &self,
        points: &impl Points<S>,
        altitude: S::f32s,
        presence: S::f32s,
        relief: &mut LayerSum<S>,
    ) {
        let mut flow = relief.height;
        let mut open = ease_out::<S>(flow.steepness_squared().sqrt() / FULL_SLOPE);
        open *= open;
        let mut coarser = altitude * 0.6;
        let mut rib_weight = 0.3;
        for lattice in self.levels.iter().take_while(|lattice| points.resolve(lattice)) {
            let spacing_m = lattice.spacing_m;
            // Where the slopes cancel, the stripes widen instead of spinning into a pinch.
            let steepness = (flow.steepness_squared() + 0.01).sqrt();
            let across = [-flow.dz / steepness, flow.dx / steepness];
            let [cos, sin] =
                points.stripes(lattice, [across[0] * spacing_m, across[1] * spacing_m]);

            let carved = coarser + (cos - coarser) * open;
            relief.height.value +=
                carved * presence * (self.wall * spacing_m / std::f32::consts::TAU);
            relief.ribs += cos * open * presence * rib_weight;

            // Nearly a sign: walls are then planes, and their branches straight.
            let wall = sin / (sin.abs() + 0.15) * open * self.wall;
            flow.dx -= across[0] * wall;
            flow.dz -= across[1] * wall;
            // Rounded, since a grid turns a sharp crease into a saw.
            let off_crest = (sin * sin + 0.04).sqrt() - 0.2;
            open = ease_out::<S>(open) * ease_out::<S>(off_crest * 1.9);
            // In full, the levels would pile up into a blade.
            coarser = carved * 0.6;
            rib_weight *= 0.9;
        }
    }
}

#[inline(always)]
fn ease_out<S: Simd>(t: S::f32s) -> S::f32s {
    let t = saturate::<S>(t);
    t * (-t + 2.0)
}
