//! Where a placed entity is.

use farfield_engine::Controls;
use farfield_formats::world::Site;
use farfield_world::space::Space;
use glam::DVec3;

/// A kind that cannot turn or scale ignores those fields when it is given one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::editor) struct Transform {
    /// On a planet, what X and Z count from.
    pub(in crate::editor) site_deg: Site,
    pub(in crate::editor) position_m: [f64; 3],
    /// Whether Y counts from the ground or the sea.
    pub(in crate::editor) on_ground: bool,
    /// About X, Y and Z, applied in the order Z, X, Y.
    pub(in crate::editor) rotation_deg: [f32; 3],
    pub(in crate::editor) scale: f32,
}

impl Transform {
    /// Its position in the flat coordinates of a space, with Y as it is stored.
    pub(in crate::editor) fn place_m(&self, space: &Space) -> DVec3 {
        space.adopt_place(&space.moved_to(self.site_deg), self.position_m.into())
    }

    /// Its position as a point of the camera's space.
    pub(in crate::editor) fn point_m(&self, controls: &Controls) -> DVec3 {
        let place_m = self.place_m(&controls.space());
        let ground_m = if self.on_ground { controls.floor().height_m(place_m) } else { 0.0 };
        controls.space().bend(place_m + DVec3::Y * ground_m)
    }
}
