//! Relaxed cone maps (Policarpo and Oliveira 2007).
//!
//! A ray that leaps within a texel's cone may enter the relief, but must not leave it again, so that
//! bisection finds the first hit. It can leave only where the relief falls away from the texel. So
//! the cone is the widest that holds no such place (Bán et al. 2024).
//!
//! Those places are looked for in squares that grow with their distance, each by its highest. That
//! costs the same for any map, and errs only towards narrower cones.

use crate::tile::Texel;

/// A square is between this many and twice as many of its own widths away.
const REACH: usize = 3;

/// Ratios are rounded down to this, which halves a PNG of them.
const COARSENESS: u8 = 4;

/// Texels in a run of fixed length, which is what the compiler vectorises when it builds for size.
const LANES: usize = 16;

/// Reads heights from red, and writes the root of each cone's ratio into green: its radius in
/// repeats, for a rise from black to white, and 1 at most. The map repeats.
///
/// # Panics
///
/// Unless the map is `width` texels wide.
pub fn add_cones(texels: &mut [Texel], width: usize) {
    let height = texels.len() / width;
    assert_eq!(width * height, texels.len());
    let shifted = |map: &[u8], [right, down]: [isize; 2]| {
        let mut map = map.to_vec();
        map.rotate_left(down.rem_euclid(height as isize) as usize * width);
        map.chunks_mut(width)
            .for_each(|row| row.rotate_left(right.rem_euclid(width as isize) as usize));
        map
    };
    let spread = |map: &mut Vec<u8>, step: [isize; 2]| {
        for along in [[step[0], 0], [0, step[1]]] {
            let other = shifted(map, along);
            map.iter_mut().zip(other).for_each(|(own, other)| *own = other.max(*own));
        }
    };
    let heights: Vec<u8> = texels.iter().map(|texel| texel[0]).collect();
    // A filtered texel speaks for places up to one texel away, so it must hold for the lowest there.
    let mut depths: Vec<u8> = heights.iter().map(|height| !height).collect();
    spread(&mut depths, [1, 1]);
    spread(&mut depths, [-1, -1]);
    depths.resize(texels.len().next_multiple_of(LANES), 0);

    // For each texel, the steepest rise to a falling place: the inverse of the ratio.
    let mut steepest = vec![255.0_f32; depths.len()];
    for [east, south] in [[1, 1], [1, -1], [-1, 1], [-1, -1]] {
        let (beside, below) = (shifted(&heights, [east, 0]), shifted(&heights, [0, south]));
        let falling = heights.iter().zip(beside).zip(below);
        let mut tops: Vec<u8> = falling
            .map(|((&own, beside), below)| if beside.min(below) < own { own } else { 0 })
            .collect();
        // Past its width the map repeats, and a cone is no wider.
        for level in 0..=(width.max(height) / REACH).max(1).ilog2() {
            for square in 1..4 * REACH * REACH {
                let [right, down] = [square % (2 * REACH), square / (2 * REACH)];
                if level > 0 && right.max(down) < REACH {
                    continue;
                }
                let [x, y] = [(right, width), (down, height)].map(|(squares, side)| {
                    ((squares << level) as f32 - 0.5).max(0.0) / side as f32
                });
                let per_distance = 1.0 / (x * x + y * y).sqrt();
                let tops = shifted(
                    &tops,
                    [east * (right << level) as isize, south * (down << level) as isize],
                );
                steepen(&mut steepest, tops, &depths, per_distance);
            }
            spread(&mut tops, [east << level, south << level]);
        }
    }
    for (texel, steepest) in texels.iter_mut().zip(steepest) {
        texel[1] = ((255.0 / steepest).sqrt() * 255.0) as u8 / COARSENESS * COARSENESS;
    }
}

/// Raises each of `steepest` to the rise from its texel's lowest place to its top.
fn steepen(steepest: &mut [f32], mut tops: Vec<u8>, depths: &[u8], per_distance: f32) {
    tops.resize(depths.len(), 0);
    let runs = tops.as_chunks::<LANES>().0.iter().zip(depths.as_chunks::<LANES>().0);
    for (steepest, (&tops, &depths)) in steepest.as_chunks_mut::<LANES>().0.iter_mut().zip(runs) {
        for lane in 0..LANES {
            let rise = f32::from(tops[lane].saturating_sub(!depths[lane])) * per_distance;
            steepest[lane] = if rise > steepest[lane] { rise } else { steepest[lane] };
        }
    }
}
