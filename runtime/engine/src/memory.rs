//! Keeps a world within its memory, by what [`MemoryLimits`] allows each part.

use farfield_world::memory::{MemoryLimits, TILE_BYTES};

/// The share of all memory that the tiles get back for each second in which the camera moves.
const RELEASE_PER_S: f32 = 0.01;

/// How much may be kept of things that are out of use, in case the camera turns back. Each cache has this much.
pub(crate) fn cache_limit(limits: &MemoryLimits) -> usize {
    limits.total / 8
}

/// Something that would take memory, and how much it is worth having. `worth` is positive.
#[derive(Clone, Copy)]
pub(crate) struct Claim {
    pub(crate) worth: f32,
    pub(crate) bytes: usize,
}

/// The least worth from which on all claims fit in `limit` bytes together. Zero if they all do.
pub(crate) fn cutoff(claims: &[Claim], limit: usize) -> f32 {
    // Positive floats sort like their bits, so this bisects over every float.
    let fits = |least_bits: u32| {
        let admitted = claims.iter().filter(|claim| claim.worth.to_bits() >= least_bits);
        admitted.fold(0, |sum: usize, claim| sum.saturating_add(claim.bytes)) <= limit
    };
    if fits(0) {
        return 0.0;
    }
    let (mut too_low, mut enough) = (0, f32::INFINITY.to_bits());
    while too_low + 1 < enough {
        let middle = u32::midpoint(too_low, enough);
        if fits(middle) { enough = middle } else { too_low = middle }
    }
    f32::from_bits(enough)
}

/// The memory that is withheld from the tiles. It rises at once with what the other parts hold, and
/// falls slowly, since the terrain's detail follows it and should not waver as the camera turns.
#[derive(Default)]
pub(crate) struct Reserve {
    bytes: usize,
}

impl Reserve {
    /// Gives a little back, for that many seconds of movement.
    pub(crate) fn release(&mut self, limits: &MemoryLimits, moving_s: f32) {
        let freed = limits.total as f32 * RELEASE_PER_S * moving_s;
        self.bytes = self.bytes.saturating_sub(freed as usize);
    }

    /// How many tiles fit beside the patches, and beside `held_bytes` of plants, assets and paint.
    pub(crate) fn tile_capacity(&mut self, limits: &MemoryLimits, held_bytes: usize) -> usize {
        self.bytes = self.bytes.max(held_bytes);
        (limits.total - limits.patches).saturating_sub(self.bytes) / TILE_BYTES
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_cutoff_admits_the_most_that_fits_from_the_worthiest_down() {
        let claims = [(5.0, 40), (0.25, 1), (3.0, 30), (3.0, 30), (1e-30, 7)]
            .map(|(worth, bytes)| Claim { worth, bytes });
        let admitted = |limit| {
            let least = cutoff(&claims, limit);
            claims.iter().filter(|claim| claim.worth >= least).map(|claim| claim.bytes).sum()
        };
        let sums: [usize; 7] = [0, 39, 40, 99, 100, 107, 108].map(admitted);
        assert_eq!(sums, [0, 0, 40, 40, 100, 101, 108]);
        assert_eq!(cutoff(&claims, 108), 0.0);
    }
}
