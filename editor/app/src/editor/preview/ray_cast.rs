//! Which object a ray meets, by its triangles.

use std::collections::BTreeMap;

use farfield_bake::{BakedModel, Owner, Similarity};
use farfield_formats::document::Scene;
use farfield_formats::features::models::Instance;
use farfield_formats::features::models::mesh::Level;
use farfield_world::space::{Ray, Space};
use glam::{DAffine3, DVec3, Quat, Vec3};

use super::Preview;

/// An object that is smaller than this share of its distance is picked anywhere in its box.
const SMALL: f64 = 0.04;

#[derive(Clone, Copy)]
pub(in crate::editor) struct ModelHit {
    pub(in crate::editor) object: usize,
    pub(in crate::editor) distance_m: f64,
    /// Of the side that faces the ray. `None` where the ray has only passed through the box of a small object.
    pub(in crate::editor) normal: Option<DVec3>,
}

impl Preview {
    /// The first of `objects` that a ray of `space` meets within `reach_m`.
    pub(in crate::editor) fn cast(
        &self,
        scene: &Scene,
        space: &Space,
        ray: &Ray,
        reach_m: f64,
        objects: impl Iterator<Item = usize>,
    ) -> Option<ModelHit> {
        let entered = objects.filter_map(|object| {
            let (instance, bounds) = self.instance_in(object, space)?;
            Some((ray.enters(&bounds)?, object, instance, bounds.min.distance(bounds.max)))
        });
        let mut entered: Vec<_> = entered.collect();
        entered.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut nearest_m, mut nearest) = (reach_m, None);
        let (mut levels, mut small) = (BTreeMap::new(), None);
        for (entry_m, object, instance, size_m) in entered {
            if entry_m >= nearest_m {
                break;
            }
            let Some(own) = self.object(scene, object) else { continue };
            let Some(model) = self.library.shown_model(&own.model) else { continue };
            let level = levels.entry(&own.model).or_insert_with(|| RoughModel::of(model));
            match level.meeting(ray, &RoughModel::standing(&instance, own.stretch)) {
                Some((distance_m, normal)) if distance_m < nearest_m => {
                    (nearest_m, nearest) =
                        (distance_m, Some(ModelHit { object, distance_m, normal: Some(normal) }));
                }
                _ if small.is_none() && size_m < entry_m * SMALL => {
                    small = Some(ModelHit { object, distance_m: entry_m, normal: None });
                }
                _ => {}
            }
        }
        nearest.or(small)
    }

    /// As [`Self::cast`], among the copies whose owners have an index by `index_of`. Returns that index too.
    pub(in crate::editor) fn cast_at_copies(
        &self,
        scene: &Scene,
        space: &Space,
        ray: &Ray,
        reach_m: f64,
        index_of: fn(Owner) -> Option<usize>,
    ) -> Option<(usize, ModelHit)> {
        let owner_of = |object| index_of(self.owner(object)?);
        let hit = self.cast(
            scene,
            space,
            ray,
            reach_m,
            self.copied_objects().filter(|&object| owner_of(object).is_some()),
        )?;
        Some((owner_of(hit.object)?, hit))
    }
}

/// A rough level of each mesh of a model, with the places where it shows.
pub(in crate::editor) struct RoughModel<'a>(Vec<(Level, &'a [Similarity])>);

impl<'a> RoughModel<'a> {
    pub(in crate::editor) fn of(model: &'a BakedModel) -> Self {
        Self(model.meshes.iter().map(|mesh| (mesh.rough_level(), &mesh.placements[..])).collect())
    }

    /// From a model's space to the one that an instance of it stands in.
    pub(in crate::editor) fn standing(instance: &Instance, stretch: [f32; 3]) -> DAffine3 {
        let (scale, rotation) =
            (Vec3::from(stretch) * instance.scale, Quat::from_array(instance.rotation));
        DAffine3::from_scale_rotation_translation(
            scale.as_dvec3(),
            rotation.as_dquat().normalize(),
            instance.position_m.into(),
        )
    }

    /// The corners of each triangle, in the model's space.
    pub(in crate::editor) fn triangles(&self) -> impl Iterator<Item = [DVec3; 3]> {
        self.0.iter().flat_map(|(level, placements)| {
            level.triangles().flat_map(move |(_, vertices)| {
                let own = vertices.map(|vertex| {
                    DVec3::from(level.origin) + Vec3::from(vertex.fine.position).as_dvec3()
                });
                placements.iter().map(move |placement| own.map(|corner| placement.apply(corner)))
            })
        })
    }

    /// How far along the ray it meets the model, and the normal there.
    pub(in crate::editor) fn meeting(
        &self,
        ray: &Ray,
        standing: &DAffine3,
    ) -> Option<(f64, DVec3)> {
        let back = standing.inverse();
        let (direction, units_a_metre) =
            back.transform_vector3(ray.direction).normalize_and_length();
        let own = Ray { origin: back.transform_point3(ray.origin), direction };
        let met = self.triangles().filter_map(|triangle| Some((own.meets(triangle)?, triangle)));
        let (distance, triangle) = met.min_by(|a, b| a.0.total_cmp(&b.0))?;
        let [a, b, c] = triangle.map(|corner| standing.transform_point3(corner));
        let normal = (b - a).cross(c - a).normalize_or(DVec3::Y);
        Some((distance / units_a_metre, normal * -normal.dot(ray.direction).signum()))
    }
}
