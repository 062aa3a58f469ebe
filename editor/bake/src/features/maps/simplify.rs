//! Fewer points for a line.

use std::collections::BinaryHeap;

use glam::DVec2;

/// The points that keep a line within `tolerance_m`, or the `most` that keep it nearest. This is Douglas and Peucker's method
/// (1973), with the worst span split first. The ends are always kept.
pub fn simplified(points_m: &[DVec2], tolerance_m: f64, most: usize) -> Vec<DVec2> {
    if points_m.len() < 3 {
        return points_m.into();
    }
    // The point of a span that lies furthest from its chord, led by the bits of that distance.
    let worst_of = |first: usize, last: usize| {
        let (from, chord) = (points_m[first], points_m[last] - points_m[first]);
        let distance_m = |index: usize| {
            let along = ((points_m[index] - from).dot(chord) / chord.length_squared().max(1e-12))
                .clamp(0.0, 1.0);
            points_m[index].distance(from + chord * along)
        };
        (first + 1..last).map(|index| (distance_m(index).to_bits(), index, first, last)).max()
    };
    let mut kept = vec![0, points_m.len() - 1];
    let mut spans = BinaryHeap::from_iter(worst_of(kept[0], kept[1]));
    while let Some((distance_m, index, first, last)) = spans.pop()
        && f64::from_bits(distance_m) > tolerance_m
        && kept.len() < most
    {
        kept.push(index);
        spans.extend([worst_of(first, index), worst_of(index, last)].into_iter().flatten());
    }
    kept.sort_unstable();
    kept.into_iter().map(|index| points_m[index]).collect()
}

#[cfg(test)]
mod tests {
    use glam::dvec2;

    use super::*;

    #[test]
    fn corners_stay_and_the_sharpest_stay_longest() {
        let line = [(0, 0), (5, 0), (10, 0), (10, 5), (10, 10), (15, 12), (20, 10)]
            .map(|(x, z)| dvec2(x.into(), z.into()));
        assert_eq!(simplified(&line, 0.1, 9), [0, 2, 4, 5, 6].map(|index| line[index]));
        assert_eq!(simplified(&line, 0.1, 4), [0, 2, 4, 6].map(|index| line[index]));
        assert_eq!(simplified(&line, 50.0, 9), [line[0], line[6]]);
    }
}
