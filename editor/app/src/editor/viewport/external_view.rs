//! The external view's camera, which follows the main one from above.

use egui::{Align2, Color32, Painter, Rect, vec2};
use farfield_engine::{Camera, Input, TileState};
use farfield_preview::Overlay;

use super::overlay_label;

pub(super) struct ExternalView {
    pub(super) fills_viewport: bool,
    heading_deg: f32,
    pitch_deg: f32,
    distance_m: f32,
}

impl Default for ExternalView {
    fn default() -> Self {
        Self { fills_viewport: false, heading_deg: 0.0, pitch_deg: -60.0, distance_m: 14_000.0 }
    }
}

impl ExternalView {
    pub(super) fn steer(&mut self, input: &Input) {
        self.heading_deg += input.rotation.x * 140.0;
        self.pitch_deg = (self.pitch_deg - input.rotation.y * 140.0).clamp(-89.0, -5.0);
        self.distance_m = (self.distance_m * 0.85_f32.powf(input.zoom)).clamp(100.0, 200_000.0);
    }

    pub(super) fn camera(&self, main: &Camera) -> Camera {
        let aimed = Camera {
            heading_deg: self.heading_deg,
            pitch_deg: self.pitch_deg,
            roll_deg: 0.0,
            fov_deg: 55.0,
            ..*main
        };
        // From orbit, it backs off with the camera.
        let distance_m = f64::from(self.distance_m) * (main.eye_m.y / 10_000.0).max(1.0);
        Camera { eye_m: main.eye_m - aimed.forward().as_dvec3() * distance_m, ..aimed }
    }
}

/// Names the colours of the tiles' states and of the rays to the sun, down the side of the view.
pub(super) fn legend(painter: &Painter, view: Rect) {
    use TileState::*;
    let states = [Wanted, Loading, Preparing, Paused, Ready, Cached]
        .map(|state| (format!("{state:?}"), Overlay::colour_of(state)));
    let rays =
        [("Free ray".into(), Overlay::FREE_RAY), ("Blocked ray".into(), Overlay::BLOCKED_RAY)];
    let mut at = view.right_top() + vec2(-10.0, 8.0);
    for (name, [r, g, b]) in states.into_iter().chain(rays) {
        at.y = overlay_label(painter, at, Align2::RIGHT_TOP, &name, Color32::from_rgb(r, g, b))
            .bottom()
            + 5.0;
    }
}
