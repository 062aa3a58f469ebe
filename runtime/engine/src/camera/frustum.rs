use farfield_world::space::Bounds;
use glam::DVec3;

use super::Camera;

/// What a camera sees, out to the view distance.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Frustum {
    pub(crate) camera: Camera,
    pub(crate) aspect: f32,
    /// Pixels for each metre, one metre ahead.
    pub(crate) focal_px: f64,
    /// Measured on the level.
    pub(crate) reach_m: f64,
    /// The level of a sea that mirrors things into view.
    pub(crate) mirror_m: Option<f32>,
    /// The inward normals of the four sides, which pass through the eye.
    sides: [DVec3; 4],
}

impl Frustum {
    pub(crate) fn new(camera: &Camera, [width, height]: [u32; 2], reach_m: f32) -> Self {
        let aspect = width.max(1) as f32 / height.max(1) as f32;
        let ([right, up, forward], spread) = (camera.axes(), camera.spread(aspect));
        let (across, down) = (forward * spread.x, forward * spread.y);
        Self {
            camera: *camera,
            aspect,
            focal_px: f64::from(height.max(1) as f32 / 2.0 / spread.y),
            reach_m: reach_m.into(),
            mirror_m: None,
            sides: [across + right, across - right, down + up, down - up]
                .map(|side| side.as_dvec3()),
        }
    }

    /// From the eye to the box, seen from above.
    pub(crate) fn level_distance_m(&self, bounds: &Bounds) -> f64 {
        bounds.distance_to(self.camera.eye_m.with_y(bounds.min.y))
    }

    /// Whether the box's reflection is in view.
    pub(crate) fn sees_reflected(&self, Bounds { min, max }: &Bounds) -> bool {
        self.mirror_m.map(f64::from).is_some_and(|level_m| {
            let [low_m, high_m] = [max.y, min.y.max(level_m)].map(|y| 2.0 * level_m - y);
            max.y > level_m
                && self.sees(&Bounds { min: min.with_y(low_m), max: max.with_y(high_m) })
        })
    }

    /// May be true of a box just outside a corner; never false of one inside.
    pub(crate) fn sees(&self, bounds: &Bounds) -> bool {
        let (centre, half) = (bounds.centre() - self.camera.eye_m, (bounds.max - bounds.min) / 2.0);
        self.sides.iter().all(|side| side.dot(centre) + side.abs().dot(half) >= 0.0)
            && self.level_distance_m(bounds) < self.reach_m
    }
}
