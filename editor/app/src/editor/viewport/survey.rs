//! A sample of the ground in view, for the inspectors that say why something does not show.

use farfield_engine::Camera;
use farfield_world::Floor;
use glam::{DVec3, vec2};

use super::Viewport;

/// What the viewport looks at, as a value that another thread can have.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::editor) struct Sight {
    camera: Camera,
    aspect: f32,
}

impl Viewport {
    pub(in crate::editor) fn sight(&self) -> Sight {
        let aspect = if self.rect.is_positive() { self.rect.aspect_ratio() } else { 1.0 };
        Sight { camera: self.controls.camera, aspect }
    }
}

impl Sight {
    /// The points of `floor` behind a grid of `side` by `side` places on the screen. Those on the sky are left out.
    pub(in crate::editor) fn floor_points_m(&self, floor: &Floor, side: u8) -> Vec<DVec3> {
        let across = |step: u8| (f32::from(step) + 0.5) / f32::from(side) * 2.0 - 1.0;
        let grid = (0..side).flat_map(|y| (0..side).map(move |x| vec2(across(x), across(y))));
        let rays = grid.map(|screen| self.camera.ray(screen, self.aspect));
        rays.filter_map(|ray| Some(ray.at(floor.along(&ray)?))).collect()
    }

    /// The space that those points are in, for a floor that does not have it yet.
    pub(in crate::editor) fn carry(&self, floor: &mut Floor) {
        floor.move_to(floor.space().rotated(self.camera.attitude, self.camera.eye_m));
    }
}
