//! Noise in three dimensions, on a sphere. `terrain.glsl` is its twin, and the hash is one that
//! floats can compute too: of each word, only the low 24 bits matter.

use fearless_simd::prelude::*;
use glam::{DMat3, DQuat, DVec3, Vec3Swizzles};
use rand_pcg::Pcg32;
use rand_pcg::rand_core::Rng;

use super::craters::crater;
use super::gradient::{Waves, quintic};
use super::lattice::{FIXED_POINT, FRACTION_BITS, split_fixed};
use super::{Cells, Field, Lattice, MAX_LANES, Points, at_least, saturate, signed_unit};
use crate::space::cube;

/// 2²⁴ over the first powers of the root of x⁴ = x + 1, whose multiples keep furthest from each other.
const STRIDES: [u32; 3] = [13_743_435, 11_258_243, 9_222_443];

/// The reciprocal of the largest sum that gradients in the unit cube can give.
const SIMPLEX_GAIN: f32 = 62.0;

/// X, Z and Y, as a lattice has them.
type Vectors<S> = [<S as Simd>::f32s; 3];

#[inline(always)]
fn dot<S: Simd>(a: Vectors<S>, b: Vectors<S>) -> S::f32s {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

#[inline(always)]
fn plus_scaled<S: Simd>(a: Vectors<S>, b: Vectors<S>, by: S::f32s) -> Vectors<S> {
    [a[0] + b[0] * by, a[1] + b[1] * by, a[2] + b[2] * by]
}

impl Lattice {
    pub(super) fn solid(cells: Cells, spacing_m: f64, stretch: f64, random: &mut Pcg32) -> Self {
        let mut draw = || f64::from(signed_unit(random.next_u32()));
        let rotation =
            DMat3::from_quat(DQuat::from_xyzw(draw(), draw(), draw(), draw()).normalize());
        let rows = [rotation.x_axis, rotation.y_axis, rotation.z_axis]
            .map(|row| row / DVec3::new(1.0, 1.0, stretch) / spacing_m);
        let skew =
            (rows[0] + rows[1] + rows[2]) * if cells == Cells::Triangles { 1.0 / 3.0 } else { 0.0 };
        Self {
            axes: rows.map(|row| (row + skew).extend(FIXED_POINT + draw()).into()),
            rotation: rows.map(|row| row.as_vec3().into()),
            seed: random.next_u32(),
            spacing_m: spacing_m as f32,
        }
    }

    /// Turns a vector in metres into one in cells.
    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    #[cfg_attr(target_arch = "wasm32", inline(never))]
    fn rotated<S: Simd>(&self, [x, z, y]: Vectors<S>) -> Vectors<S> {
        let [u, v, w] = self.rotation;
        [
            x * u[0] + z * u[1] + y * u[2],
            x * v[0] + z * v[1] + y * v[2],
            x * w[0] + z * w[1] + y * w[2],
        ]
    }

    /// For `terrain.glsl`, which counts from `origin_m` along `axes`: each lattice axis with the
    /// origin's place in its cell, then that cell's hash in two halves, `weight` and the spacing.
    pub(crate) fn uniforms(&self, axes: DMat3, origin_m: DVec3, weight: f32) -> [[f32; 4]; 4] {
        let (mut rows, mut hash) = ([[0.0; 4]; 4], self.seed);
        for ((row, [x, z, y, offset]), stride) in rows.iter_mut().zip(self.axes).zip(STRIDES) {
            let along = DVec3::new(x, y, z);
            let fixed = along.dot(origin_m) + offset;
            hash =
                hash.wrapping_add(((fixed.to_bits() >> FRACTION_BITS) as u32).wrapping_mul(stride));
            *row = (axes.transpose() * along).extend(fixed.fract()).as_vec4().into();
        }
        rows[3] = [(hash >> 12 & 0xfff) as f32, (hash & 0xfff) as f32, weight, self.spacing_m];
        rows
    }
}

/// One point of a sphere for each lane.
#[derive(Clone, Copy)]
pub(crate) struct OnSphere<S: Simd> {
    position_m: [[S::f64s; 2]; 3],
    /// Two tangents, and up.
    frame: [Vectors<S>; 3],
    finest_m: f32,
}

/// A lattice point near the sample: a gradient in the unit cube, and the way from it to the sample.
#[derive(Clone, Copy)]
struct Corner<S: Simd> {
    gradient: Vectors<S>,
    offset: Vectors<S>,
}

impl<S: Simd> Corner<S> {
    #[inline(always)]
    fn new(hash: S::u32s, offset: Vectors<S>) -> Self {
        let bits = (hash * ((hash * hash) >> 12 & 0xfff)) << 8 & 0xfff0_0000;
        let gradient = [Self::axis(bits), Self::axis(bits << 4), Self::axis(bits << 8)];
        Self { gradient, offset }
    }

    #[inline(always)]
    fn axis(bits: S::u32s) -> S::f32s {
        bits.cast_signed().to_float::<S::f32s>() * (1.0 / 2_147_483_648.0)
    }

    /// The corner of a tetrahedron that is `count` steps from its first, along the axes whose `masks` are set.
    #[inline(always)]
    fn stepped(hash: S::u32s, [u, v, w]: Vectors<S>, masks: [S::u32s; 3], count: f32) -> Self {
        let (shear, one) = (count / 6.0, 1.0_f32.to_bits());
        Self::new(
            hash + (masks[0] & STRIDES[0]) + (masks[1] & STRIDES[1]) + (masks[2] & STRIDES[2]),
            [
                u + shear - S::f32s::from_bits(masks[0] & one),
                v + shear - S::f32s::from_bits(masks[1] & one),
                w + shear - S::f32s::from_bits(masks[2] & one),
            ],
        )
    }

    /// Falls to zero before the far face of the tetrahedron.
    #[inline(always)]
    fn reach(&self) -> S::f32s {
        at_least::<S>(-dot::<S>(self.offset, self.offset) + 0.5, 0.0)
    }
}

impl<S: Simd> OnSphere<S> {
    /// The first of `directions`, which are unit vectors. Lattices finer than `finest_m` are left out.
    #[inline(always)]
    pub(crate) fn new(simd: S, directions: &[DVec3], radius_m: f64, finest_m: f32) -> Self {
        let (mut wide, mut narrow) = ([[0.0; MAX_LANES]; 3], [[[0.0; MAX_LANES]; 3]; 3]);
        for (lane, &up) in directions.iter().take(S::f32s::LEN).enumerate() {
            let [across, down] = cube::tangents(up);
            for axis in 0..3 {
                wide[axis][lane] = up.xzy()[axis] * radius_m;
                for (lanes, vector) in narrow.iter_mut().zip([across, down, up]) {
                    lanes[axis][lane] = vector.xzy()[axis] as f32;
                }
            }
        }
        let (zero, half) = (S::f32s::splat(simd, 0.0), S::f64s::LEN);
        let mut points = Self {
            position_m: [[S::f64s::splat(simd, 0.0); 2]; 3],
            frame: [[zero; 3]; 3],
            finest_m,
        };
        for axis in 0..3 {
            points.position_m[axis] = [
                S::f64s::from_slice(simd, &wide[axis][..half]),
                S::f64s::from_slice(simd, &wide[axis][half..2 * half]),
            ];
            for (vector, lanes) in points.frame.iter_mut().zip(&narrow) {
                vector[axis] = S::f32s::from_slice(simd, &lanes[axis][..S::f32s::LEN]);
            }
        }
        points
    }

    #[inline(always)]
    fn splat(&self, value: f32) -> S::f32s {
        S::f32s::splat(self.frame[0][0].token(), value)
    }

    /// The hash of the cell's first corner, and the place in the cell.
    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    #[cfg_attr(target_arch = "wasm32", inline(never))]
    fn locate(&self, lattice: &Lattice) -> (S::u32s, Vectors<S>) {
        let [(a, u), (b, v), (c, w)] =
            [self.along(lattice, 0), self.along(lattice, 1), self.along(lattice, 2)];
        (a + b + c + lattice.seed, [u, v, w])
    }

    /// What one axis adds to the cell's hash, and the place along it.
    #[inline(always)]
    fn along(&self, lattice: &Lattice, axis: usize) -> (S::u32s, S::f32s) {
        let ([x, z, y], [by_x, by_z, by_y, offset]) = (&self.position_m, lattice.axes[axis]);
        let (cell, fraction) = split_fixed::<S>([
            x[0] * by_x + z[0] * by_z + y[0] * by_y + offset,
            x[1] * by_x + z[1] * by_z + y[1] * by_y + offset,
        ]);
        (cell * STRIDES[axis], fraction)
    }

    /// In wasm a loop over arrays of vectors copies them through a call into the browser, so this has none.
    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    #[cfg_attr(target_arch = "wasm32", inline(never))]
    fn tetrahedron(&self, lattice: &Lattice) -> [Corner<S>; 4] {
        let (hash, [u, v, w]) = self.locate(lattice);
        let shear = (u + v + w) * (1.0 / 6.0);
        let [uv, vw, uw] = [
            u.simd_gt(v).to_vector().cast_unsigned(),
            v.simd_gt(w).to_vector().cast_unsigned(),
            u.simd_gt(w).to_vector().cast_unsigned(),
        ];
        // The way to the last corner goes along the axes in the order of their fractions.
        let (none, all) = (uv & !uv, uv | !uv);
        let first = [u - shear, v - shear, w - shear];
        [
            Corner::stepped(hash, first, [none; 3], 0.0),
            Corner::stepped(hash, first, [uv & uw, !uv & vw, !uw & !vw], 1.0),
            Corner::stepped(hash, first, [uv | uw, !uv | vw, !uw | !vw], 2.0),
            Corner::stepped(hash, first, [all; 3], 3.0),
        ]
    }

    /// `slope` is per cell. A sum seldom nears its bounds, so its middle is stretched to fill them.
    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    #[cfg_attr(target_arch = "wasm32", inline(never))]
    fn field(&self, lattice: &Lattice, value: S::f32s, slope: Vectors<S>, gain: f32) -> Field<S> {
        let [across, down, _] = self.frame;
        let sum = Field::<S> {
            value,
            dx: dot::<S>(lattice.rotated::<S>(across), slope),
            dz: dot::<S>(lattice.rotated::<S>(down), slope),
        }
        .scaled(gain);
        let value = saturate::<S>(sum.value * 0.5 + 0.5) * 2.0 - 1.0;
        let (squared, left) = (value * value, -(value * value) + 1.0);
        sum.through(value * (squared * (squared * 0.375 - 1.25) + 1.875), left * left * 1.875)
    }
}

impl<S: Simd> Points<S> for OnSphere<S> {
    #[inline(always)]
    fn resolve(&self, lattice: &Lattice) -> bool {
        lattice.spacing_m >= self.finest_m
    }

    #[inline(always)]
    fn warped(&self, lattices: &[Lattice; 3], reach_m: f32) -> Self {
        let mut moved = *self;
        for (axis, lattice) in moved.position_m.iter_mut().zip(lattices) {
            let (low, high) = (self.simplex(lattice).value * reach_m).widen();
            *axis = [axis[0] + low, axis[1] + high];
        }
        moved
    }

    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    #[cfg_attr(target_arch = "wasm32", inline(never))]
    fn simplex(&self, lattice: &Lattice) -> Field<S> {
        let (mut value, mut slope) = (self.splat(0.0), [self.splat(0.0); 3]);
        for corner in &self.tetrahedron(lattice) {
            let (reach, ramp) = (corner.reach(), dot::<S>(corner.gradient, corner.offset));
            let cubed = reach * reach * reach;
            value += cubed * reach * ramp;
            slope = plus_scaled::<S>(slope, corner.gradient, cubed * reach);
            slope = plus_scaled::<S>(slope, corner.offset, cubed * ramp * -8.0);
        }
        self.field(lattice, value, slope, SIMPLEX_GAIN)
    }

    #[inline(always)]
    fn perlin(&self, lattice: &Lattice) -> Field<S> {
        let (hash, within) = self.locate(lattice);
        let fades = [quintic::<S>(within[0]), quintic::<S>(within[1]), quintic::<S>(within[2])];
        let (mut value, mut slope) = (self.splat(0.0), [self.splat(0.0); 3]);
        for index in 0..8 {
            let (mut hash, mut offset, mut sides) = (hash, within, fades);
            for axis in 0..3 {
                if index >> axis & 1 == 1 {
                    (hash, offset[axis]) = (hash + STRIDES[axis], offset[axis] - 1.0);
                } else {
                    sides[axis] = (-sides[axis].0 + 1.0, -sides[axis].1);
                }
            }
            let (corner, [(u, du), (v, dv), (w, dw)]) = (Corner::<S>::new(hash, offset), sides);
            let ramp = dot::<S>(corner.gradient, offset);
            value += u * v * w * ramp;
            slope = plus_scaled::<S>(slope, corner.gradient, u * v * w);
            slope = plus_scaled::<S>(slope, [du * v * w, u * dv * w, u * v * dw], ramp);
        }
        self.field(lattice, value, slope, 1.0)
    }

    #[inline(always)]
    fn craters(&self, lattice: &Lattice) -> S::f32s {
        let (up, mut sum) = (lattice.rotated::<S>(self.frame[2]), self.splat(0.0));
        for &Corner { gradient, offset } in &self.tetrahedron(lattice) {
            sum += crater::<S>(
                dot::<S>(offset, offset),
                dot::<S>(offset, up) * lattice.spacing_m,
                gradient[0],
            );
        }
        sum
    }

    #[inline(always)]
    fn stripes(&self, lattice: &Lattice, across: [S::f32s; 2]) -> [S::f32s; 2] {
        let wave = plus_scaled::<S>([self.splat(0.0); 3], self.frame[0], across[0]);
        let wave = lattice.rotated::<S>(plus_scaled::<S>(wave, self.frame[1], across[1]));
        let mut waves = Waves::<S>::new(wave[0].token());
        for corner in &self.tetrahedron(lattice) {
            waves.add(dot::<S>(corner.offset, wave) + corner.gradient[0] * 0.5, corner.reach());
        }
        waves.phase()
    }
}
