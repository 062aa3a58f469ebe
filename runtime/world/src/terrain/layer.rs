//! One layer of a terrain: warp, sum, plains, mask, terraces and erosion, in that order.

use farfield_formats::world::{self as settings, Basis, Fractal, Terraces};
use fearless_simd::{Level, prelude::*};
use rand_pcg::Pcg32;
use rand_pcg::rand_core::Rng;

use super::Grid;
use super::erosion::Erosion;
use super::fractal::{Sum, amplitudes, ridge};
use crate::noise::{
    Cells, DiamondSquare, Field, Lattice, MAX_LANES, Points, ease, saturate, simplex,
};

/// Each part draws from a stream of its own, so that changing one leaves the others as they were.
#[derive(Clone, Copy)]
enum Stream {
    Sum,
    Warp,
    Mask,
    Erosion,
}

/// The terrain so far.
pub(super) struct Relief<S: Simd> {
    pub(super) height: Field<S>,
    pub(super) ribs: S::f32s,
}

#[derive(Clone)]
enum Source {
    Noise { sum: Sum, warp: Option<Warp> },
    Lattice { lattice: DiamondSquare, ridged: bool },
}

#[derive(Clone)]
pub(super) struct Layer {
    source: Source,
    height_m: f32,
    lift_m: f32,
    plains: f32,
    mask: Option<Mask>,
    terraces: Option<Terraces>,
    erosion: Option<Erosion>,
}

impl Layer {
    /// `steers` says whether erosion follows, in this layer or a later one.
    pub(super) fn new(layer: &settings::Layer, seed: u32, steers: bool) -> Self {
        let random = |variation: u32, stream: Stream| {
            Pcg32::new(u64::from(variation) << 32 | u64::from(seed), stream as u64)
        };
        let own = |stream| random(layer.variation, stream);
        let source = match layer.basis {
            Basis::Simplex | Basis::Perlin => Source::Noise {
                sum: Sum::new(layer, steers, &mut own(Stream::Sum)),
                warp: (layer.warp > 0.0).then(|| Warp::new(layer, &mut own(Stream::Warp))),
            },
            Basis::DiamondSquare => Source::Lattice {
                lattice: DiamondSquare::new(
                    layer.resolution_m.into(),
                    amplitudes(layer.levels, layer.smoothness),
                    own(Stream::Sum).next_u32(),
                ),
                ridged: layer.fractal == Fractal::Ridged,
            },
        };
        Self {
            source,
            height_m: layer.height_m,
            lift_m: layer.lift_m,
            plains: layer.plains,
            mask: layer.mask.map(|mask| Mask::new(mask, &mut random(0, Stream::Mask))),
            terraces: layer.terraces,
            erosion: layer.erosion.map(|erosion| Erosion::new(erosion, &mut own(Stream::Erosion))),
        }
    }

    /// Diamond-square is made a grid at a time, ahead of [`Self::apply`]. Empty for other bases.
    pub(super) fn lattice_values(&self, vectors: Level, grid: &Grid) -> Vec<f32> {
        let Source::Lattice { lattice, .. } = &self.source else { return Vec::new() };
        let mut values = lattice.sample(vectors, grid);
        values.extend([0.0; MAX_LANES]);
        values
    }

    /// `lattice_values` are those of `points`.
    #[inline(always)]
    pub(super) fn apply<S: Simd>(
        &self,
        points: Points<S>,
        lattice_values: &[f32],
        relief: &mut Relief<S>,
    ) {
        let simd = relief.ribs.token();
        let mut shape = match &self.source {
            Source::Noise { sum, warp } => {
                sum.at(simd, if let Some(warp) = warp { warp.bend(points) } else { points })
            }
            Source::Lattice { ridged, .. } => {
                let plain = Field::level(
                    saturate::<S>(S::f32s::from_slice(simd, lattice_values) * 0.5 + 0.5) * 2.0
                        - 1.0,
                );
                if *ridged { ridge(plain, S::f32s::splat(simd, 1.0)) } else { plain }
            }
        };
        if self.plains > 0.0 {
            shape = flatten_lowland(shape, self.plains);
        }
        let mut added = shape.scaled(self.height_m);
        added.value += self.lift_m;

        let mut presence = S::f32s::splat(simd, 1.0);
        if let Some(mask) = &self.mask {
            let cover = mask.at(simd, points);
            presence = cover.value;
            let rim = cover.through(S::f32s::splat(simd, 0.0), added.value);
            added = added.through(added.value * presence, presence).plus(rim);
        }
        relief.height = relief.height.plus(added);

        if let Some(terraces) = self.terraces {
            let height = relief.height.value;
            relief.height.value += (terrace::<S>(height, terraces) - height) * presence;
        }
        if let Some(erosion) = &self.erosion {
            erosion.carve(points, shape.value * self.height_m.signum(), presence, relief);
        }
    }
}

/// Blends towards a cubic that is level at -1 and still reaches 1.
#[inline(always)]
fn flatten_lowland<S: Simd>(shape: Field<S>, amount: f32) -> Field<S> {
    let up = shape.value * 0.5 + 0.5;
    let curved = up * up * up * 2.0 - 1.0;
    shape.through(
        shape.value + (curved - shape.value) * amount,
        up * up * (3.0 * amount) + (1.0 - amount),
    )
}

#[inline(always)]
fn terrace<S: Simd>(height: S::f32s, Terraces { step_m, sharpness }: Terraces) -> S::f32s {
    let steps = height / step_m;
    let within = steps - steps.floor();
    // The riser sits high in its step, which leaves a talus below each cliff.
    let width = 1.0 - 0.85 * sharpness;
    let (riser, _) = ease::<S>(saturate::<S>((within - (1.0 - width)) / width));
    let stepped = riser * 0.65 + within * within * 0.35;
    height + (stepped - within) * (step_m * sharpness)
}

#[derive(Clone)]
struct Warp {
    lattices: [Lattice; 2],
    reach_m: f32,
}

impl Warp {
    fn new(layer: &settings::Layer, random: &mut Pcg32) -> Self {
        let spacing_m = f64::from(layer.resolution_m) * 0.9;
        Self {
            lattices: [(); 2].map(|()| Lattice::new(Cells::Triangles, spacing_m, 1.0, random)),
            reach_m: layer.warp * layer.resolution_m * 0.3,
        }
    }

    #[inline(always)]
    fn bend<S: Simd>(&self, points: Points<S>) -> Points<S> {
        let [along_x, along_z] = &self.lattices;
        points.moved(
            simplex(along_x, points).value * self.reach_m,
            simplex(along_z, points).value * self.reach_m,
        )
    }
}

#[derive(Clone)]
struct Mask {
    continents: Sum,
    /// The noise value where the layer begins to show, and how fast it then comes in.
    shore: f32,
    rate: f32,
}

impl Mask {
    fn new(mask: settings::Mask, random: &mut Pcg32) -> Self {
        let continents = settings::Layer {
            resolution_m: mask.size_m,
            levels: 3,
            smoothness: 2.6,
            ..Default::default()
        };
        // The ends leave room for the fade, so that a cover of 0 or 1 is exactly that.
        let lack = 1.0 - 2.0 * mask.cover;
        let middle = lack * 0.4 + lack * lack * lack * lack * lack * (0.6 + mask.softness / 2.0);
        Self {
            continents: Sum::new(&continents, true, random),
            shore: middle - mask.softness / 2.0,
            rate: 1.0 / mask.softness,
        }
    }

    #[inline(always)]
    fn at<S: Simd>(&self, simd: S, points: Points<S>) -> Field<S> {
        let noise = self.continents.at(simd, points);
        let (cover, slope) = ease::<S>(saturate::<S>((noise.value - self.shore) * self.rate));
        noise.through(cover, slope * self.rate)
    }
}
