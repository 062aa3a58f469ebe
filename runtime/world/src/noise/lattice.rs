use fearless_simd::prelude::*;
use rand_pcg::Pcg32;
use rand_pcg::rand_core::Rng;

use super::{Field, MIXER, PRIME_X, PRIME_Z, signed_unit};
use crate::space::is_round;

/// Adding this to an f64 leaves it as a fixed-point number in the low bits of the mantissa, with
/// [`FRACTION_BITS`] after the point. That is a floor and a fraction for one addition.
pub(super) const FIXED_POINT: f64 = (3_u64 << 27) as f64;
pub(super) const FRACTION_BITS: u32 = 24;

/// `(sqrt(3) - 1) / 2`, which shears equilateral triangles into half squares.
const SKEW: f64 = 0.366_025_403_784_438_6;

/// One position for each lane. They are f64 so that noise is as fine far from the origin as at it.
#[derive(Clone, Copy)]
pub(crate) struct OnPlane<S: Simd> {
    x: [S::f64s; 2],
    z: [S::f64s; 2],
}

impl<S: Simd> OnPlane<S> {
    /// Points in a line along X (`axis` 0) or Z. `along` has one entry for each lane.
    #[inline(always)]
    pub(crate) fn run(simd: S, axis: usize, along: &[f64], across: f64) -> Self {
        let (low, high) = along.split_at(S::f64s::LEN);
        let along = [S::f64s::from_slice(simd, low), S::f64s::from_slice(simd, high)];
        let across = [S::f64s::splat(simd, across); 2];
        if axis == 0 { Self { x: along, z: across } } else { Self { x: across, z: along } }
    }

    /// `x` and `z` have one entry for each lane.
    #[inline(always)]
    pub(crate) fn at(simd: S, x: &[f64], z: &[f64]) -> Self {
        Self { x: Self::run(simd, 0, x, 0.0).x, z: Self::run(simd, 1, z, 0.0).z }
    }

    #[inline(always)]
    pub(crate) fn moved(self, dx: S::f32s, dz: S::f32s) -> Self {
        let (dx, dz) = (dx.widen(), dz.widen());
        Self { x: [self.x[0] + dx.0, self.x[1] + dx.1], z: [self.z[0] + dz.0, self.z[1] + dz.1] }
    }
}

/// The shape of a lattice's cells.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Cells {
    Squares,
    Triangles,
}

/// The random numbers that orient and seed lattices.
pub(crate) struct LatticeRng {
    pub(crate) random: Pcg32,
    /// Whether lattices have three dimensions, as on a planet.
    pub(crate) is_solid: bool,
}

/// A lattice laid over the world with its own rotation, offset and seed, so that no two levels of a
/// fractal line up.
#[derive(Clone)]
pub(crate) struct Lattice {
    /// For each lattice axis: the factors of X, Z and Y, and the offset. A plane has only two of each.
    pub(super) axes: [[f64; 4]; 3],
    /// The lattice's rotation and scale without its skew, for slopes and directions.
    pub(super) rotation: [[f32; 3]; 3],
    pub(super) seed: u32,
    pub(crate) spacing_m: f32,
}

/// Where points fall on a lattice.
#[derive(Clone, Copy)]
pub(crate) struct Located<S: Simd> {
    /// The cell's coordinates, each times its prime.
    cell: [S::u32s; 2],
    seed: u32,
    /// The place in the cell, in [0, 1).
    pub(super) within: [S::f32s; 2],
}

impl Lattice {
    /// `stretch` lengthens the cells from north to south. A planet's lattices are solid.
    pub(crate) fn new(cells: Cells, spacing_m: f64, stretch: f64, rng: &mut LatticeRng) -> Self {
        let random = &mut rng.random;
        if is_round(rng.is_solid) {
            return Self::solid(cells, spacing_m, stretch, random);
        }
        let mut draw = || f64::from(signed_unit(random.next_u32()));
        // A rational point on the unit circle needs no sine, which differs between platforms.
        let t = draw();
        let (cos, sin) = ((1.0 - t * t) / (1.0 + t * t), 2.0 * t / (1.0 + t * t));
        let rotation =
            [[cos, -sin], [sin, cos]].map(|[x, z]| [x / spacing_m, z / (spacing_m * stretch)]);
        let skew = if cells == Cells::Triangles { SKEW } else { 0.0 };
        let [skew_x, skew_z] = [0, 1].map(|axis| (rotation[0][axis] + rotation[1][axis]) * skew);
        Self {
            axes: [0, 1, 2].map(|axis| {
                rotation
                    .get(axis)
                    .map_or([0.0; 4], |[x, z]| [x + skew_x, z + skew_z, 0.0, FIXED_POINT + draw()])
            }),
            rotation: [rotation[0], rotation[1], [0.0; 2]].map(|[x, z]| [x as f32, z as f32, 0.0]),
            seed: random.next_u32(),
            spacing_m: spacing_m as f32,
        }
    }

    #[inline(always)]
    pub(super) fn locate<S: Simd>(&self, points: OnPlane<S>) -> Located<S> {
        let (cell_u, u) = split(points, self.axes[0]);
        let (cell_v, v) = split(points, self.axes[1]);
        Located { cell: [cell_u * PRIME_X, cell_v * PRIME_Z], seed: self.seed, within: [u, v] }
    }

    /// Turns slopes per cell into slopes per metre.
    #[inline(always)]
    pub(super) fn to_world<S: Simd>(&self, Field { value, dx, dz }: Field<S>) -> Field<S> {
        let [u, v, _] = self.rotation;
        Field { value, dx: dx * u[0] + dz * v[0], dz: dx * u[1] + dz * v[1] }
    }

    /// Turns a vector in metres into one in cells.
    #[inline(always)]
    pub(super) fn to_cells<S: Simd>(&self, [x, z]: [S::f32s; 2]) -> [S::f32s; 2] {
        let [u, v, _] = self.rotation;
        [x * u[0] + z * u[1], x * v[0] + z * v[1]]
    }
}

/// The whole and the fractional part of a lattice coordinate.
#[inline(always)]
fn split<S: Simd>(
    OnPlane { x, z }: OnPlane<S>,
    [by_x, by_z, _, offset]: [f64; 4],
) -> (S::u32s, S::f32s) {
    split_fixed::<S>([x[0] * by_x + z[0] * by_z + offset, x[1] * by_x + z[1] * by_z + offset])
}

/// The whole and the fractional part of lattice coordinates that have [`FIXED_POINT`] added.
#[inline(always)]
pub(super) fn split_fixed<S: Simd>([low, high]: [S::f64s; 2]) -> (S::u32s, S::f32s) {
    let (low, high) = (low.to_bits(), high.to_bits());
    // Moved up under the sign, the fraction has bits in all four bytes of a lane. If one were unused, LLVM would narrow
    // with an irregular shuffle, which takes V8 thirteen instructions in place of one.
    const RAISE: u32 = 31 - FRACTION_BITS;
    let fraction = (low << RAISE).narrow(high << RAISE) & (u32::MAX >> 1);
    (
        (low >> FRACTION_BITS).narrow(high >> FRACTION_BITS),
        fraction.cast_signed().to_float::<S::f32s>() * (1.0 / 2_147_483_648.0),
    )
}

impl<S: Simd> Located<S> {
    /// Hashes of the cell's corners: (0, 0), (1, 0), (0, 1) and (1, 1), before [`mix`].
    #[inline(always)]
    pub(super) fn corners(&self) -> [S::u32s; 4] {
        let [u, v] = self.cell;
        let (next_u, v, next_v) = (u + PRIME_X, v ^ self.seed, (v + PRIME_Z) ^ self.seed);
        [u ^ v, next_u ^ v, u ^ next_v, next_u ^ next_v]
    }
}

/// A number in [-1, 1] and a sign bit, from a corner's hash. One multiplication mixes the high
/// bits well enough, and only those are used.
#[inline(always)]
pub(super) fn mix<S: Simd>(corner: S::u32s) -> (S::f32s, S::u32s) {
    let hash = corner * MIXER;
    (hash.cast_signed().to_float::<S::f32s>() * (1.0 / 2_147_483_648.0), (hash << 11) & 0x8000_0000)
}
