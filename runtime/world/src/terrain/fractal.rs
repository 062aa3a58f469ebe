//! Sums of gradient noise: fBm and ridged.

use farfield_formats::hook;
use farfield_formats::world::{self as settings, Basis, Fractal};
use fearless_simd::prelude::*;

use crate::noise::{Cells, FINEST_M, Field, Lattice, LatticeRng, Points, saturate};

/// Only this many coarse levels steer erosion: gullies follow hillsides, not bumps.
const GUIDING_LEVELS: usize = 3;

/// The width of a crest's rounded top, and of the turn of its slope, in values of the noise.
const CREST_ROUNDING: f32 = 0.06;
const SLOPE_ROUNDING: f32 = 0.3;

/// Amplitudes that fall by `smoothness` from level to level, and sum to one.
pub(super) fn amplitudes(levels: u8, smoothness: f32) -> Vec<f32> {
    let falling = std::iter::successors(Some(1.0), |amplitude| Some(amplitude / smoothness));
    let total: f32 = falling.clone().take(levels.into()).sum();
    falling.take(levels.into()).map(|amplitude| amplitude / total).collect()
}

#[derive(Clone)]
pub(super) struct FractalSum {
    pub(super) basis: Basis,
    pub(super) ridged: bool,
    /// Per squared slope, in units of the first level's spacing.
    pub(super) damping: f32,
    pub(super) levels: Vec<(Lattice, f32)>,
    /// How many of them something needs the slope of.
    sloped_levels: usize,
}

impl FractalSum {
    /// `steers` says whether erosion follows, in this layer or a later one.
    pub(super) fn new(layer: &settings::Layer, steers: bool, rng: &mut LatticeRng) -> Self {
        let cells = if layer.basis == Basis::Perlin { Cells::Squares } else { Cells::Triangles };
        let mut spacing_m = f64::from(layer.resolution_m);
        let mut levels = Vec::new();
        for amplitude in amplitudes(layer.levels, layer.smoothness) {
            if spacing_m >= FINEST_M {
                levels.push((Lattice::new(cells, spacing_m, layer.stretch.into(), rng), amplitude));
            }
            spacing_m /= f64::from(layer.lacunarity);
        }
        Self {
            basis: layer.basis,
            ridged: layer.fractal == Fractal::Ridged,
            damping: layer.damping * 0.1 * layer.resolution_m * layer.resolution_m,
            sloped_levels: if layer.damping > 0.0 {
                levels.len()
            } else if steers {
                GUIDING_LEVELS
            } else {
                0
            },
            levels,
        }
    }

    /// The sum, in [-1, 1]. Its slope is that of the coarse levels, smoothed over crests.
    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    #[cfg_attr(target_arch = "wasm32", inline(never))]
    pub(super) fn at<S: Simd>(&self, simd: S, points: &impl Points<S>) -> Field<S> {
        let mut sum = Field::zero(simd);
        let mut guide = sum;
        let mut crest_below = S::f32s::splat(simd, 1.0);
        for (index, (lattice, amplitude)) in self.levels.iter().enumerate() {
            if !points.resolve(lattice) {
                break;
            }
            // Where a slope is dropped, the compiler leaves out a third of the work.
            let mut level = match self.basis {
                Basis::Perlin => hook!(Perlin, points.perlin(lattice)).unwrap_or(Field::zero(simd)),
                Basis::Craters => {
                    hook!(Craters, points.craters(lattice)).map_or(Field::zero(simd), Field::level)
                }
                _ if index < self.sloped_levels => points.simplex(lattice),
                _ => Field::level(points.simplex(lattice).value),
            };
            if self.ridged {
                level = ridge(level, saturate::<S>(crest_below * 2.0));
                crest_below = level.value * 0.5 + 0.5;
            }
            if self.damping > 0.0 {
                let share = (sum.steepness_squared() * self.damping + 1.0).recip();
                level = level.through(level.value * share, share);
            }
            sum = sum.plus(level.scaled(*amplitude));
            if index < GUIDING_LEVELS {
                guide = sum;
            }
        }
        Field { value: sum.value, ..guide }
    }
}

/// Folds noise into crests (Musgrave 1993), staying in [-1, 1].
#[inline(always)]
pub(super) fn ridge<S: Simd>(noise: Field<S>, weight: S::f32s) -> Field<S> {
    // A knife's edge would saw the grid that samples it, and tear whatever its slope steers.
    let squared = noise.value * noise.value;
    let rise = -(squared + CREST_ROUNDING * CREST_ROUNDING).sqrt() + (1.0 + CREST_ROUNDING);
    let side = noise.value / (squared + SLOPE_ROUNDING * SLOPE_ROUNDING).sqrt();
    noise.through(rise * rise * weight * 2.0 - 1.0, rise * side * weight * -4.0)
}
