//! Whole numbers as runs of yes and no, and a predictor that learns.

use super::{BitModel, Coder};

/// Enough for the difference of any two numbers on the grid.
const MAX_BITS: u32 = 27;

/// How many bits it takes to write `size`.
pub(crate) fn bits_of(size: f32) -> u32 {
    (u32::BITS - (size as u32).leading_zeros()).min(MAX_BITS)
}

/// Codes a number by how its length differs from an expected one, so that what is learned on
/// coarse levels holds on fine ones.
#[derive(Clone, Copy, Default)]
pub(crate) struct IntegerModel {
    zero: [BitModel; 6],
    longer: [BitModel; 6],
    shorter: [BitModel; 6],
    second_bit: [BitModel; 3],
    negative: BitModel,
}

impl IntegerModel {
    pub(crate) fn code<C: Coder>(
        &mut self,
        coder: &mut C,
        expected_bits: u32,
        number: impl FnOnce(&mut C::Input) -> i32,
    ) -> i32 {
        let number = coder.consult(number);
        let (size, zero) = (number.unsigned_abs(), &mut self.zero[expected_bits.min(5) as usize]);
        if coder.bit(zero, |_| size == 0) {
            return 0;
        }
        let (true_bits, start) = (u32::BITS - size.leading_zeros(), expected_bits.max(1));
        let step = |bits: u32| bits.abs_diff(start).min(5) as usize;
        let mut bits = start;
        while bits < MAX_BITS && coder.bit(&mut self.longer[step(bits)], |_| true_bits > bits) {
            bits += 1;
        }
        while (2..=start).contains(&bits)
            && coder.bit(&mut self.shorter[step(bits)], |_| true_bits < bits)
        {
            bits -= 1;
        }

        let mut found = 1;
        if let Some(rest) = bits.checked_sub(2) {
            let model = &mut self.second_bit[(bits.cmp(&start) as i32 + 1) as usize];
            found = 2 + u32::from(coder.bit(model, |_| size >> rest & 1 == 1));
            found = found << rest | coder.raw(rest, |_| size);
        }
        if coder.bit(&mut self.negative, |_| number < 0) { -(found as i32) } else { found as i32 }
    }
}

/// Weights for a sum of hints, tuned after each use by normalised least mean squares.
#[derive(Clone, Copy)]
pub(crate) struct LmsPredictor<const N: usize> {
    weights: [f32; N],
}

impl<const N: usize> Default for LmsPredictor<N> {
    /// Trusts the first hint alone.
    fn default() -> Self {
        Self { weights: std::array::from_fn(|index| if index == 0 { 1.0 } else { 0.0 }) }
    }
}

impl<const N: usize> LmsPredictor<N> {
    pub(crate) fn predict(&self, hints: [f32; N]) -> f32 {
        (0..N).map(|index| self.weights[index] * hints[index]).sum()
    }

    pub(crate) fn learn(&mut self, hints: [f32; N], outcome: f32) {
        const RATE: f32 = 0.02;
        let residual = outcome - self.predict(hints);
        // Counting the miss keeps one wild outcome from undoing what was learned.
        let energy = hints.iter().fold(1.0 + residual * residual, |sum, hint| sum + hint * hint);
        for (weight, hint) in self.weights.iter_mut().zip(hints) {
            *weight += RATE * residual * hint / energy;
        }
    }
}
