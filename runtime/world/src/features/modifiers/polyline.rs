//! From samples to a path's centre line: how far it is, and how high it is there.

use farfield_formats::world::Area;
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};
use glam::{DVec2, DVec3, Vec3Swizzles};

use super::SamplePoints;
use super::points::PointBatch;
use crate::area_tree::AreaTree;

/// Consecutive segments are measured together while the square that they reach is no wider than this many reaches, and
/// a step. One segment alone takes two. So a sample of a wide path is looked up once for hundreds of segments.
const GROUP_REACHES: f64 = 2.5;

/// Straight segments from point to point.
#[derive(Clone)]
pub(super) struct Polyline {
    pub(super) points: Vec<DVec3>,
    segments: AreaTree,
    /// Whether [`Projection::along`] is needed. It costs a second division for each segment.
    finds_along: bool,
    level: Level,
}

/// A sample within reach of the line.
pub(super) struct Projection {
    pub(super) index: usize,
    pub(super) point: DVec2,
    pub(super) distance_m: f32,
    /// The height of the line there.
    pub(super) height_m: f32,
    /// The share of the way along the line, or zero if the line does not find that.
    pub(super) along: f32,
}

/// Sums over the segments near one sample, weighted by inverse distance. Between two bends of a hairpin, the nearest
/// segment alone would make a wall.
#[derive(Clone, Copy)]
struct WeightedSums {
    /// The squared distance to the nearest segment.
    least_m2: f64,
    weights: f64,
    /// Weighted sums of the segments' heights, and of their shares of the way along the line.
    heights_m: f64,
    shares: f64,
}

impl WeightedSums {
    const NONE: Self = Self { least_m2: f64::MAX, weights: 0.0, heights_m: 0.0, shares: 0.0 };
}

/// Working memory, which each line leaves blank for the next. So a line costs only as much as it touches.
#[derive(Default)]
pub(super) struct Scratch {
    /// One for each sample point.
    nearby: Vec<WeightedSums>,
    /// The index and the place of each sample point that a segment has reached.
    reached: Vec<(usize, DVec2)>,
}

struct Segment {
    index: f64,
    from: DVec3,
    run: DVec3,
    per_length_m2: f64,
    /// The rectangle that it reaches, unless that holds all of the sample points.
    clip: Option<Area>,
}

fn area_of(points: &[DVec3], segment: usize) -> Area {
    Area::around(points[segment].xz(), 0.0).and(Area::around(points[segment + 1].xz(), 0.0))
}

impl Polyline {
    pub(super) fn new(points: Vec<DVec3>, finds_along: bool, level: Level) -> Self {
        let segments =
            AreaTree::new(points.len().saturating_sub(1), &|segment| area_of(&points, segment));
        Self { points, segments, finds_along, level }
    }

    /// The least area that holds it.
    pub(super) fn area(&self) -> Area {
        self.segments.area()
    }

    /// Calls `each` for the sample points within `reach_m` of the line.
    pub(super) fn project(
        &self,
        points: &SamplePoints,
        reach_m: f32,
        scratch: &mut Scratch,
        each: &mut dyn FnMut(Projection),
    ) {
        let mut measure = |group: &[Segment], area: Area| {
            points.visit_batches(area, &mut |batch| {
                scratch.nearby.resize(points.len(), WeightedSums::NONE);
                dispatch!(self.level, simd => self.measure(simd, batch, group, reach_m, scratch));
            });
        };
        let widest_m = f64::from(reach_m) * GROUP_REACHES + points.step_m();
        let (mut group, mut group_area) = (Vec::new(), Area::default());
        // The extra metre keeps rounding from hiding a segment that just reaches the sample points.
        self.segments.visit(&points.area.widened(f64::from(reach_m) + 1.0), &mut |index| {
            let area = area_of(&self.points, index).widened(reach_m.into());
            if !area.meets(&points.area) {
                return;
            }
            let Area { min, max } = group_area.and(area);
            if !group.is_empty() && (DVec2::from(max) - DVec2::from(min)).max_element() > widest_m {
                measure(&group, std::mem::take(&mut group_area));
                group.clear();
            }
            let (from, run) = (self.points[index], self.points[index + 1] - self.points[index]);
            let per_length_m2 = 1.0 / (run.xz().length_squared() + 1e-9);
            let clip = (area.and(points.area) != area).then_some(area);
            group.push(Segment { index: index as f64, from, run, per_length_m2, clip });
            group_area = group_area.and(area);
        });
        if !group.is_empty() {
            measure(&group, group_area);
        }

        for &(index, point) in &scratch.reached {
            let nearby = std::mem::replace(&mut scratch.nearby[index], WeightedSums::NONE);
            each(Projection {
                index,
                point,
                distance_m: reach_m.min(nearby.least_m2.sqrt() as f32),
                height_m: (nearby.heights_m / nearby.weights) as f32,
                along: (nearby.shares / nearby.weights) as f32,
            });
        }
        scratch.reached.clear();
    }

    /// Adds `segments`, in order, to what the sample points of `batch` know.
    #[inline(always)]
    fn measure<S: Simd>(
        &self,
        simd: S,
        batch: &PointBatch,
        segments: &[Segment],
        reach_m: f32,
        Scratch { nearby, reached }: &mut Scratch,
    ) {
        let zero = S::f64s::splat(simd, 0.0);
        let (reach_m2, count) = (zero + f64::from(reach_m * reach_m), self.points.len() - 1);
        for first in (0..batch.len).step_by(S::f64s::LEN) {
            let [x, z] = batch.load(simd, first);
            let known = |lane: usize| &nearby[batch.indices[first + lane]];
            let mut least_m2 = S::f64s::from_fn(simd, |lane| known(lane).least_m2);
            let mut weights = S::f64s::from_fn(simd, |lane| known(lane).weights);
            let mut heights_m = S::f64s::from_fn(simd, |lane| known(lane).heights_m);
            let mut shares = S::f64s::from_fn(simd, |lane| known(lane).shares);
            for &Segment { index, from, run, per_length_m2, ref clip } in segments {
                let along = ((x - from.x) * run.x + (z - from.z) * run.z) * per_length_m2;
                let foot = clamp::<S>(along, 0.0, 1.0);
                let (dx, dz) = (x - (foot * run.x + from.x), z - (foot * run.z + from.z));
                let squared = dx * dx + dz * dz;
                least_m2 = min::<S>(least_m2, squared);
                let mut left = max::<S>(reach_m2 - squared, zero);
                // The squared reach is rounded up or down, so without the rectangle a sample at the very rim would
                // depend on which segments are grouped.
                if let Some(Area { min, max }) = *clip {
                    let is_outside = x.simd_gt(max[0])
                        | z.simd_gt(max[1])
                        | x.simd_lt(min[0])
                        | z.simd_lt(min[1]);
                    left = is_outside.select(zero, left);
                }
                let nearness = left / (squared + 1.0);
                let weight = nearness * nearness * nearness;
                // A segment carries its slope on past its ends, or each joint would be a step.
                let along = clamp::<S>(along, -0.5, 1.5);
                weights += weight;
                heights_m += (along * run.y + from.y) * weight;
                if self.finds_along {
                    shares += (along + index) / count as f64 * weight;
                }
            }
            for lane in 0..S::f64s::LEN.min(batch.len - first) {
                if weights[lane] == 0.0 {
                    continue;
                }
                let index = batch.indices[first + lane];
                if nearby[index].weights == 0.0 {
                    reached.push((index, DVec2::new(x[lane], z[lane])));
                }
                nearby[index] = WeightedSums {
                    least_m2: least_m2[lane],
                    weights: weights[lane],
                    heights_m: heights_m[lane],
                    shares: shares[lane],
                };
            }
        }
    }
}

/// In wasm this is one instruction. The vector's own `min` is eight, for the sake of NaN.
#[inline(always)]
fn min<S: Simd>(a: S::f64s, b: S::f64s) -> S::f64s {
    b.simd_lt(a).select(b, a)
}

#[inline(always)]
fn max<S: Simd>(a: S::f64s, b: S::f64s) -> S::f64s {
    a.simd_lt(b).select(b, a)
}

#[inline(always)]
fn clamp<S: Simd>(value: S::f64s, least: f64, most: f64) -> S::f64s {
    let simd = value.token();
    min::<S>(max::<S>(value, S::f64s::splat(simd, least)), S::f64s::splat(simd, most))
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;
    use crate::Grid;

    struct Counts {
        searches: usize,
        look_ups: usize,
        reached: usize,
    }

    /// The work of projecting a grid on a line of 6,000 segments that runs 42 km along the X axis.
    fn counts(grid: Grid, reach_m: f32) -> Counts {
        let points = (0..=6000).map(|index| DVec3::X * f64::from(index * 7)).collect();
        let (searches, look_ups, mut reached) = (Cell::new(0), Cell::new(0), 0);
        let search = |area: Area, each: &mut dyn FnMut(usize, DVec2)| {
            searches.set(searches.get() + 1);
            grid.visit(area, &mut |index, place| {
                look_ups.set(look_ups.get() + 1);
                each(index, place);
            });
        };
        let count = grid.count[0] * grid.count[1];
        let samples = SamplePoints::searched(count, grid.step_m, grid.area(), Box::new(search));
        let mut scratch = Scratch::default();
        Polyline::new(points, false, Level::new()).project(
            &samples,
            reach_m,
            &mut scratch,
            &mut |_| reached += 1,
        );
        Counts { searches: searches.get(), look_ups: look_ups.get(), reached }
    }

    #[test]
    fn a_narrow_line_looks_up_only_the_samples_beside_it() {
        let tile = Grid { origin_m: [1000.0, -1280.0], step_m: 10.0, count: [257; 2] };
        let Counts { searches, look_ups, reached } = counts(tile, 34.0);
        assert_eq!(reached, 257 * 7);
        assert!(searches < 200 && look_ups < 5 * reached, "{searches} and {look_ups}");
        assert_eq!(counts(Grid { origin_m: [1000.0, 100.0], ..tile }, 34.0).searches, 0);
    }

    #[test]
    fn a_wide_line_looks_up_each_sample_a_few_times_and_not_once_for_each_piece() {
        let tile = Grid { origin_m: [20_000.0, 0.0], step_m: 10.0, count: [10; 2] };
        let Counts { searches, look_ups, reached } = counts(tile, 25_000.0);
        assert_eq!([searches, look_ups, reached], [4, 400, 100]);
    }
}
