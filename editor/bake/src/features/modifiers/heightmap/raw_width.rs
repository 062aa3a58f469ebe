//! How long the rows are in a file with no header: a sample is most like the one a row further on.

use super::SIDES;
use super::raw_probing::{Inferred, mean, probes};

const PROBES: usize = 1 << 14;

/// Shorter rows cannot be told from the likeness of samples in the same row.
const LEAST_INFERRED_WIDTH: usize = 8;

/// A width wins when each other is this many times as rough.
const CLEAR_RATIO: f64 = 1.15;

/// Before a square is given up. Past the aspect, a pattern along its rows is the likelier cause.
const CLEAR_RATIO_TO_SQUARE: f64 = 1.3;
const MAX_ASPECT_TO_SQUARE: usize = 9;

/// The widths that make whole rows of `count` samples, with both sides within the limits.
pub(super) fn possible(count: usize) -> impl Iterator<Item = usize> {
    SIDES.filter(move |&width| count.is_multiple_of(width) && SIDES.contains(&(count / width)))
}

pub(super) fn infer(values: &[f32], warnings: &mut Vec<String>) -> Inferred<usize> {
    let count = values.len();
    let square = Some(count.isqrt()).filter(|side| side * side == count);
    let beats_square = |&(width, rough): &(usize, f64)| {
        square.is_none_or(|side| {
            width.max(count / width) <= MAX_ASPECT_TO_SQUARE * width.min(count / width)
                && rough * CLEAR_RATIO_TO_SQUARE < roughness(values, side)
        })
    };
    let rivals: Vec<_> = (by_roughness(values).into_iter())
        .filter(|&(width, _)| rows_line_up(values, width))
        .filter(beats_square)
        .collect();
    match (&rivals[..], square) {
        ([], Some(side)) => Ok(side),
        (&[(width, best), ref others @ ..], _)
            if others.iter().all(|&(_, rough)| rough >= best * CLEAR_RATIO) =>
        {
            warnings
                .push(format!("its size was inferred from its rows: {width} x {}", count / width));
            Ok(width)
        }
        _ => Err(format!("its width is in doubt: it could be {}", likely_sizes(values))),
    }
}

/// A few, in words: those whose rows line up, then the squarest.
pub(super) fn likely_sizes(values: &[f32]) -> String {
    let count = values.len();
    let mut widths: Vec<usize> = by_roughness(values).into_iter().map(|(width, _)| width).collect();
    widths.sort_by_cached_key(|&width| {
        (!rows_line_up(values, width)).then_some(width.max(count / width))
    });
    let sizes: Vec<_> =
        widths.iter().take(6).map(|width| format!("{width} x {}", count / width)).collect();
    sizes.join(", or ")
}

fn by_roughness(values: &[f32]) -> Vec<(usize, f64)> {
    let mut widths: Vec<_> =
        possible(values.len()).map(|width| (width, roughness(values, width))).collect();
    widths.sort_by(|a, b| a.1.total_cmp(&b.1));
    widths
}

/// Whether rows fit better than if they were slid along each other, by a little or by a lot.
/// Being the best of the possible widths is not enough: in a cut file, none of them is right.
fn rows_line_up(values: &[f32], width: usize) -> bool {
    // A slope across the whole map would favour a slide, so the mean step is taken out.
    let unevenness = |lag| {
        let slope = mean(steps(values, lag));
        mean(steps(values, lag).map(|step| (step - slope).abs()))
    };
    let here = unevenness(width);
    let beats = |slide, ratio: f64| {
        [width - slide, width + slide].iter().all(|&lag| here * ratio < unevenness(lag))
    };
    width >= LEAST_INFERRED_WIDTH && beats(1, 1.0) && beats((width / 8).max(3), CLEAR_RATIO)
}

fn roughness(values: &[f32], lag: usize) -> f64 {
    mean(steps(values, lag).map(f64::abs))
}

fn steps(values: &[f32], lag: usize) -> impl Iterator<Item = f64> {
    // The same places at every lag, so that chance does not come between two that are close.
    probes(values.len(), PROBES)
        .filter_map(move |at| Some(f64::from(values.get(at + lag)? - values[at])))
        .filter(|step| !step.is_nan())
}
