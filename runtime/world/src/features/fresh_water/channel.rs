//! The cross-section of a river, at any point near it.

use farfield_formats::features::fresh_water::Station;
use farfield_formats::world::Area;
use glam::{DVec2, Vec2, Vec3, Vec4, Vec4Swizzles};

use super::network::{piece_area, point_on_curve};
use crate::exact::smooth_step;
use crate::features::modifiers::SamplePoints;

/// A piece is cut into straight segments of about this length, and into at most so many.
const SEGMENT_M: f32 = 5.0;
const MOST_SEGMENTS: usize = 4;

/// Bars and bays scale with a river's half width, up to this.
const WIDEST_BAR_M: f32 = 7.0;

/// Sums over the segments near one point, weighted by inverse distance (Shepard 1968). The nearest segment alone would leave a
/// step in the ground between two bends, and a seam where two rivers meet.
#[derive(Clone, Copy, Default)]
pub(super) struct Channel {
    weight: f32,
    /// The level counts from the first segment's, so that a level stretch comes out exactly level.
    base_m: f32,
    /// The level, the half width, the depth, and how far the point is on the inside of a bend.
    sums: Vec4,
    flow: Vec3,
    /// To the nearest edge. It is negative in the water.
    edge_m: f32,
    /// From 1 at the edge to 0 where the widest bank ends.
    nearness: f32,
    place_m: DVec2,
}

/// What a river makes of one point.
pub(super) struct Profile {
    pub(super) level_m: f32,
    pub(super) half_width_m: f32,
    /// In the river's middle.
    pub(super) depth_m: f32,
    /// How far the point is from the water, or inside it if negative.
    pub(super) ashore_m: f32,
    /// The height of the bed or the bank over the level.
    pub(super) rise_m: f32,
    /// How far the ground gives way to that.
    pub(super) share: f32,
    /// The width of the gravel beside the water.
    pub(super) gravel_m: f32,
    pub(super) flow: Vec3,
}

/// Is given a point's channel, and its place.
type AddToChannel<'a> = &'a dyn Fn(&mut Channel, DVec2);

/// Adds a piece to the channel of each point that it reaches. It is taken to reach `least_bank_m` at least.
pub(super) fn add_piece(
    piece: &[Station; 3],
    origin_m: [f64; 2],
    least_bank_m: f32,
    points: &SamplePoints,
    each: &mut dyn FnMut(Area, AddToChannel),
    to_world: &dyn Fn(Vec2) -> Vec3,
) {
    let Station { depth_m, bank_m, .. } = piece[1];
    let area = piece_area(origin_m, piece).widened((least_bank_m - bank_m).max(0.0).into());
    if !area.meets(&points.area) {
        return;
    }
    let [before, middle, after] = piece.map(|station| Vec2::from(station.at_m));
    let (arriving, leaving) = (middle - before, after - middle);
    let length_m = (arriving.length() + leaving.length()) / 2.0 + 0.01;
    let curvature = arriving.perp_dot(leaving) / (length_m * length_m * length_m);
    let count = ((length_m / SEGMENT_M) as usize + 1).min(MOST_SEGMENTS);
    let mut segments = [Segment::default(); MOST_SEGMENTS];
    for (index, segment) in segments[..count].iter_mut().enumerate() {
        let [from, to] =
            [index, index + 1].map(|end| point_on_curve(piece, end as f32 / count as f32));
        let (run, length_m) = (to - from, from.xy().distance(to.xy()) + 0.001);
        let speed = (0.12 + 1.4 * (run.z.abs() / length_m).sqrt()).min(1.0);
        *segment = Segment { from, run, length_m, flow: to_world(run.xy() * (speed / length_m)) };
    }
    let per_bank_m = 1.0 / bank_m.max(least_bank_m);
    each(area, &|channel, place_m| {
        let at_m = (place_m - DVec2::from(origin_m)).as_vec2();
        for &Segment { from, run, length_m, flow } in &segments[..count] {
            let offset_m = at_m - from.xy();
            let along = (offset_m.dot(run.xy()) / (length_m * length_m)).clamp(0.0, 1.0);
            let foot = from + run * along;
            let distance_m = at_m.distance(foot.xy());
            let edge_m = distance_m - foot.w;
            let nearness = 1.0 - edge_m * per_bank_m;
            if nearness <= 0.0 {
                continue;
            }
            if channel.weight == 0.0 {
                *channel = Channel { base_m: foot.z, edge_m, place_m, ..Channel::default() };
            }
            // Distances count in half widths, so a brook leaves the middle of a wide river alone.
            let closeness = foot.w * foot.w / (distance_m * distance_m + 0.3 * foot.w * foot.w);
            let weight = closeness * closeness * closeness * nearness * nearness * length_m;
            let inward = curvature * run.xy().perp_dot(offset_m) / length_m;
            channel.weight += weight;
            channel.sums += Vec4::new(foot.z - channel.base_m, foot.w, depth_m, inward) * weight;
            channel.flow += flow * weight;
            // `f32::min` is a call in wasm.
            channel.edge_m = if edge_m < channel.edge_m { edge_m } else { channel.edge_m };
            channel.nearness =
                if nearness > channel.nearness { nearness } else { channel.nearness };
        }
    });
}

/// Its start and its run are X, Z, the level and the half width.
#[derive(Clone, Copy, Default)]
struct Segment {
    from: Vec4,
    run: Vec4,
    length_m: f32,
    flow: Vec3,
}

impl Channel {
    /// `None` if no river is near. `noise` is given a place, and gives about -1 to 1.
    pub(super) fn profile(&self, noise: &mut dyn FnMut(DVec2) -> f32) -> Option<Profile> {
        if self.weight == 0.0 {
            return None;
        }
        let [rise_m, half_width_m, depth_m, inward] = (self.sums / self.weight).to_array();
        let (flow, noise) = (self.flow / self.weight, noise(self.place_m));
        // Gravel settles on the inside of a bend, unless the water is too fast. The edge only ever draws in, so it lies where
        // the ground has wholly given way.
        let bar = smooth_step(0.2 + noise + 6.0 * inward) * (1.0 - flow.length());
        let scale_m = half_width_m.min(WIDEST_BAR_M);
        let ashore_m = self.edge_m + scale_m * (0.4 * bar + 0.2 * smooth_step(0.5 - noise));
        let gravel_m = 0.3 + scale_m * (0.1 + 1.1 * bar);
        let bed_rise_m = if ashore_m < 0.0 {
            let out = (ashore_m / (-0.7 * half_width_m)).min(1.0);
            depth_m * out * (out - 2.0) * (1.0 - 0.4 * bar)
        } else {
            0.1 * ashore_m.min(gravel_m)
                + (0.3 + 0.25 * depth_m) * smooth_step((ashore_m - gravel_m) / (1.2 + 3.0 * bar))
        };
        Some(Profile {
            level_m: self.base_m + rise_m,
            half_width_m,
            depth_m,
            ashore_m,
            rise_m: bed_rise_m,
            share: smooth_step(self.nearness),
            gravel_m,
            flow,
        })
    }
}
