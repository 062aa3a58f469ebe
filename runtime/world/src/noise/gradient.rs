//! Noise on a plane.

use fearless_simd::prelude::*;

use super::craters::crater;
use super::lattice::{Located, mix};
use super::{Field, Lattice, OnPlane, Points, at_least};

/// `(3 - sqrt(3)) / 6`, which undoes the lattice's skew.
const UNSKEW: f32 = 0.211_324_87;

/// The reciprocals of the largest sums that unit gradients can give.
const SIMPLEX_GAIN: f32 = 99.2;
const PERLIN_GAIN: f32 = std::f32::consts::SQRT_2;

/// A lattice point near the sample, and the way from it to the sample, in cells.
#[derive(Clone, Copy)]
struct Corner<S: Simd> {
    hash: S::u32s,
    x: S::f32s,
    z: S::f32s,
}

impl<S: Simd> Corner<S> {
    /// A direction within 14% of unit length: two parabolas stand in for the circle, so there is
    /// no table to gather from.
    #[inline(always)]
    fn gradient(self) -> [S::f32s; 2] {
        let (x, sign) = mix::<S>(self.hash);
        [x, S::f32s::from_bits((x * x - 1.0).to_bits() ^ sign)]
    }

    /// Falls to zero at the far edge of the triangle.
    #[inline(always)]
    fn reach(self) -> S::f32s {
        let half = S::f32s::splat(self.x.token(), 0.5);
        at_least::<S>(half - self.x * self.x - self.z * self.z, 0.0)
    }

    #[inline(always)]
    fn simplex_term(self) -> Field<S> {
        let ([gx, gz], reach) = (self.gradient(), self.reach());
        let squared = reach * reach;
        let (weight, ramp) = (squared * squared, gx * self.x + gz * self.z);
        let falloff = squared * reach * ramp * -8.0;
        Field {
            value: weight * ramp,
            dx: weight * gx + falloff * self.x,
            dz: weight * gz + falloff * self.z,
        }
    }

    #[inline(always)]
    fn perlin_term(self) -> Field<S> {
        let [dx, dz] = self.gradient();
        Field { value: dx * self.x + dz * self.z, dx, dz }
    }
}

#[inline(always)]
fn triangle<S: Simd>(located: Located<S>) -> [Corner<S>; 3] {
    let ([u, v], hashes) = (located.within, located.corners());
    let shear = (u + v) * UNSKEW;
    let (x, z) = (u - shear, v - shear);
    let along_u = u.simd_gt(v);
    let step_x = S::f32s::from_bits(along_u.to_vector().cast_unsigned() & 1.0_f32.to_bits());
    [
        Corner { hash: hashes[0], x, z },
        Corner {
            hash: along_u.select(hashes[1], hashes[2]),
            x: x + UNSKEW - step_x,
            z: z + (UNSKEW - 1.0) + step_x,
        },
        Corner { hash: hashes[3], x: x + (2.0 * UNSKEW - 1.0), z: z + (2.0 * UNSKEW - 1.0) },
    ]
}

impl<S: Simd> Points<S> for OnPlane<S> {
    #[inline(always)]
    fn resolve(&self, _: &Lattice) -> bool {
        true
    }

    #[inline(always)]
    fn warped(&self, [along_x, along_z, _]: &[Lattice; 3], reach_m: f32) -> Self {
        self.moved(self.simplex(along_x).value * reach_m, self.simplex(along_z).value * reach_m)
    }

    #[inline(always)]
    fn simplex(&self, lattice: &Lattice) -> Field<S> {
        let [a, b, c] = triangle(lattice.locate(*self));
        lattice.to_world(
            a.simplex_term().plus(b.simplex_term()).plus(c.simplex_term()).scaled(SIMPLEX_GAIN),
        )
    }

    #[inline(always)]
    fn craters(&self, lattice: &Lattice) -> S::f32s {
        let located = lattice.locate(*self);
        let mut sum = S::f32s::splat(located.within[0].token(), 0.0);
        for Corner { hash, x, z } in triangle(located) {
            let depth = mix::<S>(hash ^ hash >> 13).0 * 0.7;
            sum += crater::<S>(x * x + z * z + depth * depth, depth, mix::<S>(hash).0);
        }
        sum
    }

    #[inline(always)]
    fn stripes(&self, lattice: &Lattice, across: [S::f32s; 2]) -> [S::f32s; 2] {
        let [wave_x, wave_z] = lattice.to_cells::<S>(across);
        let mut waves = Waves::<S>::new(wave_x.token());
        for corner in triangle(lattice.locate(*self)) {
            waves.add(
                corner.x * wave_x + corner.z * wave_z + mix::<S>(corner.hash).0 * 0.5,
                corner.reach(),
            );
        }
        waves.phase()
    }

    #[inline(always)]
    fn perlin(&self, lattice: &Lattice) -> Field<S> {
        let located = lattice.locate(*self);
        let ([x, z], [a, b, c, d]) = (located.within, located.corners());
        let a = Corner::<S> { hash: a, x, z }.perlin_term();
        let b = Corner::<S> { hash: b, x: x - 1.0, z }.perlin_term();
        let c = Corner::<S> { hash: c, x, z: z - 1.0 }.perlin_term();
        let d = Corner::<S> { hash: d, x: x - 1.0, z: z - 1.0 }.perlin_term();

        let ((fade_x, rate_x), (fade_z, rate_z)) = (quintic::<S>(x), quintic::<S>(z));
        let (mut near, mut far) = (lerp(a, b, fade_x), lerp(c, d, fade_x));
        near.dx += (b.value - a.value) * rate_x;
        far.dx += (d.value - c.value) * rate_x;
        let mut sum = lerp(near, far, fade_z);
        sum.dz += (far.value - near.value) * rate_z;
        lattice.to_world(sum.scaled(PERLIN_GAIN))
    }
}

/// `6t⁵ - 15t⁴ + 10t³` and its derivative.
#[inline(always)]
pub(crate) fn quintic<S: Simd>(t: S::f32s) -> (S::f32s, S::f32s) {
    let hump = t - t * t;
    (t * t * t * (t * (t * 6.0 - 15.0) + 10.0), hump * hump * 30.0)
}

#[inline(always)]
fn lerp<S: Simd>(from: Field<S>, to: Field<S>, t: S::f32s) -> Field<S> {
    Field {
        value: from.value + (to.value - from.value) * t,
        dx: from.dx + (to.dx - from.dx) * t,
        dz: from.dz + (to.dz - from.dz) * t,
    }
}

/// Stripes. Each corner lends a plane wave, and their sum is brought back towards unit length, as in
/// phasor noise (Tricard et al. 2019). Where the waves cancel, stripes fork or end.
pub(super) struct Waves<S: Simd> {
    cos: S::f32s,
    sin: S::f32s,
    total: S::f32s,
}

impl<S: Simd> Waves<S> {
    #[inline(always)]
    pub(super) fn new(simd: S) -> Self {
        let zero = S::f32s::splat(simd, 0.0);
        Self { cos: zero, sin: zero, total: zero }
    }

    #[inline(always)]
    pub(super) fn add(&mut self, turns: S::f32s, reach: S::f32s) {
        let weight = reach * reach;
        self.cos += cosine::<S>(turns) * weight;
        self.sin += cosine::<S>(turns - 0.25) * weight;
        self.total += weight;
    }

    #[inline(always)]
    pub(super) fn phase(self) -> [S::f32s; 2] {
        let Self { cos, sin, total } = self;
        let length = at_least::<S>((cos * cos + sin * sin).sqrt(), total * 0.6);
        [cos / length, sin / length]
    }
}

/// A cubic that is within 2% of the cosine of a number of turns.
#[inline(always)]
fn cosine<S: Simd>(turns: S::f32s) -> S::f32s {
    let from_trough = (turns - turns.floor() - 0.5).abs();
    from_trough * from_trough * (from_trough * -32.0 + 24.0) - 1.0
}
