//! Finds which things of a scatter cell are near enough to show a mesh.

use farfield_world::features::plants::ScatterInstance;
use farfield_world::space::Bounds;
use farfield_world::tile::LIGHT_SIDE;
use glam::{DMat3, DVec3, Quat, Vec2, Vec3, Vec4};

use super::cell::{CLUSTER, ScatterCell};
use super::prototype::{Prototype, largest_m};
use crate::camera::Frustum;
use crate::features::shadows::shadow_per_m;
use crate::gpu::InstanceData;

/// The share of its reach over which a mesh gives way. `impostor.vert` has it too.
const FADE_SHARE: f32 = 0.2;

/// One scatter cell, as this picture has it.
pub(super) struct VisibleCell<'a> {
    pub(super) frustum: &'a Frustum,
    pub(super) origin_m: DVec3,
    pub(super) axes: DMat3,
    pub(super) placing: Vec4,
    pub(super) light: &'a [[u8; 4]],
    pub(super) to_sun: Vec3,
}

impl VisibleCell<'_> {
    fn around(&self, place_m: Vec3, radius_m: f32) -> Bounds {
        let middle = self.origin_m + self.axes * place_m.as_dvec3();
        Bounds { min: middle, max: middle }.widened(radius_m.into())
    }

    /// Adds the things that show a mesh, or shade the view with one. Returns about how many of any kind are in view.
    pub(super) fn gather(
        &self,
        cell: &ScatterCell,
        prototype: &Prototype,
        origin: Vec3,
        reaches_m: [f32; 3],
        near: &mut [Vec<InstanceData>; 2],
    ) -> u32 {
        let (frustum, size_m, rotation) =
            (self.frustum, largest_m(&prototype.layer), Quat::from_mat3(&self.axes.as_mat3()));
        let (eye_m, shadow_m) = (
            (self.axes.transpose() * (frustum.camera.eye_m - self.origin_m)).as_vec3(),
            shadow_per_m(self.to_sun) * f64::from(size_m),
        );
        let mut in_view = 0;
        for (cluster, instances) in cell.clusters.iter().zip(cell.instances.chunks(CLUSTER)) {
            let distance_m = cluster.truncate().distance(eye_m);
            if distance_m < reaches_m[2] * 0.77
                && frustum.sees(&self.around(cluster.truncate(), 0.0))
            {
                in_view += instances.len() as u32;
            }
            for &ScatterInstance { root_m, size, shares, tint, rotation: own, .. } in
                instances.iter().take_while(|_| distance_m - cluster.w < reaches_m[1])
            {
                let [full, any] = [0, 1].map(|level| {
                    ((1.0 - eye_m.distance(root_m.into()) / reaches_m[level]) / FADE_SHARE)
                        .clamp(0.0, 1.0)
                });
                let bounds = self.around(root_m.into(), size_m);
                if any == 0.0
                    || !(frustum.sees(&bounds.swept(shadow_m)) || frustum.sees_reflected(&bounds))
                {
                    continue;
                }
                let texel = (self.placing.truncate().truncate()
                    + Vec2::from(shares) * self.placing.z)
                    * (LIGHT_SIDE - 1) as f32
                    + 0.5;
                let [horizon, open_sky, ..] = self.light
                    [texel.y as usize * LIGHT_SIDE + texel.x as usize]
                    .map(|byte| f32::from(byte) / 255.0);
                let (rotation, size) = (rotation * Quat::from_array(own), size * self.placing.w);
                let offset =
                    (bounds.centre() - frustum.camera.eye_m).as_vec3() + rotation * origin * size;
                let sunlit = ((self.to_sun.y - horizon) / 0.06 + 0.5).clamp(0.0, 1.0);
                for (list, fade) in
                    near.iter_mut().zip([full, if full > 0.0 { full - 1.0 } else { any }])
                {
                    list.extend((fade != 0.0).then(|| {
                        [
                            offset.extend(size).into(),
                            rotation.into(),
                            [fade, sunlit, open_sky, tint],
                        ]
                    }));
                }
            }
        }
        in_view
    }
}
