//! The noise that gives modifiers their own detail, on vectors of points.
//!
//! As in [`crate::noise`], all is inlined into the function that is specialised for the processor, but for the largest
//! functions in wasm.

use fearless_simd::{Level, dispatch, prelude::*};
use glam::Vec2;

use crate::noise::quintic;

const PRIME_X: u32 = 0x9e37_79b1;
const PRIME_Z: u32 = 0x85eb_ca77;

/// Gradient noise of about -1 to 1, at one point. Each coordinate must fit in an `i32`.
pub fn detail_noise(seed: u32, point: Vec2) -> f32 {
    dispatch!(Level::new(), simd => noise(simd, seed, splat(simd, point))[0])
}

/// [`crests`] at one point.
pub(super) fn crests_at(seed: u32, point: Vec2, levels: u32) -> f32 {
    dispatch!(Level::new(), simd => crests(simd, seed, splat(simd, point), levels)[0])
}

#[inline(always)]
fn splat<S: Simd>(simd: S, point: Vec2) -> [S::f32s; 2] {
    [S::f32s::splat(simd, point.x), S::f32s::splat(simd, point.y)]
}

/// [`detail_noise`] for each lane.
#[cfg_attr(not(target_arch = "wasm32"), inline(always))]
#[cfg_attr(target_arch = "wasm32", inline(never))]
pub(super) fn noise<S: Simd>(simd: S, seed: u32, [x, z]: [S::f32s; 2]) -> S::f32s {
    let one = S::f32s::splat(simd, 1.0);
    let (left, top) = (x.floor(), z.floor());
    let column = left.to_int::<S::i32s>().cast_unsigned() * PRIME_X;
    let row = top.to_int::<S::i32s>().cast_unsigned() * PRIME_Z;
    let (x, z) = (x - left, z - top);
    let (across, down) = (quintic::<S>(x).0, quintic::<S>(z).0);
    let (near_row, far_row) = (row ^ seed, (row + PRIME_Z) ^ seed);
    let near = corner::<S>(column ^ near_row, x, z) * (one - across)
        + corner::<S>((column + PRIME_X) ^ near_row, x - one, z) * across;
    let far = corner::<S>(column ^ far_row, x, z - one) * (one - across)
        + corner::<S>((column + PRIME_X) ^ far_row, x - one, z - one) * across;
    near * (one - down) + far * down
}

/// The ramp of the lattice point with that key, at `x` and `z` from it. Its gradient is two bytes of the key's hash.
#[inline(always)]
fn corner<S: Simd>(key: S::u32s, x: S::f32s, z: S::f32s) -> S::f32s {
    let hash = (key ^ (key >> 15)) * 0x2c1b_3c6d;
    let hash = ((hash ^ (hash >> 13)) * 0x297a_2d39).cast_signed();
    ((hash >> 24).to_float::<S::f32s>() * x + ((hash << 8) >> 24).to_float::<S::f32s>() * z)
        * (1.0 / 64.0)
}

/// Ridged noise of about -1 to 1.
#[cfg_attr(not(target_arch = "wasm32"), inline(always))]
#[cfg_attr(target_arch = "wasm32", inline(never))]
pub(super) fn crests<S: Simd>(
    simd: S,
    seed: u32,
    [mut x, mut z]: [S::f32s; 2],
    levels: u32,
) -> S::f32s {
    let (mut sum, mut amplitude) = (S::f32s::splat(simd, 0.0), 0.6_f32);
    for level in 0..levels {
        let noise = noise(simd, seed.wrapping_add(level << 8), [x + 0.37, z + 0.37]);
        sum += ((noise * noise + 0.002).sqrt() * -2.6 + 0.75) * amplitude;
        // Each level is turned, or all would have crests along the same lattice.
        (x, z, amplitude) = (x * 1.7 - z * 1.28, x * 1.28 + z * 1.7, amplitude * 0.46);
    }
    sum
}
