//! One layer of a terrain: warp, sum, plains, mask, band, terraces and erosion, in that order.

use farfield_formats::hook;
use farfield_formats::world::{self as settings, Basis, Fractal, Terraces};
use fearless_simd::{Level, prelude::*};
use glam::DVec3;
use rand_pcg::Pcg32;
use rand_pcg::rand_core::Rng;

use super::erosion::Erosion;
use super::fractal::{FractalSum, amplitudes, ridge};
use crate::Grid;
use crate::noise::{
    Cells, CubeSquare, DiamondSquare, Field, Lattice, LatticeRng, MAX_LANES, Points, ease, saturate,
};
use crate::space::Space;

/// Each part draws from a stream of its own, so that changing one leaves the others as they were.
#[derive(Clone, Copy)]
enum Stream {
    Sum,
    Warp,
    Mask,
    Erosion,
}

/// The terrain so far.
pub(super) struct LayerSum<S: Simd> {
    pub(super) height: Field<S>,
    pub(super) ribs: S::f32s,
}

#[derive(Clone)]
#[expect(clippy::large_enum_variant, reason = "a world has few layers, and most are noise")]
enum NoiseSource {
    Noise {
        sum: FractalSum,
        warp: Option<Warp>,
    },
    /// Diamond-square, of which a world has one kind.
    Lattice {
        flat: Option<DiamondSquare>,
        round: Option<CubeSquare>,
        ridged: bool,
    },
}

#[derive(Clone)]
pub(super) struct Layer {
    source: NoiseSource,
    height_m: f32,
    lift_m: f32,
    plains: f32,
    mask: Option<Mask>,
    /// The height where the layer begins to show, and how fast it then comes in.
    band: Option<(f32, f32)>,
    terraces: Option<Terraces>,
    erosion: Option<Erosion>,
}

impl Layer {
    /// `steers` says whether erosion follows, in this layer or a later one.
    pub(super) fn new(layer: &settings::Layer, seed: u32, steers: bool, space: &Space) -> Self {
        let random = |variation: u32, stream: Stream| LatticeRng {
            random: Pcg32::new(u64::from(variation) << 32 | u64::from(seed), stream as u64),
            is_solid: space.is_round(),
        };
        let own = |stream| random(layer.variation, stream);
        let source = match layer.basis {
            Basis::Simplex | Basis::Perlin | Basis::Craters => NoiseSource::Noise {
                sum: FractalSum::new(layer, steers, &mut own(Stream::Sum)),
                warp: (layer.warp > 0.0).then(|| Warp::new(layer, &mut own(Stream::Warp))),
            },
            Basis::DiamondSquare => {
                let (resolution_m, seed) =
                    (layer.resolution_m.into(), own(Stream::Sum).random.next_u32());
                let amplitudes = || amplitudes(layer.levels, layer.smoothness);
                NoiseSource::Lattice {
                    flat: (!space.is_round())
                        .then(|| DiamondSquare::new(resolution_m, amplitudes(), seed)),
                    round: space.is_round().then(|| {
                        CubeSquare::new(space.radius_m(), resolution_m, amplitudes(), seed)
                    }),
                    ridged: layer.fractal == Fractal::Ridged,
                }
            }
        };
        Self {
            source,
            height_m: layer.height_m,
            lift_m: layer.lift_m,
            plains: layer.plains,
            mask: layer.mask.map(|mask| Mask::new(mask, &mut random(0, Stream::Mask))),
            band: layer.band.map(|band| {
                let span_m = band.whole_m - band.none_m;
                (band.none_m, 1.0 / span_m.abs().max(1.0).copysign(span_m))
            }),
            terraces: layer.terraces,
            erosion: layer.erosion.and_then(|erosion| {
                hook!(Erosion, Erosion::new(erosion, &mut own(Stream::Erosion)))
            }),
        }
    }

    /// Diamond-square is made a grid at a time, ahead of [`Self::apply`]. Empty for other bases.
    pub(super) fn lattice_values(&self, vectors: Level, grid: &Grid) -> Vec<f32> {
        let NoiseSource::Lattice { flat: Some(lattice), .. } = &self.source else {
            return Vec::new();
        };
        let mut values = hook!(DiamondSquare, lattice.sample(vectors, grid)).unwrap_or_default();
        values.extend([0.0; MAX_LANES]);
        values
    }

    /// A planet's diamond-square values in these directions, ahead of [`Self::apply`]. Empty for other bases.
    pub(super) fn cube_values(&self, directions: &[DVec3], step_m: f64) -> Vec<f32> {
        let NoiseSource::Lattice { round: Some(lattice), .. } = &self.source else {
            return Vec::new();
        };
        let mut values =
            hook!(DiamondSquare, lattice.sample(directions, step_m)).unwrap_or_default();
        values.extend([0.0; MAX_LANES]);
        values
    }

    /// As `terrain.glsl` reads it: four entries of settings, then four for each lattice. `None` for
    /// diamond-square, which cannot be found a point at a time.
    pub(super) fn uniforms(&self, space: &Space) -> Option<Vec<[f32; 4]>> {
        let NoiseSource::Noise { sum, warp } = &self.source else { return None };
        let warp = warp
            .iter()
            .flat_map(|warp| warp.lattices.iter().map(|lattice| (lattice, warp.reach_m)));
        let [sums, masks] =
            [Some(sum), self.mask.as_ref().map(|mask| &mask.continents)].map(|sum| {
                sum.into_iter()
                    .flat_map(|sum| &sum.levels)
                    .map(|(lattice, amplitude)| (lattice, *amplitude))
            });
        let gullies = self
            .erosion
            .iter()
            .flat_map(|erosion| erosion.levels.iter().map(|lattice| (lattice, erosion.wall)));
        let parts: [Vec<_>; 4] =
            [warp.collect(), sums.collect(), masks.collect(), gullies.collect()];
        let (shore, rate) = self.mask.as_ref().map_or((0.0, 0.0), |mask| (mask.shore, mask.rate));
        let terraces = self.terraces.unwrap_or(Terraces { step_m: 1.0, sharpness: 0.0 });
        let (band_m, band_rate) = self.band.unwrap_or_default();
        let settings = [
            parts.each_ref().map(|part| part.len() as f32),
            [f32::from(sum.basis as u8), sum.ridged.into(), sum.damping, band_m],
            [self.height_m, self.lift_m, self.plains, band_rate],
            [shore, rate, terraces.step_m, terraces.sharpness],
        ];
        let origin_m = space.axes().y_axis * space.radius_m();
        let lattices = parts
            .iter()
            .flatten()
            .flat_map(|(lattice, weight)| lattice.uniforms(space.axes(), origin_m, *weight));
        Some(settings.into_iter().chain(lattices).collect())
    }

    /// `lattice_values` are those of `points`.
    #[inline(always)]
    pub(super) fn apply<S: Simd>(
        &self,
        points: &impl Points<S>,
        lattice_values: &[f32],
        relief: &mut LayerSum<S>,
    ) {
        let simd = relief.ribs.token();
        let mut shape = match &self.source {
            NoiseSource::Noise { sum, warp } => {
                let points = match warp {
                    Some(warp) => &points.warped(&warp.lattices, warp.reach_m),
                    None => points,
                };
                sum.at(simd, points)
            }
            NoiseSource::Lattice { ridged, .. } => {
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
            confine(&mut added, &mut presence, mask.at(simd, points));
        }
        if let Some((start_m, rate)) = self.band {
            confine(&mut added, &mut presence, ramp(relief.height, start_m, rate));
        }
        relief.height = relief.height.plus(added);

        if let Some(terraces) = self.terraces {
            let height = relief.height.value;
            relief.height.value += (terrace::<S>(height, terraces) - height) * presence;
        }
        if let Some(erosion) = &self.erosion {
            hook!(
                Erosion,
                erosion.carve(points, shape.value * self.height_m.signum(), presence, relief)
            );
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
    lattices: [Lattice; 3],
    reach_m: f32,
}

impl Warp {
    fn new(layer: &settings::Layer, rng: &mut LatticeRng) -> Self {
        let spacing_m = f64::from(layer.resolution_m) * 0.9;
        Self {
            lattices: [(); 3].map(|()| Lattice::new(Cells::Triangles, spacing_m, 1.0, rng)),
            reach_m: layer.warp * layer.resolution_m * 0.3,
        }
    }
}

#[derive(Clone)]
struct Mask {
    continents: FractalSum,
    /// The noise value where the layer begins to show, and how fast it then comes in.
    shore: f32,
    rate: f32,
}

impl Mask {
    fn new(mask: settings::Mask, rng: &mut LatticeRng) -> Self {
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
            continents: FractalSum::new(&continents, true, rng),
            shore: middle - mask.softness / 2.0,
            rate: 1.0 / mask.softness,
        }
    }

    #[inline(always)]
    fn at<S: Simd>(&self, simd: S, points: &impl Points<S>) -> Field<S> {
        ramp(self.continents.at(simd, points), self.shore, self.rate)
    }
}

/// Eases from 0 to 1 as a field passes `start`.
#[inline(always)]
fn ramp<S: Simd>(field: Field<S>, start: f32, rate: f32) -> Field<S> {
    let (cover, slope) = ease::<S>(saturate::<S>((field.value - start) * rate));
    field.through(cover, slope * rate)
}

#[inline(always)]
fn confine<S: Simd>(added: &mut Field<S>, presence: &mut S::f32s, cover: Field<S>) {
    let rim = cover.through(S::f32s::splat(presence.token(), 0.0), added.value);
    *added = added.through(added.value * cover.value, cover.value).plus(rim);
    *presence *= cover.value;
}
