//! The placed models around some point, for a job that works out how they block light.

use farfield_formats::features::models::MeshLevel;
use farfield_formats::hook;
use farfield_formats::stream::Manifest;
use farfield_world::features::models::{OccluderMesh, Placement};
use glam::{DQuat, DVec3, Quat};

use super::{instance_bounds, mesh_origin_m, size_of};
use crate::assets::{Assets, Key};

/// Their meshes come after those that would add a few pixels to the picture.
const URGENCY_PX: f32 = 4.0;

/// The axes that a job counts in.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct LocalAxes {
    /// In the world's own axes.
    pub(crate) origin_m: DVec3,
    /// Takes the world's own axes to these.
    pub(crate) rotation: DQuat,
}

impl LocalAxes {
    /// A point of the world's own axes, in these.
    pub(crate) fn offset_of(&self, point_m: DVec3) -> [f32; 3] {
        (self.rotation * (point_m - self.origin_m)).as_vec3().into()
    }
}

/// The instances of one model that need the same level.
struct Group {
    model: usize,
    level: usize,
    placements: Vec<Placement>,
}

/// Some instances, whether or not they are in view.
#[derive(Default)]
pub(crate) struct Occluders(Vec<Group>);

impl Occluders {
    /// `tolerance_m` gives the error that an instance may have, or `None` to leave it out.
    pub(crate) fn find(
        world: &Manifest,
        axes: LocalAxes,
        tolerance_m: &mut dyn FnMut(&Placement) -> Option<f32>,
    ) -> Self {
        let mut groups = Vec::<Group>::new();
        for (index, model) in world.models.iter().enumerate() {
            let first = groups.len();
            // An object that is hidden has no size.
            for instance in model.instances.iter().filter(|instance| instance.scale > 0.0) {
                let placement = Placement {
                    origin_m: axes.offset_of(mesh_origin_m(model, instance)),
                    rotation: (axes.rotation.as_quat() * Quat::from_array(instance.rotation))
                        .into(),
                    scale: instance.scale,
                    centre_m: axes.offset_of(instance_bounds(model.bounds, instance).centre()),
                    radius_m: size_of(model) * instance.scale / 2.0,
                    half_size_m: ((DVec3::from(model.bounds[1]) - DVec3::from(model.bounds[0]))
                        .as_vec3()
                        * instance.scale
                        / 2.0)
                        .into(),
                };
                let Some(tolerance_m) = tolerance_m(&placement) else { continue };
                let is_fine = |level: &MeshLevel| level.error * instance.scale <= tolerance_m;
                let level = model.levels.iter().position(is_fine).unwrap_or(model.levels.len() - 1);
                match groups[first..].iter_mut().find(|group| group.level == level) {
                    Some(group) => group.placements.push(placement),
                    None => groups.push(Group { model: index, level, placements: vec![placement] }),
                }
            }
        }
        Self(groups)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Wants their blobs, and gives their meshes once no more of those is on its way.
    pub(crate) fn fetch(&self, world: &Manifest, assets: &mut Assets) -> Option<Vec<OccluderMesh>> {
        if self.is_empty() { Some(Vec::new()) } else { hook!(Models, self.meshes(world, assets))? }
    }

    fn meshes(&self, world: &Manifest, assets: &mut Assets) -> Option<Vec<OccluderMesh>> {
        let levels_of = |group: &Group| &world.models[group.model].levels[..=group.level];
        let mut is_waiting = false;
        for level in self.0.iter().flat_map(levels_of) {
            let key = Key::Blob(level.blob);
            assets.want(key, URGENCY_PX, 0).is_due = true;
            is_waiting |= assets.blob(level.blob).is_none() && !assets.will_not_come(key);
        }
        let occlusion = world.occlusion.as_ref().filter(|_| !is_waiting)?;
        let mesh_of = |group: &Group| OccluderMesh {
            levels: levels_of(group)
                .iter()
                .map_while(|level| assets.blob(level.blob).cloned())
                .collect(),
            reflectors: occlusion.models[group.model].clone(),
            stretch: world.models[group.model].stretch,
            placements: group.placements.clone(),
        };
        Some(self.0.iter().map(mesh_of).collect())
    }
}
