//! Where the eye is, and what it sees.

mod frustum;
mod view;

pub(crate) use frustum::Murk;
pub use frustum::{Extent, Frustum};
pub use view::{ShadowView, View, ViewKind};
pub(crate) use view::{WRAP_M, wrapped};

use farfield_world::sky::direction;
use farfield_world::space::Ray;
use glam::{DQuat, DVec3, Mat4, Vec2, Vec3, vec4};

/// A pinhole camera.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Camera {
    /// Where it is.
    pub eye_m: DVec3,
    /// The compass bearing that it faces.
    pub heading_deg: f32,
    /// How far it looks up.
    pub pitch_deg: f32,
    /// How far it banks to the right.
    pub roll_deg: f32,
    /// The vertical field of view.
    pub fov_deg: f32,
    /// On a planet: takes the camera's level axes to the planet's. The planet rolls along under the eye,
    /// so that Y is up, the eye's Y is its altitude, and there is no pole to stumble over.
    pub attitude: DQuat,
}

impl Camera {
    /// The near plane of a camera that watches another from outside.
    pub(crate) const EXTERNAL_NEAR_M: f32 = 10.0;

    /// The direction that it looks in.
    pub fn forward(&self) -> Vec3 {
        direction(self.heading_deg, self.pitch_deg)
    }

    /// This camera for a window of that width over height. A view is composed for a wide one, so in an upright window it
    /// sees as far to each side as it does at 16 : 9, and more above and below.
    #[must_use]
    pub fn fitted_to(self, aspect: f32) -> Self {
        // Beyond this the top and the bottom stretch too much.
        const WIDEST_DEG: f32 = 125.0;
        if aspect >= 1.0 {
            return self;
        }
        // The first factor eases it in from a square window, and meets the second at 3 : 4.
        let growth = (aspect * aspect).recip().min(16.0 / 9.0) / aspect;
        let fov_deg = 2.0 * (self.spread(1.0).y * growth).atan2(1.0).to_degrees();
        Self { fov_deg: fov_deg.min(WIDEST_DEG), ..self }
    }

    /// The camera under a level mirror that sees the reflection, upside down.
    pub(crate) fn reflected(&self, level_m: f32) -> Self {
        let eye_m = self.eye_m.with_y(2.0 * f64::from(level_m) - self.eye_m.y);
        Self { eye_m, pitch_deg: -self.pitch_deg, roll_deg: -self.roll_deg, ..*self }
    }

    /// Right, up and forward.
    pub fn axes(&self) -> [Vec3; 3] {
        let (forward, level_right) = (self.forward(), direction(self.heading_deg + 90.0, 0.0));
        let (sin, cos) = self.roll_deg.to_radians().sin_cos();
        let right = level_right * cos - level_right.cross(forward) * sin;
        [right, right.cross(forward), forward]
    }

    /// Half the view's width and height, one metre ahead. `aspect` is width over height.
    pub(crate) fn spread(&self, aspect: f32) -> Vec2 {
        let (sin, cos) = (self.fov_deg / 2.0).to_radians().sin_cos();
        Vec2::new(aspect, 1.0) * (sin / cos)
    }

    /// The width of a pixel one metre ahead, in a picture of that height.
    pub fn pixel_m(&self, height_px: u32) -> f32 {
        2.0 * self.spread(1.0).y / height_px as f32
    }

    /// Takes (x, y, 1) on the screen, each from -1 to 1, to a direction.
    pub(crate) fn direction_from_screen(&self, aspect: f32) -> Mat4 {
        let ([right, up, forward], spread) = (self.axes(), self.spread(aspect));
        let [x, y, z] = [right * spread.x, up * spread.y, forward].map(|axis| axis.extend(0.0));
        Mat4::from_cols(x, y, z, glam::Vec4::W)
    }

    /// Projects positions that are relative to the eye: those stay precise in f32.
    pub fn clip_from_offset(&self, aspect: f32, near_m: f32) -> Mat4 {
        let ([right, up, forward], spread) = (self.axes(), self.spread(aspect));
        // No far plane: it would buy no precision. The depth stops just short of the sky's.
        let depth = (forward * 0.999_999).extend(-2.0 * near_m);
        let [x, y] = [right / spread.x, up / spread.y].map(|row| vec4(row.x, row.y, row.z, 0.0));
        // SwiftShader leaves a triangle untextured if one corner's W is just zero, as it is for a level camera at round numbers.
        const W_BIAS_M: f32 = 1e-5;
        Mat4::from_cols(x, y, depth, forward.extend(W_BIAS_M)).transpose()
    }

    /// Where a position is on the screen, as [`Self::ray`] counts. `None` if it is behind the eye.
    pub fn on_screen(&self, position_m: DVec3, aspect: f32) -> Option<Vec2> {
        let clip =
            self.clip_from_offset(aspect, 0.0) * (position_m - self.eye_m).as_vec3().extend(1.0);
        (clip.w > 0.01).then(|| Vec2::new(clip.x, clip.y) / clip.w)
    }

    /// What the picture's height spans, as far away as that position.
    pub fn view_height_m(&self, position_m: DVec3) -> f32 {
        position_m.distance(self.eye_m) as f32 * 2.0 * (self.fov_deg / 2.0).to_radians().tan()
    }

    /// The ray through a point of the screen, from (-1, -1) at the bottom left to (1, 1).
    pub fn ray(&self, screen: Vec2, aspect: f32) -> Ray {
        let direction = self.direction_from_screen(aspect).transform_vector3(screen.extend(1.0));
        Ray { origin: self.eye_m, direction: direction.as_dvec3().normalize() }
    }
}
