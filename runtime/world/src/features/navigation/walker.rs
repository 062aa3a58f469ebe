//! A character controller with a floating capsule.
//!
//! The capsule begins one step's height over the feet, so it passes over stairs and kerbs and meets only walls and
//! ceilings. Rays under it find the floor. It only ever moves by sweeps, so no frame is long enough to take it through
//! a wall.

use farfield_formats::hook;
use glam::DVec3;

use crate::exact::smooth_step;
use crate::features::collision::{Capsule, Colliders, RayHit, Sliding, Targets};
use crate::space::Ray;
use crate::{Floor, WaterColumn};

/// From the feet to the eye.
pub const EYE_HEIGHT_M: f64 = 1.7;

/// The highest step that a walker takes, and the deepest that it goes down without falling. These are Jolt's defaults.
const STEP_M: f64 = 0.4;
const SNAP_M: f64 = 0.5;

/// It fits a doorway of 0.65 by 1.85 m.
const BODY: Capsule = Capsule { radius_m: 0.3, length_m: 0.8 };

/// From the feet to the capsule's position.
const HIPS_M: DVec3 = DVec3::new(0.0, STEP_M + BODY.radius_m as f64, 0.0);

/// X and Z of the rays that look for a floor. With several, a gap between planks or the round nose of a stair does not count.
const SOLES_M: [[f64; 2]; 5] = [[0.0, 0.0], [0.2, 0.0], [-0.2, 0.0], [0.0, 0.2], [0.0, -0.2]];

/// A move is cut into parts that are no longer, so that no stair is missed and a jump is as high at any frame rate.
const SUBSTEP_M: f64 = 0.2;
const SUBSTEP_S: f64 = 0.02;

/// No part of the walker is further from its hips. It keeps this far from an object whose mesh has yet to come.
const REACH_M: f64 = 1.2;

const GRAVITY_M_PER_S2: f64 = 12.0;
const TERMINAL_M_PER_S: f64 = 50.0;

/// This gives a jump of 0.7 m.
const JUMP_M_PER_S: f64 = 4.2;

/// Down ground that is too steep to stand on.
const SLIP_M_PER_S: f64 = 3.0;

/// The terrain's slope is taken across this width, so that a small bump is no cliff.
const SLOPE_BASE_M: f64 = 1.0;

/// The time constant with which the eye follows the feet up and down stairs.
const EYE_LAG_S: f64 = 0.08;

/// In deeper water a walker swims, with its feet this far under the surface.
const DRAUGHT_M: f64 = 1.35;

/// The share of its speed that deep water takes from a walker.
const DRAG: f64 = 0.55;

/// What a walker moves through. Points are in the floor's space.
#[derive(Clone, Copy)]
pub struct Surroundings<'a> {
    /// The ground and the water.
    pub floor: &'a Floor,
    /// What stands on those.
    pub colliders: &'a Colliders,
    /// The cosine of the steepest slope that can be climbed.
    pub least_levelness: f32,
    /// How far under the surface a swimmer has dived.
    pub dive_m: f64,
}

/// What a walker is asked to do in one frame.
#[derive(Clone, Copy, Debug, Default)]
pub struct Stride {
    /// Level.
    pub motion_m: DVec3,
    /// It jumps only from a floor.
    pub jumps: bool,
    /// Whether it is diving or coming up, and so is not at rest.
    pub dives: bool,
    /// The length of the frame.
    pub elapsed_s: f64,
}

/// What is under the feet.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Footing {
    Ground,
    /// A face of a body.
    Solid,
    /// Ground that is too steep, with the level direction in which it falls.
    Steep(DVec3),
    Air,
}

#[derive(Clone, Copy)]
struct Support {
    height_m: f64,
    footing: Footing,
}

/// The state of a camera on foot, apart from its position.
#[derive(Clone, Copy, Debug)]
pub struct Walker {
    footing: Footing,
    rise_m_per_s: f64,
    /// How far the eye is over its usual height, since it has yet to follow a step.
    lag_m: f64,
    /// The revision of the colliders among which it came to rest, while it rests.
    rests_among: Option<u32>,
    /// How far it came down when it landed. `None` once it has moved from there.
    pub dropped_m: Option<f64>,
}

impl Surroundings<'_> {
    /// The height at which feet rest at a place: on the ground, or afloat.
    fn footing_m(&self, place_m: DVec3) -> f64 {
        let WaterColumn { bed_m, surface_m } = self.floor.column(place_m);
        f64::from(bed_m).max(f64::from(surface_m) - DRAUGHT_M - self.dive_m)
    }

    /// Slows a walker whose eye is at `eye_m` if it is in water, and has it dive by `sink_m` if that is deep enough.
    pub fn wade(&mut self, eye_m: DVec3, motion_m: &mut DVec3, sink_m: f64) {
        let column = self.floor.column(eye_m);
        let immersed_m = f64::from(column.surface_m) - (eye_m.y - EYE_HEIGHT_M);
        let room_m = if immersed_m > DRAUGHT_M - SNAP_M {
            f64::from(column.depth_m()) - DRAUGHT_M
        } else {
            0.0
        };
        *motion_m *= 1.0 - DRAG * f64::from(smooth_step(column.depth_m().min(immersed_m as f32)));
        self.dive_m = (self.dive_m + sink_m.clamp(-STEP_M, STEP_M)).min(room_m).max(0.0);
    }

    /// The Y at which feet rest under a point, or over it.
    fn ground_m(&self, point_m: DVec3) -> f64 {
        let place_m = self.floor.space().unbend(point_m);
        self.footing_m(place_m) + (point_m.y - place_m.y)
    }

    /// The highest floor from a step over the feet down. Bodies are looked for only `depth_m` under the feet. Their steep
    /// faces are no floor: the capsule slides off those.
    fn support(&self, feet_m: DVec3, depth_m: f64) -> Support {
        let mut best = Support { height_m: self.ground_m(feet_m), footing: Footing::Ground };
        for [x, z] in SOLES_M {
            let ray =
                Ray { origin: feet_m + DVec3::new(x, STEP_M + 0.01, z), direction: DVec3::NEG_Y };
            let hit = self.cast(ray, STEP_M + depth_m);
            if let Some(hit) = hit.filter(|hit| hit.levelness >= self.least_levelness)
                && ray.at(hit.distance_m).y > best.height_m
            {
                best = Support { height_m: ray.at(hit.distance_m).y, footing: Footing::Solid };
            }
        }
        if best.footing == Footing::Ground {
            let fall = |axis: DVec3| {
                let half_m = axis * SLOPE_BASE_M / 2.0;
                (self.ground_m(feet_m - half_m) - self.ground_m(feet_m + half_m)) / SLOPE_BASE_M
            };
            let downhill = DVec3::new(fall(DVec3::X), 0.0, fall(DVec3::Z));
            if (downhill + DVec3::Y).length_recip() < self.least_levelness.into() {
                best.footing = Footing::Steep(downhill.normalize());
            }
        }
        best
    }

    fn cast(&self, ray: Ray, length_m: f64) -> Option<RayHit> {
        hook!(Collision, self.colliders.cast(self.floor.space(), ray, length_m, Targets::Solids))?
    }

    fn slide(&self, feet_m: DVec3, motion_m: DVec3, sliding: Sliding) -> DVec3 {
        let slide =
            || self.colliders.slide(self.floor.space(), BODY, feet_m + HIPS_M, motion_m, sliding);
        hook!(Collision, slide() - HIPS_M).unwrap_or(feet_m + motion_m)
    }

    /// Whether the move could meet a body whose mesh has yet to come.
    fn is_unknown(&self, from_m: DVec3, motion_m: DVec3, margin_m: f64) -> bool {
        let entry_m = || {
            let ray = Ray { origin: from_m, direction: motion_m.normalize_or(DVec3::NEG_Y) };
            self.colliders.pending_along(self.floor.space(), ray, motion_m.length(), margin_m)
        };
        hook!(Collision, entry_m()).flatten().is_some()
    }
}

impl Walker {
    /// Puts a walker on the first floor under `eye_m` at once, and moves that to its eye. `None`, and nothing moves,
    /// while a mesh that could be that floor has yet to come.
    pub fn land(eye_m: &mut DVec3, around: Surroundings) -> Option<Self> {
        let ray = Ray { origin: *eye_m, direction: DVec3::NEG_Y };
        let ground_m = around.footing_m(*eye_m);
        let depth_m = (eye_m.y - ground_m).max(0.0);
        if around.is_unknown(*eye_m, DVec3::NEG_Y * depth_m, 0.0) {
            return None;
        }
        let hit = around.cast(ray, depth_m);
        let feet_m = eye_m.with_y(hit.map_or(ground_m, |hit| eye_m.y - hit.distance_m));
        let Support { height_m, footing } = around.support(feet_m, SNAP_M);
        let floor_m = if footing == Footing::Solid { height_m.max(feet_m.y) } else { feet_m.y };
        let landed_m = floor_m + EYE_HEIGHT_M;
        let dropped_m = Some(std::mem::replace(&mut eye_m.y, landed_m) - landed_m);
        // It stays where it was put until it is asked to move, however steep that is.
        let rests_among = Some(around.colliders.revision);
        Some(Self { footing, rise_m_per_s: 0.0, lag_m: 0.0, rests_among, dropped_m })
    }

    /// Whether it stands on the terrain or floats, and should follow that when it changes.
    pub fn is_on_ground(&self) -> bool {
        matches!(self.footing, Footing::Ground | Footing::Steep(_))
    }

    /// Returns where the eye is after the stride. `None` if the walker is at rest.
    pub fn advance(&mut self, eye_m: DVec3, stride: Stride, around: Surroundings) -> Option<DVec3> {
        let Stride { motion_m, jumps, dives, elapsed_s } = stride;
        let is_idle = motion_m == DVec3::ZERO && !jumps && !dives;
        if is_idle && self.rests_among == Some(around.colliders.revision) {
            return None;
        }
        if !is_idle {
            self.dropped_m = None;
        } else if self.dropped_m.is_some() && self.is_on_ground() {
            return None;
        }
        if jumps && matches!(self.footing, Footing::Ground | Footing::Solid) {
            (self.footing, self.rise_m_per_s) = (Footing::Air, JUMP_M_PER_S);
        }
        let from_m = eye_m - DVec3::Y * (EYE_HEIGHT_M + self.lag_m);
        let parts = (motion_m.length() / SUBSTEP_M).max(elapsed_s / SUBSTEP_S).ceil().max(1.0);
        let mut feet_m = from_m;
        for _ in 0..parts as u32 {
            feet_m = self.substep(feet_m, motion_m / parts, elapsed_s / parts, around);
        }
        let lag_m = (self.lag_m * EYE_LAG_S / (EYE_LAG_S + elapsed_s)).clamp(-STEP_M, STEP_M);
        self.lag_m = if lag_m.abs() < 0.002 { 0.0 } else { lag_m };
        let is_still = feet_m.distance(from_m) < 1e-4 && self.lag_m == 0.0;
        self.rests_among =
            (is_still && self.footing != Footing::Air).then_some(around.colliders.revision);
        Some(feet_m + DVec3::Y * (EYE_HEIGHT_M + self.lag_m))
    }

    fn substep(
        &mut self,
        feet_m: DVec3,
        mut motion_m: DVec3,
        elapsed_s: f64,
        around: Surroundings,
    ) -> DVec3 {
        if let Footing::Steep(downhill) = self.footing {
            motion_m += downhill * SLIP_M_PER_S * elapsed_s;
        }
        // The mean of the speeds before and after is exact under gravity.
        let rise_m_per_s =
            (self.rise_m_per_s - GRAVITY_M_PER_S2 * elapsed_s).max(-TERMINAL_M_PER_S);
        let flight_m = rise_m_per_s.midpoint(self.rise_m_per_s) * elapsed_s;
        if around.is_unknown(feet_m + HIPS_M, motion_m.with_y(flight_m), REACH_M) {
            return feet_m;
        }
        let (level_m, support) = Self::move_level(feet_m, motion_m, SNAP_M.max(-flight_m), around);

        let gap_m = support.height_m - feet_m.y;
        let is_held =
            if self.footing == Footing::Air { gap_m >= flight_m } else { gap_m > -SNAP_M };
        let asked_m = if is_held { gap_m } else { flight_m };
        let to_m = around.slide(level_m, DVec3::Y * asked_m, Sliding::Free);
        let risen_m = to_m.y - feet_m.y;
        if is_held && (risen_m - gap_m).abs() < 0.01 {
            let is_a_step = support.footing == Footing::Solid || self.footing == Footing::Solid;
            if is_a_step && (self.footing != Footing::Air || gap_m > 0.0) {
                self.lag_m -= gap_m;
            }
            (self.footing, self.rise_m_per_s) = (support.footing, 0.0);
            return to_m.with_y(support.height_m);
        }
        if is_held && gap_m > 0.0 {
            // There is no headroom over that step.
            return feet_m;
        }
        let is_stopped = risen_m.abs() < asked_m.abs() * 0.1;
        if is_stopped && asked_m < 0.0 {
            // The capsule is wedged, or lies on a rail that the rays miss.
            (self.footing, self.rise_m_per_s) = (Footing::Solid, 0.0);
            return level_m;
        }
        self.footing = Footing::Air;
        self.rise_m_per_s = if is_stopped { 0.0 } else { rise_m_per_s };
        to_m
    }

    /// Moves along walls, and along the contours of ground that is too steep to climb. Returns the floor there too.
    fn move_level(
        feet_m: DVec3,
        mut motion_m: DVec3,
        depth_m: f64,
        around: Surroundings,
    ) -> (DVec3, Support) {
        for _ in 0..2 {
            let to_m = around.slide(feet_m, motion_m, Sliding::Level);
            let support = around.support(to_m, depth_m);
            match support.footing {
                Footing::Steep(downhill) if support.height_m > feet_m.y + 1e-6 => {
                    // A little downhill too, since the contour may curve.
                    motion_m +=
                        downhill * (motion_m.length() * 0.05 - motion_m.dot(downhill).min(0.0));
                }
                _ => return (to_m, support),
            }
        }
        (feet_m, around.support(feet_m, depth_m))
    }
}
