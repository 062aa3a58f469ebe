//! Places a camera by a point that it sees, on a flat world or a planet.

use crate::editor::numbers::signed_deg;
use farfield_engine::Camera;
use farfield_world::sky::angles_of;
use farfield_world::space::Space;
use glam::{DMat3, DQuat, DVec3, Vec3Swizzles};

/// How a camera stands to a target point.
#[derive(Clone, Copy)]
pub(super) struct Pose {
    pub(super) heading_deg: f32,
    pub(super) pitch_deg: f32,
    /// The unit vector to the target, along the camera's right, up and forward.
    pub(super) to_target: DVec3,
    pub(super) distance_m: f64,
}

/// Takes right, up and forward to the level axes at the eye.
fn level_from_view(heading_deg: f32, pitch_deg: f32) -> DMat3 {
    let [right, up, forward] = Camera { heading_deg, pitch_deg, ..Camera::default() }.axes();
    DMat3::from_cols(right.as_dvec3(), up.as_dvec3(), forward.as_dvec3())
}

impl Pose {
    pub(super) fn of(
        &Camera { eye_m, heading_deg, pitch_deg, .. }: &Camera,
        target_m: DVec3,
    ) -> Self {
        let in_view_m = level_from_view(heading_deg, pitch_deg).transpose() * (target_m - eye_m);
        let to_target = in_view_m.normalize_or(DVec3::Z);
        Self { heading_deg, pitch_deg, to_target, distance_m: in_view_m.length() }
    }

    /// The heading turns the short way round, and the distance changes by equal factors, which looks like an even speed.
    pub(super) fn lerp(self, to: Self, share: f32) -> Self {
        let turn_deg = signed_deg(to.heading_deg - self.heading_deg);
        let growth = (to.distance_m + 1.0) / (self.distance_m + 1.0);
        Self {
            heading_deg: self.heading_deg + turn_deg * share,
            pitch_deg: self.pitch_deg + (to.pitch_deg - self.pitch_deg) * share,
            to_target: self.to_target.lerp(to.to_target, share.into()).normalize_or(DVec3::Z),
            distance_m: (self.distance_m + 1.0) * growth.powf(share.into()) - 1.0,
        }
    }

    /// The camera that has this pose. `target_m` is a point of `space`, which is that of the camera `from`.
    ///
    /// `None` if no camera that is level over a planet sees the target so: from far away, the planet fills too little
    /// of the view.
    pub(super) fn camera(self, from: &Camera, space: &Space, target_m: DVec3) -> Option<Camera> {
        let Self { heading_deg, pitch_deg, to_target, distance_m } = self;
        let offset_m = level_from_view(heading_deg, pitch_deg) * to_target * distance_m;
        let aimed = Camera {
            heading_deg: heading_deg.rem_euclid(360.0),
            pitch_deg,
            roll_deg: 0.0,
            ..*from
        };
        if !space.is_round() {
            return Some(Camera { eye_m: target_m - offset_m, ..aimed });
        }
        // The eye is straight over the centre, as high as puts the end of the offset at the target's radius. The planet
        // is then turned to bring the target there.
        let from_centre_m = target_m - space.centre_m();
        let height_squared_m2 = from_centre_m.length_squared() - offset_m.xz().length_squared();
        let seen_m = offset_m.with_y((height_squared_m2 > 0.0).then(|| height_squared_m2.sqrt())?);
        let rotation = rotation_between(seen_m.normalize(), from_centre_m.normalize());
        let eye_m = space.centre_m() + rotation * DVec3::Y * (seen_m.y - offset_m.y);
        let attitude = (from.attitude * rotation).normalize();
        Some(Camera { eye_m: space.unbend(eye_m), attitude, ..aimed })
    }
}

/// The shortest rotation from one unit vector to another. glam's rounds small ones to none, and on a planet those are metres.
fn rotation_between(from: DVec3, to: DVec3) -> DQuat {
    DQuat::from_vec4(from.cross(to).extend(1.0 + from.dot(to))).normalize()
}

/// The heading at which a camera faces north. A planet rolls under the eye, so there it is seldom zero.
pub(super) fn north_deg(camera: &Camera, space: &Space) -> f32 {
    if space.is_round() {
        angles_of((camera.attitude.inverse() * DVec3::Y).as_vec3())[0]
    } else {
        0.0
    }
}
