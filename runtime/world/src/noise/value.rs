//! Noise for one point at a time, which gathers plants into clumps and gravel into bars.

use glam::{DVec3, IVec3};

use super::{hash, signed_unit};

/// Three octaves of value noise. It is quickest when each point lies near the last.
pub(crate) struct ValueNoise {
    /// For each unit of a point.
    frequency: f64,
    seed: u32,
    octaves: [Octave; 3],
}

struct Octave {
    frequency: f64,
    weight: f32,
    /// The first corner of the lattice cell that the last point lay in, and the values at its corners, by Y, Z and X.
    origin: DVec3,
    corners: [f32; 8],
}

impl ValueNoise {
    pub(crate) fn new(frequency: f64, seed: u32) -> Self {
        let octave = |frequency, weight| Octave {
            frequency,
            weight,
            origin: DVec3::ZERO,
            corners: [0.0; 8],
        };
        Self { frequency, seed, octaves: [octave(1.0, 0.62), octave(2.7, 0.38), octave(7.3, 0.24)] }
    }

    pub(crate) fn at(&mut self, point: DVec3) -> f32 {
        let point = point * self.frequency + 0.37;
        self.octaves.iter_mut().map(|octave| octave.at(point, self.seed)).sum()
    }
}

impl Octave {
    #[inline]
    fn at(&mut self, point: DVec3, seed: u32) -> f32 {
        // Where all is positive a cast rounds down, at a fraction of the cost of `floor`.
        const SHIFT: i32 = 1 << 30;
        let point = point * self.frequency + f64::from(SHIFT);
        let is_inside = |past: f64| (0.0..1.0).contains(&past);
        let past = point - self.origin;
        if !(is_inside(past.x) && is_inside(past.z) && is_inside(past.y)) {
            let shifted = point.as_ivec3();
            let cell = shifted.wrapping_sub(IVec3::splat(SHIFT));
            self.origin = shifted.as_dvec3();
            for (y, slice) in (cell.y..).zip(self.corners.as_chunks_mut::<4>().0) {
                let seed = hash(y, 1, seed);
                let corner = |x, z| signed_unit(hash(cell.x + x, cell.z + z, seed));
                *slice = [corner(0, 0), corner(1, 0), corner(0, 1), corner(1, 1)];
            }
        }
        let within = (point - self.origin).as_vec3();
        let ease = within * within * (3.0 - 2.0 * within);
        let mix = |low: f32, high: f32, share: f32| low + (high - low) * share;
        let row = |first: usize| mix(self.corners[first], self.corners[first + 1], ease.x);
        mix(mix(row(0), row(2), ease.z), mix(row(4), row(6), ease.z), ease.y) * self.weight
    }
}
