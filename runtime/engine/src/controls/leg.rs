//! One flight of a tour, from a camera to a saved view.

use farfield_formats::hook;
use farfield_formats::world::{CameraMode, View};
use farfield_world::features::collision::Targets;
use farfield_world::space::Ray;

use super::Controls;
use crate::camera::Camera;

/// The ground is looked at about this often along a leg, within these counts.
const PROBE_SPACING_M: f64 = 20.0;
const PROBES: [f64; 2] = [24.0, 200.0];

/// A leg is tested against bodies as so many straight pieces.
const PIECES: u8 = 24;

/// What is added to the arch, in turn, until no body is in the way.
const DETOURS_M: [f64; 6] = [0.0, 3.0, 8.0, 20.0, 50.0, 120.0];

/// A leg that is shorter goes straight if it can, since it may be indoors.
const SHORT_M: f64 = 60.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct Leg {
    ends: [Camera; 2],
    /// The mode at its end.
    mode: CameraMode,
    /// How far over the straight way its middle is. `None` if walls bar every way, and the camera cuts to the end.
    arch_m: Option<f64>,
    length_m: f64,
}

impl Leg {
    /// From where the camera is. Planning moves the camera about, so [`Self::place`] must follow.
    pub(super) fn to(view: &View, controls: &mut Controls) -> Self {
        let (from, space) = (controls.camera, controls.space());
        controls.go_to(view);
        // The tour has the sky blend, where going to a view would switch it.
        controls.sky = None;
        let to = controls.camera;
        let length_m = space.adopt(&controls.space(), to.eye_m).distance(from.eye_m);
        let mut leg = Self { ends: [from, to], mode: view.mode, arch_m: None, length_m };

        controls.mode = CameraMode::Fly;
        let (mut hills_m, probes) =
            (0.0_f64, (length_m / PROBE_SPACING_M).clamp(PROBES[0], PROBES[1]));
        for probe in 1..probes as u8 {
            let share = f32::from(probe) / probes as f32;
            let straight = leg.camera_at(share, 0.0);
            controls.jump_to(straight);
            hills_m = hills_m.max((controls.camera.eye_m.y - straight.eye_m.y) / rise(share));
        }
        // High enough to clear the hills on the way, and on a long leg to see where it goes.
        let outlook_m = length_m * 0.15 - from.eye_m.y.max(to.eye_m.y).abs();
        let least_m = if length_m < SHORT_M && hills_m == 0.0 {
            0.0
        } else {
            outlook_m.max(hills_m + length_m * 0.03)
        };
        leg.arch_m = DETOURS_M
            .into_iter()
            .map(|detour_m| least_m + detour_m)
            .find(|&arch_m| hook!(Collision, leg.meets_a_body(arch_m, controls)) != Some(true));
        leg
    }

    fn meets_a_body(&self, arch_m: f64, controls: &mut Controls) -> bool {
        controls.jump_to(self.ends[0]);
        (1..=PIECES).any(|piece| {
            let (last_m, last_space) = (controls.camera.eye_m, controls.space());
            controls.jump_to(self.camera_at(eased(f32::from(piece) / f32::from(PIECES)), arch_m));
            let space = controls.space();
            let origin = space.adopt(&last_space, last_m);
            let way_m = controls.camera.eye_m - origin;
            let ray = Ray { origin, direction: way_m.normalize_or_zero() };
            let colliders = &controls.colliders;
            colliders.cast(&space, ray, way_m.length(), Targets::Solids).is_some()
                || colliders
                    .pending_along(&space, ray, way_m.length(), 0.0)
                    .is_some_and(|entry_m| entry_m > 0.0)
        })
    }

    /// How long it takes, if its stop asks for `wanted_s`.
    pub(super) fn duration_s(&self, wanted_s: Option<f32>) -> f32 {
        let [from, to] = self.ends;
        if self.arch_m.is_none() || self.length_m < 0.01 && from.forward() == to.forward() {
            return 0.0;
        }
        wanted_s
            .unwrap_or_else(|| ((self.length_m as f32 / 10.0 + 1.0).log2() * 0.9).clamp(1.5, 12.0))
    }

    /// Puts the camera at that share of the leg's time.
    pub(super) fn place(&self, share: f32, controls: &mut Controls) {
        let share = if self.arch_m.is_some() { share } else { share.round() };
        controls.mode = if share < 1.0 { CameraMode::Fly } else { self.mode };
        controls.jump_to(self.camera_at(eased(share), self.arch_m.unwrap_or(0.0)));
    }

    fn camera_at(&self, share: f32, arch_m: f64) -> Camera {
        let [from, to] = self.ends;
        if share >= 1.0 {
            return to;
        }
        let between = |from: f32, to: f32| from + (to - from) * share;
        let turns = (to.heading_deg - from.heading_deg) / 360.0;
        let mut eye_m = from.eye_m.lerp(to.eye_m, share.into());
        eye_m.y += arch_m * rise(share);
        Camera {
            eye_m,
            heading_deg: from.heading_deg + (turns - turns.round()) * 360.0 * share,
            pitch_deg: between(from.pitch_deg, to.pitch_deg),
            roll_deg: between(from.roll_deg, 0.0),
            fov_deg: between(from.fov_deg, to.fov_deg),
            attitude: from.attitude.lerp(to.attitude, share.into()),
        }
    }
}

/// From 0 at the ends to 1 in the middle. It is steep at the ends, where a view may be on the ground.
fn rise(share: f32) -> f64 {
    let arch = f64::from(4.0 * share * (1.0 - share));
    (arch * arch.sqrt()).sqrt()
}

fn eased(share: f32) -> f32 {
    share * share * (3.0 - 2.0 * share)
}
