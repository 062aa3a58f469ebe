//! Landforms: a profile from the middle to the foot, with gullies that run down it.
//!
//! Hundreds may overlap, and each takes up to eleven noises at each sample, so they are evaluated on vectors.

use farfield_formats::features::modifiers::{Landform, Stamp};
use farfield_formats::world::Area;
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};
use glam::{DVec2, DVec3, Vec3Swizzles};

use super::detail::{crests, noise};
use super::points::PointBatch;
use super::{Heightfield, SamplePoints};
use crate::exact::rotated_x;
use crate::noise::{at_least, ease, saturate};

pub(super) fn area_of(stamp: &Stamp) -> Area {
    Area::around(DVec3::from(stamp.at_m).xz(), stamp.radius_m.into())
}

#[derive(Clone)]
pub(super) struct StampSampler {
    stamp: Stamp,
    x_axis: DVec2,
    level: Level,
}

/// A landform's section, at one distance from its middle for each lane.
struct Profile<S: Simd> {
    /// The share of the landform's height.
    rise: S::f32s,
    /// From 0 to 1: how much of a flank it is, and so how much its gullies show.
    flank: S::f32s,
}

impl StampSampler {
    pub(super) fn new(stamp: &Stamp, level: Level) -> Self {
        Self { stamp: *stamp, x_axis: rotated_x(stamp.turn_deg), level }
    }

    pub(super) fn shape(&self, points: &SamplePoints, field: &mut Heightfield) {
        points.visit_batches(area_of(&self.stamp), &mut |batch| {
            dispatch!(self.level, simd => self.shape_batch(simd, batch, field));
        });
    }

    /// Places in the stamp's own axes, with its radius as the unit.
    #[inline(always)]
    fn local<S: Simd>(&self, [x_m, z_m]: [S::f64s; 2]) -> [S::f64s; 2] {
        let (Stamp { at_m, radius_m, .. }, axis) = (self.stamp, self.x_axis);
        let (x, z) = ((x_m - at_m[0]) / f64::from(radius_m), (z_m - at_m[2]) / f64::from(radius_m));
        [x * axis.x + z * axis.y, z * axis.x - x * axis.y]
    }

    #[inline(always)]
    fn shape_batch<S: Simd>(&self, simd: S, batch: &PointBatch, field: &mut Heightfield) {
        let Stamp { kind, height_m, stretch, ruggedness, variation, .. } = self.stamp;
        let seed = variation.wrapping_mul(0x632b_e5ab);
        for first in (0..batch.len).step_by(S::f32s::LEN) {
            let low = self.local::<S>(batch.load(simd, first));
            let high = self.local::<S>(batch.load(simd, first + S::f64s::LEN));
            let (x, z) = (low[0].narrow(high[0]), low[1].narrow(high[1]));
            let round_x = x * stretch;
            let squared = round_x * round_x + z * z;
            if !squared.simd_lt(1.0).any_true() {
                continue;
            }
            // The outline only ever draws in, so the landform ends inside its circle.
            let wobble = noise(simd, seed, [round_x * 1.9 + 0.5, z * 1.9 + 0.5]);
            let outline = at_least::<S>(wobble + 1.0, 0.0) * (ruggedness * 0.22) + 1.0;
            let out = squared.sqrt() * outline;
            // Gullies run down from a spine, which is a point unless the landform is stretched.
            let spine_z = z * (1.0 - 1.0 / stretch);
            let ribs = gullies(simd, seed, [round_x, (z - spine_z) * stretch], spine_z * stretch);
            let Profile { mut rise, flank } = profile(simd, kind, out, ribs * ruggedness);
            if kind == Landform::Mountain {
                // Shoulders and lesser summits, which no ray from the middle would give.
                let (scale, inward) = (stretch.sqrt(), one_minus::<S>(out));
                let knots = crests(simd, seed ^ 9, [x * scale * 2.6, z * scale * 2.6], 3);
                rise += knots * ruggedness * 0.5 * smooth_step::<S>(out * 3.5) * inward * inward;
            }
            for lane in 0..S::f32s::LEN.min(batch.len - first) {
                if out[lane] < 1.0 {
                    let index = batch.indices[first + lane];
                    field.heights_m[index] += height_m * rise[lane];
                    field.ribs[index] +=
                        (ribs[lane] * 1.5 - field.ribs[index]) * flank[lane] * ruggedness;
                }
            }
        }
    }
}

#[inline(always)]
fn one_minus<S: Simd>(value: S::f32s) -> S::f32s {
    S::f32s::splat(value.token(), 1.0) - value
}

/// [`crate::exact::smooth_step`] for each lane.
#[cfg_attr(not(target_arch = "wasm32"), inline(always))]
#[cfg_attr(target_arch = "wasm32", inline(never))]
fn smooth_step<S: Simd>(t: S::f32s) -> S::f32s {
    ease::<S>(saturate::<S>(t)).0
}

/// From about -1 in a gully to 1 on a rib. The pattern is drawn out along the rays from the point of the Z axis at
/// `spine_z`, which `x` and `z` count from.
#[inline(always)]
fn gullies<S: Simd>(simd: S, seed: u32, [x, z]: [S::f32s; 2], spine_z: S::f32s) -> S::f32s {
    let place = [x * 4.0, (spine_z + z) * 4.0];
    let (x, z) = (x + noise(simd, seed ^ 1, place) * 0.08, z + noise(simd, seed ^ 2, place) * 0.08);
    let scale = S::f32s::splat(simd, 0.62) / ((x * x + z * z).sqrt() + 0.08) + 0.5;
    crests(simd, seed ^ 3, [x * scale * 1.7, (spine_z + z * scale) * 1.7], 5)
}

/// A cone with a rounded tip, which levels out at its foot.
#[cfg_attr(not(target_arch = "wasm32"), inline(always))]
#[cfg_attr(target_arch = "wasm32", inline(never))]
fn cone<S: Simd>(out: S::f32s) -> S::f32s {
    let inward = one_minus::<S>(out);
    inward * inward * (out * 0.6 + 1.0)
        - S::f32s::splat(out.token(), 0.000_4) / (out + 0.02) * inward
}

/// `out` is from 0 in the middle to 1 at the foot.
#[inline(always)]
fn profile<S: Simd>(simd: S, kind: Landform, out: S::f32s, ribs: S::f32s) -> Profile<S> {
    let inward = one_minus::<S>(out);
    let flank = smooth_step::<S>(out * 6.0) * smooth_step::<S>(inward * 2.5);
    match kind {
        Landform::Mountain => {
            Profile { rise: cone::<S>(out) + ribs * 1.25 * out * inward * inward, flank }
        }
        Landform::Valley => {
            let wall = smooth_step::<S>((out - 0.15) / 0.85);
            let floor = one_minus::<S>(wall);
            Profile { rise: wall - 1.0 + ribs * 0.55 * wall * floor, flank: wall * 4.0 * floor }
        }
        Landform::Crater => {
            let rim = out / 0.55 + ribs * 0.07 * flank;
            let apron = cone::<S>(saturate::<S>((rim - 1.0) * 1.22)) * 0.4;
            let bowl = smooth_step::<S>(at_least::<S>(rim - 0.4, 0.0) * 0.5 / 0.6) * 2.0 - 0.6;
            Profile {
                rise: bowl.min(apron) * smooth_step::<S>(inward * 8.0),
                flank: flank * smooth_step::<S>(rim * 2.0 - 1.0),
            }
        }
        Landform::Mesa => {
            let edge = out - ribs * 0.13 * flank;
            let cliff = smooth_step::<S>((S::f32s::splat(simd, 0.6) - edge) / 0.05);
            let talus = saturate::<S>(one_minus::<S>(edge) / 0.45);
            Profile {
                rise: cliff * 0.5 + talus * 0.5 * talus * smooth_step::<S>(inward * 8.0),
                flank: flank * one_minus::<S>(cliff),
            }
        }
        Landform::Volcano => {
            let outer = cone::<S>(at_least::<S>(out - 0.1, 0.0) / 0.9)
                * (inward * 0.25 * inward * inward + 0.75);
            let caldera = one_minus::<S>(smooth_step::<S>((out - 0.03) / 0.085)) * 0.2;
            Profile { rise: outer * 1.08 - caldera + ribs * 0.45 * out * inward * inward, flank }
        }
    }
}
