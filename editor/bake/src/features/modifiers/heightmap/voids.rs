//! Finds the samples that hold no height, and fills them.

/// What surveys write for "no data", often without saying so.
const SENTINELS: [f32; 3] = [-32_768.0, -32_767.0, -9999.0];

/// Ground that comes this near to a sentinel shows it to be a height, as in an ocean trench.
const SENTINEL_GAP: f32 = 100.0;

/// Takes in the many roundings of 3.4e38, and keeps sums of heights finite.
pub(super) const MAX_HEIGHT: f32 = 1e30;

const SWEEPS: usize = 8;

/// Turns infinities and sentinels to NaN.
pub(super) fn mark(values: &mut [f32]) {
    let is_ground = |value: &f32| value.abs() < MAX_HEIGHT && !SENTINELS.contains(value);
    let lowest = values.iter().copied().filter(is_ground).fold(f32::MAX, f32::min);
    for value in values {
        if value.abs() >= MAX_HEIGHT || *value < lowest - SENTINEL_GAP {
            *value = f32::NAN;
        }
    }
}

/// Replaces each NaN by pull-push (Gortler et al., "The Lumigraph"), in linear time.
/// At least one value is not NaN, and all of those are in `range`.
pub(super) fn fill(values: &mut [f32], width: usize, range: [f32; 2]) {
    if values.len() == 1 || !values.iter().any(|value| value.is_nan()) {
        return;
    }
    let height = values.len() / width;
    let (half_width, half_height) = (width.div_ceil(2), height.div_ceil(2));
    let mut halved = Vec::with_capacity(half_width * half_height);
    for rows in values.chunks(2 * width) {
        halved.extend((0..width).step_by(2).map(|x| {
            let block = rows.chunks(width).flat_map(|row| &row[x..width.min(x + 2)]);
            let (sum, count) = (block.filter(|value| !value.is_nan()))
                .fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
            sum / count
        }));
    }
    fill(&mut halved, half_width, range);

    // The two coarse samples that a fine one lies between, the nearer first.
    let between = |at: usize, side: usize| {
        [at / 2, if at % 2 == 1 { (at / 2 + 1).min(side - 1) } else { (at / 2).saturating_sub(1) }]
    };
    let blend = |[near, far]: [f32; 2]| 0.75 * near + 0.25 * far;
    let was_void: Vec<bool> = values.iter().map(|value| value.is_nan()).collect();
    let voids = || {
        was_void.chunks(width).enumerate().filter(|(_, row)| row.contains(&true)).flat_map(
            |(y, row)| {
                row.iter().enumerate().filter(|(_, is_void)| **is_void).map(move |(x, _)| (x, y))
            },
        )
    };
    voids().for_each(|(x, y)| {
        let along = |y| blend(between(x, half_width).map(|x| halved[y * half_width + x]));
        values[y * width + x] = blend(between(y, half_height).map(along));
    });

    // Relaxing at every level takes out the pyramid's creases at every scale.
    (0..SWEEPS).flat_map(|_| voids()).for_each(|(x, y)| {
        let at = |x: usize, y: usize| values[y.min(height - 1) * width + x.min(width - 1)];
        let sum =
            at(x, y.saturating_sub(1)) + at(x, y + 1) + at(x + 1, y) + at(x.saturating_sub(1), y);
        values[y * width + x] = (sum / 4.0).clamp(range[0], range[1]);
    });
}
