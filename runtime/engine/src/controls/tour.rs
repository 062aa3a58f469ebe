//! A flight through the saved views, which rests at each.

use farfield_formats::world::{CameraMode, View};

use super::Controls;
use crate::camera::Camera;

/// How long it stays at a view.
const REST_S: f32 = 2.0;

/// The places along a leg at which the ground is looked at.
const PROBES: u8 = 24;

/// Leads a camera from view to view, and from the last back to the first.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tour {
    leg: Option<Leg>,
    /// The index of the view that it is bound for, or rests at.
    bound_for: usize,
}

#[derive(Clone, Copy, Debug)]
struct Leg {
    ends: [Camera; 2],
    /// How far over the straight way its middle is.
    arch_m: f64,
    duration_s: f32,
    elapsed_s: f32,
}

impl Tour {
    /// Moves the camera on. Returns the view that it has just set out for, if it has.
    pub fn advance<'a>(
        &mut self,
        controls: &mut Controls,
        views: &'a [View],
        elapsed_s: f32,
    ) -> Option<&'a View> {
        if self.leg.take_if(|leg| leg.elapsed_s > leg.duration_s + REST_S).is_some() {
            self.bound_for += 1;
        }
        self.bound_for %= views.len().max(1);
        let (view, sets_out) = (views.get(self.bound_for)?, self.leg.is_none());
        let leg = self.leg.get_or_insert_with(|| Leg::to(view, controls));
        leg.elapsed_s += elapsed_s;
        let share = (leg.elapsed_s / leg.duration_s).min(1.0);
        controls.mode = if share < 1.0 { CameraMode::Fly } else { view.mode };
        controls.jump_to(leg.camera_at(eased(share)));
        sets_out.then_some(view)
    }

    /// The index of the view that it is bound for, or rests at.
    pub fn bound_for(&self) -> usize {
        self.bound_for
    }
}

impl Leg {
    fn to(view: &View, controls: &mut Controls) -> Self {
        let (from, space) = (controls.camera, controls.space());
        controls.go_to(view);
        let to = controls.camera;
        let length_m = space.adopt(&controls.space(), to.eye_m).distance(from.eye_m);
        let duration_s = ((length_m as f32 / 10.0 + 1.0).log2() * 0.9).clamp(0.5, 12.0);
        let mut leg = Self { ends: [from, to], arch_m: 0.0, duration_s, elapsed_s: 0.0 };

        // High enough to clear the hills on the way, and on a long leg to see where it goes.
        let mut arch_m = (length_m * 0.15 - from.eye_m.y.max(to.eye_m.y).abs()).max(0.0);
        controls.mode = CameraMode::Fly;
        for share in (1..PROBES).map(|probe| eased(f32::from(probe) / f32::from(PROBES))) {
            let straight = leg.camera_at(share);
            controls.jump_to(straight);
            let ground_m = controls.floor().height_m(straight.eye_m);
            arch_m = arch_m.max((ground_m - straight.eye_m.y) / rise(share) + length_m * 0.03);
        }
        leg.arch_m = arch_m.min(length_m);
        leg
    }

    fn camera_at(&self, share: f32) -> Camera {
        let [from, to] = self.ends;
        if share >= 1.0 {
            return to;
        }
        let between = |from: f32, to: f32| from + (to - from) * share;
        let turns = (to.heading_deg - from.heading_deg) / 360.0;
        let mut eye_m = from.eye_m.lerp(to.eye_m, share.into());
        eye_m.y += self.arch_m * rise(share);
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
