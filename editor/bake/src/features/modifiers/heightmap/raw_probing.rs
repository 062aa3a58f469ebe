//! What the guesses about a file with no header have in common.

/// An answer, or else what is in doubt and what it could be.
pub(super) type Inferred<T> = Result<T, String>;

/// All of `0..count`, or `most` of them, scattered so that they fall in step with no rows.
pub(super) fn probes(count: usize, most: usize) -> impl Iterator<Item = usize> {
    // The golden ratio in 32 bits.
    let scatter = move |probe: usize| {
        (u64::from((probe as u32).wrapping_mul(0x9E37_79B9)) * count as u64) >> 32
    };
    (0..count.min(most))
        .map(move |probe| if count > most { scatter(probe) as usize } else { probe })
}

/// Zero for no numbers.
pub(super) fn mean(numbers: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = numbers.fold((0.0, 0.0), |(sum, count), number| (sum + number, count + 1.0));
    sum / f64::max(count, 1.0)
}
