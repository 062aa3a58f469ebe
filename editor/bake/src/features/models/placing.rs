//! From an object's position and angles to an instance in the world.

use farfield_formats::document::{GroupTree, Object};
use farfield_formats::features::models::{Instance, ObjectId};
use farfield_world::space::Space;
use glam::{DVec3, EulerRot, Quat, Vec3, Vec3Swizzles};
use smallvec::SmallVec;

use crate::Library;

/// An object that is in the manifest.
#[derive(Clone, Debug, PartialEq)]
pub struct PlacedObject {
    /// Where its model is, in the world's own axes.
    pub instance: Instance,
    /// The corners of its model, stretched as it is.
    pub bounds: [[f64; 3]; 2],
    /// What shows it: an instance for each placement of each of its model's meshes. There is at least one.
    pub ids: SmallVec<[ObjectId; 1]>,
}

impl Library {
    /// The corners of an object's model, stretched as it is. `None` until the model is baked.
    pub fn bounds_of(&self, object: &Object) -> Option<[[f64; 3]; 2]> {
        Some(stretched(self.shown_model(&object.model)?.bounds, object.stretch))
    }

    /// The place of the floor's space whose ground an object's height counts from. `None` until the model is baked.
    pub fn foot_m(&self, object: &Object, space: &Space, groups: &GroupTree) -> Option<DVec3> {
        Some(foot_m(object, self.bounds_of(object)?, space, groups))
    }
}

/// The corners of a model, with each axis multiplied by its factor.
pub fn stretched(bounds: [[f64; 3]; 2], stretch: [f32; 3]) -> [[f64; 3]; 2] {
    bounds.map(|corner| (DVec3::from(corner) * Vec3::from(stretch).as_dvec3()).into())
}

/// The rotation that an object's `rotation_deg` stands for.
pub fn rotation_of(rotation_deg: [f32; 3]) -> Quat {
    match rotation_deg.map(f32::to_radians) {
        // Most objects stand upright, and a scene may have a hundred thousand.
        [0.0, y, 0.0] => Quat::from_rotation_y(y),
        [x, y, z] => Quat::from_euler(EulerRot::YXZ, y, x, z),
    }
}

/// Undoes [`rotation_of`], to a hundredth of a degree.
pub fn angles_of(rotation: Quat) -> [f32; 3] {
    let (y, x, z) = rotation.as_dquat().normalize().to_euler(EulerRot::YXZ);
    // Adding zero turns -0 into 0.
    [x, y, z].map(|angle| ((angle.to_degrees() * 100.0).round() / 100.0 + 0.0) as f32)
}

/// The place under the middle of an object's model, since its origin may be anywhere. In a rigid group it is the pivot of that.
pub(crate) fn foot_m(
    object: &Object,
    bounds: [[f64; 3]; 2],
    space: &Space,
    groups: &GroupTree,
) -> DVec3 {
    if let Some(anchor) = groups.anchor(object.group.as_deref()) {
        return space.adopt_place(&space.moved_to(anchor.site_deg), anchor.position_m.into());
    }
    let middle = rotation_of(object.rotation_deg).as_dquat()
        * DVec3::from(bounds[0]).midpoint(bounds[1].into())
        * f64::from(object.scale);
    space.adopt_place(&space.moved_to(object.site_deg), DVec3::from(object.position_m) + middle)
}

/// Places an object. `floor_m` gives the height at its [`foot_m`].
pub(crate) fn instance(object: &Object, space: &Space, floor_m: impl FnOnce() -> f64) -> Instance {
    let (mut rotation, site) = (rotation_of(object.rotation_deg), space.moved_to(object.site_deg));
    let mut position_m = DVec3::from(object.position_m);
    if object.on_ground {
        position_m.y += floor_m();
    }
    if site.is_round() {
        rotation = site.attitude_at(position_m.xz()).as_quat() * rotation;
        position_m = site.to_planet(site.bend(position_m));
    }
    Instance { position_m: position_m.into(), rotation: rotation.to_array(), scale: object.scale }
}
