//! From a path and a few numbers to instances. It uses only the operations that IEEE 754 defines exactly, so the bake and
//! every player find the same places.

use glam::{DMat3, DQuat, DVec2, DVec3, Quat, Vec3Swizzles};

use crate::features::models::Instance;
use crate::features::splines::curve_through;
use crate::{wire_enum, wire_struct};

/// Copies along one side of one smooth run of a path. Its points lie on a plane that touches the world at `origin_m`.
#[derive(Clone, Debug, PartialEq)]
pub struct RepeatRule {
    /// In the world's own axes.
    pub origin_m: [f64; 3],
    /// A unit quaternion, which takes the plane's axes to the world's.
    pub attitude: [f32; 4],
    /// One over the planet's radius, or zero.
    pub curvature: f32,
    /// X and Z of the points that the curve passes through.
    pub points_m: Vec<[f32; 2]>,
    /// How far to the left of the curve the stations lie.
    pub offset_m: f32,
    /// The share of the way at which the first station lies, and that from each to the next.
    pub shares: [f32; 2],
    /// For each station, by how many centimetres it is higher than the one before.
    pub rises_cm: Vec<i32>,
    /// How the copies relate to the stations.
    pub fit: Fit,
    /// How far a station may stray.
    pub jitter_m: f32,
    /// The tangent of a quarter of the angle by which a copy may turn.
    pub jitter_turn: f32,
    /// By what share a copy may be larger or smaller.
    pub jitter_size: f32,
    /// Picks the jitter.
    pub seed: u32,
    /// The model, with the middle of its bottom at the origin and its length along X.
    pub piece: Instance,
    /// The length of the piece along its X axis.
    pub length_m: f32,
}

/// How copies relate to stations.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fit {
    /// One stands upright at each.
    Spaced,
    /// One reaches from each to the next.
    Sloped,
    /// One reaches from each to the next, and is level with the lower.
    Stepped,
}

wire_struct!(RepeatRule {
    origin_m,
    attitude,
    curvature,
    points_m,
    offset_m,
    shares,
    rises_cm,
    fit,
    jitter_m,
    jitter_turn,
    jitter_size,
    seed,
    piece,
    length_m
});
wire_enum!(Fit { Spaced, Sloped, Stepped });

/// A place beside the curve.
#[derive(Clone, Copy, Debug)]
pub struct Station {
    /// On the rule's plane.
    pub at_m: DVec3,
    /// The way of the curve there.
    pub ahead: DVec3,
}

impl RepeatRule {
    /// From -1 to 1.
    fn random(&self, station: usize, which: u32) -> f64 {
        let mut bits = (station as u32 * 4 + which).wrapping_mul(0x9e37_79b9) ^ self.seed;
        for _ in 0..2 {
            bits = (bits ^ bits >> 15).wrapping_mul(0x2c1b_3c6d);
        }
        f64::from(bits as i32) / f64::from(i32::MAX)
    }

    /// The curve, moved to its side.
    fn line(&self) -> Vec<DVec2> {
        let points: Vec<[f64; 3]> =
            self.points_m.iter().map(|&[x, z]| [x.into(), 0.0, z.into()]).collect();
        let curve = curve_through(&points);
        let beside = |index: usize| {
            let way =
                (curve[(index + 1).min(curve.len() - 1)] - curve[index.saturating_sub(1)]).xz();
            curve[index].xz() - way.perp() * (f64::from(self.offset_m) / (way.length() + 1e-9))
        };
        (0..curve.len()).map(beside).collect()
    }

    /// The length of the line that the stations lie on.
    pub fn path_length_m(&self) -> f64 {
        length_of(&self.line())
    }

    /// One for each rise. There are none on a path of fewer than two points.
    pub fn stations(&self) -> Vec<Station> {
        let (line, [first, step]) = (self.line(), self.shares.map(f64::from));
        let (length_m, mut stations) = (length_of(&line), Vec::new());
        let (mut passed_m, mut height_m) = (0.0, 0.0);
        for (segment, &[from, to]) in line.array_windows().enumerate() {
            let span_m = from.distance(to) + 1e-9;
            while let Some(&rise_cm) = self.rises_cm.get(stations.len()) {
                let index = stations.len();
                let past_m = (first + step * index as f64) * length_m - passed_m;
                if past_m > span_m && segment + 2 < line.len() {
                    break;
                }
                let way = (to - from) / span_m;
                let stray = DVec2::new(self.random(index, 0), self.random(index, 1));
                let at_m = from + way * past_m + stray * f64::from(self.jitter_m);
                height_m += f64::from(rise_cm) / 100.0;
                stations.push(Station {
                    at_m: DVec3::new(at_m.x, height_m, at_m.y),
                    ahead: DVec3::new(way.x, 0.0, way.y),
                });
            }
            passed_m += span_m;
        }
        stations
    }

    /// How many instances it makes.
    pub fn count(&self) -> usize {
        self.rises_cm.len().saturating_sub((self.fit != Fit::Spaced).into())
    }

    /// Its copies, in the world's own axes.
    pub fn instances(&self) -> impl Iterator<Item = Instance> {
        let (stations, attitude) = (self.stations(), Quat::from_array(self.attitude).as_dquat());
        (0..self.count().min(stations.len())).map(move |index| {
            let Station { mut at_m, mut ahead } = stations[index];
            let mut size = 1.0 + self.random(index, 2) * f64::from(self.jitter_size);
            let up = (at_m * f64::from(self.curvature) + DVec3::Y).normalize();
            if self.fit != Fit::Spaced {
                ahead = stations[index + 1].at_m - at_m;
                at_m += ahead / 2.0;
            }
            if self.fit != Fit::Sloped {
                let rise_m = ahead.dot(up);
                ahead -= up * rise_m;
                at_m -= up * if self.fit == Fit::Stepped { rise_m.abs() / 2.0 } else { 0.0 };
            }
            let span_m = ahead.length() + 1e-9;
            if self.fit != Fit::Spaced {
                // It grows with the slope, or else its ends would part from its neighbours'.
                size *= span_m / f64::from(self.length_m);
            }
            // A copy of no size would read as a hidden object.
            let size = size.max(0.01);
            let (along, across) = (ahead / span_m, (ahead.cross(up) + 1e-12).normalize());
            // These are the modified Rodrigues parameters of the turn, which need no sine.
            let tangent = self.random(index, 3) * f64::from(self.jitter_turn);
            let turn = DQuat::from_xyzw(0.0, 2.0 * tangent, 0.0, 1.0 - tangent * tangent)
                / (1.0 + tangent * tangent);
            let rotation =
                DQuat::from_mat3(&DMat3::from_cols(along, across.cross(along), across)) * turn;
            let offset_m = at_m + rotation * (DVec3::from(self.piece.position_m) * size);
            Instance {
                position_m: (DVec3::from(self.origin_m) + attitude * offset_m).into(),
                rotation: (attitude * rotation * Quat::from_array(self.piece.rotation).as_dquat())
                    .as_quat()
                    .into(),
                scale: self.piece.scale * size as f32,
            }
        })
    }
}

fn length_of(line: &[DVec2]) -> f64 {
    line.array_windows().map(|&[from, to]| from.distance(to)).sum()
}
