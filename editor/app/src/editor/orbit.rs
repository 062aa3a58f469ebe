//! The camera of the inspectors, which turns about one model.

use farfield_bake::rotation_of;
use farfield_engine::{Camera, Input};
use farfield_preview::Staging;
use glam::{Vec3, vec2};

/// Behind the model, in sRGB: light enough for dark models, and dark enough for the lines.
pub(super) const BACKGROUND: [f32; 3] = [0.235, 0.25, 0.275];

const FOV_DEG: f32 = 30.0;

/// Lengths are in radii of the model, so that it frames any.
pub(super) struct Orbit {
    heading_deg: f32,
    pitch_deg: f32,
    /// Half the height of the view, where it looks.
    reach: f32,
    /// Where it looks, from the middle of the model.
    target: Vec3,
}

impl Default for Orbit {
    fn default() -> Self {
        Self { heading_deg: -35.0, pitch_deg: -18.0, reach: 0.95, target: Vec3::ZERO }
    }
}

impl Orbit {
    /// From higher up, as suits what may lie flat.
    pub(super) fn from_above() -> Self {
        Self { heading_deg: -25.0, pitch_deg: -34.0, ..Self::default() }
    }

    fn aimed(&self) -> Camera {
        Camera {
            heading_deg: self.heading_deg,
            pitch_deg: self.pitch_deg,
            fov_deg: FOV_DEG,
            ..Camera::default()
        }
    }

    /// The input's drags are shares of an area that is `rows` tiles high.
    pub(super) fn steer(&mut self, input: &Input, rows: f32) {
        self.heading_deg += input.rotation.x * 220.0;
        self.pitch_deg = (self.pitch_deg - input.rotation.y * 220.0).clamp(-89.0, 89.0);
        self.reach = (self.reach * 0.85_f32.powf(input.zoom)).clamp(0.005, 20.0);
        let forward = self.aimed().forward();
        let right = forward.cross(Vec3::Y).normalize();
        let pan = input.pan * vec2(-2.0, 2.0) * rows * self.reach;
        self.target += right * pan.x + right.cross(forward) * pan.y;
    }

    /// For a model with these corners, which stands as the object's `rotation_deg` turns it.
    pub(super) fn staging(
        &self,
        [min, max]: [[f64; 3]; 2],
        rotation_deg: [f32; 3],
        aspect: f32,
    ) -> Staging {
        let (half, turn) = (
            (glam::DVec3::from(max) - glam::DVec3::from(min)).as_vec3() / 2.0,
            rotation_of(rotation_deg),
        );
        let distance = self.reach / aspect.min(1.0) / (FOV_DEG / 2.0).to_radians().tan();
        let eye = turn * half + (self.target - self.aimed().forward() * distance) * half.length();
        let camera = Camera { eye_m: eye.as_dvec3(), ..self.aimed() };
        Staging { camera, near: distance * half.length() * 0.1, rotation: turn, morph: 1.0 }
    }
}
