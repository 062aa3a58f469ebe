//! What water and gravity do to a small grid of heights. Lengths are in cells.

use glam::{IVec2, Vec2};
use rand_pcg::Pcg32;
use rand_pcg::rand_core::Rng;

use crate::features::modifiers::region::{RasterRegion, spline_shares};

const DROP_STEPS: usize = 28;
const INERTIA: f32 = 0.25;
/// What a drop can carry, for each unit of its fall in a step.
const CAPACITY: f32 = 1.6;
const DIGGING: f32 = 0.12;
const SETTLING: f32 = 0.2;
const CREEP: f32 = 0.05;

/// The tangent of the angle at which scree rests: 33°.
const REPOSE: f32 = 0.65;

/// Runs drops downhill, which dig where they speed up and settle where they slow (Beyer 2015).
/// `rain` is the chance of one at each point.
pub(super) fn hydraulic(heights: &mut RasterRegion, rain: &RasterRegion, random: &mut Pcg32) {
    let mut share = || random.next_u32() as f32 / u32::MAX as f32;
    for (start, chance) in rain.points().zip(&rain.values) {
        if share() >= *chance {
            continue;
        }
        let mut at = (start - heights.first).as_vec2() + Vec2::new(share(), share());
        let (mut heading, mut load) = (Vec2::ZERO, 0.0);
        for _ in 0..DROP_STEPS {
            let Some((height, slope)) = surface(heights, at) else { break };
            heading = (heading * INERTIA - slope.normalize_or_zero() * (1.0 - INERTIA))
                .normalize_or_zero();
            let Some((next_height, _)) = surface(heights, at + heading) else { break };
            let (fall, room) =
                (height - next_height, (height - next_height).max(0.0) * CAPACITY - load);
            // It never digs under the place that it flows to, nor fills a pit past its rim.
            let taken = match fall {
                ..0.0 => -load.min(-fall),
                _ if room < 0.0 => room * SETTLING,
                _ => (room * DIGGING).min(fall),
            };
            take(heights, at, taken);
            (at, load) = (at + heading, load + taken);
        }
    }
    creep(heights, rain);
}

/// Wears down the crests between the gullies, which would otherwise be left standing as blades.
fn creep(heights: &mut RasterRegion, rain: &RasterRegion) {
    let worn =
        heights.points().zip(&heights.values).zip(&rain.values).map(|((point, &height), rain)| {
            let around = IVec2::AXES.into_iter().flat_map(|axis| [point + axis, point - axis]);
            let rises =
                around.filter_map(|point| Some(heights.values[heights.index_of(point)?] - height));
            height + rises.sum::<f32>() * (rain * CREEP).min(0.1)
        });
    *heights = heights.with(worn);
}

/// Over four points by four, or each drop would cut a slot as narrow as the lattice. The weights
/// are a B-spline's: any that ripple would let the drops build spikes.
fn take(heights: &mut RasterRegion, at: Vec2, amount: f32) {
    for (point, share) in spline_shares(at.as_dvec2()) {
        heights
            .index_of(heights.first + point)
            .inspect(|&index| heights.values[index] -= amount * share);
    }
}

/// The height and the slope. `None` outside the region.
fn surface(heights: &RasterRegion, at: Vec2) -> Option<(f32, Vec2)> {
    let is_inside = (at.cmpge(Vec2::ZERO) & at.cmplt((heights.size - 1).as_vec2())).all();
    let (first, Vec2 { x, y }) =
        (is_inside.then(|| at.y as usize * heights.size.x as usize + at.x as usize)?, at.fract());
    let below = first + heights.size.x as usize;
    let [a, b, c, d] = [first, first + 1, below, below + 1].map(|index| heights.values[index]);
    let height = (a + (b - a) * x) * (1.0 - y) + (c + (d - c) * x) * y;
    Some((height, Vec2::new((b - a) * (1.0 - y) + (d - c) * y, (c - a) * (1.0 - x) + (d - b) * x)))
}

/// Moves ground from each point to the neighbours that lie too steeply below it (Musgrave 1989).
pub(super) fn thermal(heights: &mut RasterRegion, looseness: &RasterRegion) {
    for _ in 0..6 {
        for (index, (point, looseness)) in heights
            .points()
            .zip(&looseness.values)
            .enumerate()
            .filter(|(_, (_, looseness))| **looseness > 0.0)
        {
            for step in [IVec2::X, IVec2::Y, IVec2::ONE, IVec2::new(-1, 1)] {
                let Some(other) = heights.index_of(point + step) else { continue };
                let (fall, limit) = (
                    heights.values[index] - heights.values[other],
                    REPOSE * step.as_vec2().length(),
                );
                let moved = (fall - fall.clamp(-limit, limit)) * 0.5 * looseness;
                heights.values[index] -= moved;
                heights.values[other] += moved;
            }
        }
    }
}
