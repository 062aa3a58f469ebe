//! Lines over the ground. Lengths are measured on the level, and Y is carried along.

use farfield_formats::world::Area;
use glam::{DVec3, Vec3Swizzles};

pub(crate) fn area_of(line: &[DVec3]) -> Area {
    line.iter().map(|place| Area::around(place.xz(), 0.0)).fold(Area::default(), Area::and)
}

pub(crate) fn length_m(line: &[DVec3]) -> f64 {
    line.array_windows().map(|[from, to]| from.xz().distance(to.xz())).sum()
}

/// Evenly spaced places along a line, from its first to its last, that are no more than `step_m` apart.
pub(crate) fn resampled(line: &[DVec3], step_m: f64) -> Vec<DVec3> {
    let steps = (length_m(line) / step_m).ceil().max(1.0);
    let (step_m, mut places, mut next_m) = (length_m(line) / steps, Vec::new(), 0.0);
    for [from, to] in line.array_windows() {
        let span_m = from.xz().distance(to.xz());
        while next_m < span_m && places.len() < steps as usize {
            places.push(from.lerp(*to, next_m / span_m));
            next_m += step_m;
        }
        next_m -= span_m;
    }
    places.extend(line.last());
    places
}

/// Some of a list of evenly spaced entries, with its first and its last. A span is halved until `is_close` holds for all in it, which
/// is given the span's ends, an entry, and the share of the way that it is along. So the spacing changes by degrees, as splines need.
pub(crate) fn thinned<T: Copy>(all: &[T], is_close: impl Fn(&T, &T, &T, f32) -> bool) -> Vec<T> {
    let (mut kept, mut open) = (Vec::from_iter(all.first().copied()), vec![all]);
    while let Some(span) = open.pop() {
        let [first, between @ .., last] = span else { continue };
        let share = |index: usize| (index + 1) as f32 / (span.len() - 1) as f32;
        if between.iter().enumerate().all(|(index, own)| is_close(first, last, own, share(index))) {
            kept.push(*last);
        } else {
            open.extend([&span[span.len() / 2..], &span[..=span.len() / 2]]);
        }
    }
    kept
}
