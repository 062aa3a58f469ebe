//! Noise on vectors of points.
//!
//! Everything here is `inline(always)`: it must be compiled inside the function that
//! `fearless_simd` has specialised for the processor. wasm has one kind of vector and must be small,
//! so there the largest functions are kept to one copy.

mod craters;
mod cube_square;
mod diamond_square;
mod gradient;
mod lattice;
mod solid;
pub(crate) mod tiling;
mod value;

pub(crate) use cube_square::CubeSquare;
pub(crate) use diamond_square::DiamondSquare;
pub(crate) use gradient::quintic;
pub(crate) use lattice::{Cells, Lattice, LatticeRng, OnPlane};
pub(crate) use solid::OnSphere;
pub(crate) use value::ValueNoise;

use fearless_simd::prelude::*;

/// Buffers are padded by the lanes of the widest vector.
pub(crate) const MAX_LANES: usize = 16;

/// Noise finer than this is left out: no tile samples it, and lattice coordinates would overflow.
pub(crate) const FINEST_M: f64 = 0.25;

const PRIME_X: u32 = 0x8da6_b343;
const PRIME_Z: u32 = 0xd816_3841;
const MIXER: u32 = 0x2c1b_3c6d;

/// A well-mixed hash of a lattice point, for the scalar generators.
#[inline(always)]
pub(crate) fn hash(x: i32, z: i32, seed: u32) -> u32 {
    let mixed = ((x as u32).wrapping_mul(PRIME_X) ^ (z as u32).wrapping_mul(PRIME_Z) ^ seed)
        .wrapping_mul(MIXER);
    (mixed ^ mixed >> 15).wrapping_mul(PRIME_X)
}

/// Spreads a hash over [-1, 1].
#[inline(always)]
pub(crate) fn signed_unit(hash: u32) -> f32 {
    hash as i32 as f32 / 2_147_483_648.0
}

/// A point for each lane, of a plane or of a sphere. Every noise is in [-1, 1].
pub(crate) trait Points<S: Simd>: Copy {
    /// Whether the lattice is coarse enough to be sampled.
    fn resolve(&self, lattice: &Lattice) -> bool;

    /// Each moved by up to `reach_m` along each axis, by the noise of a lattice.
    fn warped(&self, lattices: &[Lattice; 3], reach_m: f32) -> Self;

    /// Simplex noise (Perlin 2001), on a lattice of triangles.
    fn simplex(&self, lattice: &Lattice) -> Field<S>;

    /// Improved Perlin noise (Perlin 2002), on a lattice of squares.
    fn perlin(&self, lattice: &Lattice) -> Field<S>;

    /// A crater around some points of a lattice of triangles.
    fn craters(&self, lattice: &Lattice) -> S::f32s;

    /// Wavy stripes that follow a direction which changes from place to place, as the cosine and sine
    /// of their phase. `across` is square to the stripes, and as long as the lattice's spacing.
    fn stripes(&self, lattice: &Lattice, across: [S::f32s; 2]) -> [S::f32s; 2];
}

/// A value and its slope along X and Z, or along a sphere's two tangents, for each lane.
#[derive(Clone, Copy)]
pub(crate) struct Field<S: Simd> {
    pub(crate) value: S::f32s,
    pub(crate) dx: S::f32s,
    pub(crate) dz: S::f32s,
}

impl<S: Simd> Field<S> {
    #[inline(always)]
    pub(crate) fn level(value: S::f32s) -> Self {
        let zero = S::f32s::splat(value.token(), 0.0);
        Self { value, dx: zero, dz: zero }
    }

    #[inline(always)]
    pub(crate) fn zero(simd: S) -> Self {
        Self::level(S::f32s::splat(simd, 0.0))
    }

    #[inline(always)]
    pub(crate) fn plus(self, other: Self) -> Self {
        Self { value: self.value + other.value, dx: self.dx + other.dx, dz: self.dz + other.dz }
    }

    /// The chain rule: this field through a function with that result and derivative.
    #[inline(always)]
    pub(crate) fn through(self, value: S::f32s, derivative: S::f32s) -> Self {
        Self { value, dx: self.dx * derivative, dz: self.dz * derivative }
    }

    #[inline(always)]
    pub(crate) fn scaled(self, factor: f32) -> Self {
        Self { value: self.value * factor, dx: self.dx * factor, dz: self.dz * factor }
    }

    #[inline(always)]
    pub(crate) fn steepness_squared(self) -> S::f32s {
        self.dx * self.dx + self.dz * self.dz
    }
}

/// The greater of the two, of which one at least is not negative. Such floats sort like their bits,
/// and in wasm an integer maximum is one instruction where a float's is eight.
#[inline(always)]
pub(crate) fn at_least<S: Simd>(value: S::f32s, floor: impl SimdInto<S::f32s, S>) -> S::f32s {
    let floor: S::f32s = floor.simd_into(value.token());
    S::f32s::from_bits(
        value.to_bits().cast_signed().max(floor.to_bits().cast_signed()).cast_unsigned(),
    )
}

/// Clamps to [0, 1].
#[inline(always)]
pub(crate) fn saturate<S: Simd>(value: S::f32s) -> S::f32s {
    S::f32s::from_bits(at_least::<S>(value, 0.0).to_bits().min(1.0_f32.to_bits()))
}

/// `3t² - 2t³` and its derivative, for `t` in [0, 1].
#[inline(always)]
pub(crate) fn ease<S: Simd>(t: S::f32s) -> (S::f32s, S::f32s) {
    (t * t * (t * -2.0 + 3.0), (t - t * t) * 6.0)
}
