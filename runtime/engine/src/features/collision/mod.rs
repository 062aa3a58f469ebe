//! Fetches the collision meshes of the models that a camera could touch, or that are large enough to click.

use std::sync::Arc;

use farfield_formats::features::collision::CollisionMesh;
use farfield_formats::features::models::Model;
use farfield_formats::features::plants::Kind;
use farfield_formats::hook;
use farfield_formats::stream::{BlobId, DecodeError, Manifest};
use farfield_world::Job;
use farfield_world::features::collision::{MeshState, TriangleMesh};
use farfield_world::features::models::MeshJob;
use glam::DVec3;

use crate::assets::{Assets, Derived, Key};
use crate::camera::Frustum;
use crate::gpu::{Gpu, GpuError};
use crate::render::{CollideContext, StreamContext, System};

/// A mesh within this distance comes before anything that is only seen.
const NEAR_M: f64 = 40.0;

/// An object that is smaller than this share of its distance is clicked by its box.
const SMALL: f64 = 0.04;

/// What is wanted is worked out again once the camera has gone so far.
const REPLAN_M: f64 = 5.0;

#[derive(Default)]
pub(super) struct Collision {
    /// For each model. Zero if its mesh is not wanted.
    urgencies: Vec<f32>,
    /// The eye that those were found for, in the world's own axes, and the edition of the world.
    planned_for: Option<(DVec3, u32)>,
}

impl System for Collision {
    fn stream(&mut self, context: &mut StreamContext) -> Result<(), GpuError> {
        // A world whose only bodies are trunks and rocks needs no mesh decoder.
        hook!(Models, self.want(context.world, context.edition, context.frustum, context.assets));
        Ok(())
    }

    fn collide(&self, CollideContext { world, assets, colliders, .. }: &mut CollideContext) {
        for (index, &blob) in world.collision.meshes.iter().enumerate() {
            let Some(blob) = blob else { continue };
            let state = match assets.derived(blob) {
                Some(Decoded { mesh, .. }) => MeshState::Ready(mesh.clone()),
                None if [Key::Blob(blob), Key::Derived(blob)]
                    .iter()
                    .any(|&key| assets.will_not_come(key)) =>
                {
                    MeshState::Absent
                }
                None => MeshState::Pending,
            };
            colliders.set_mesh(index, state);
        }
    }

    #[cfg(not(target_arch = "wasm32"))]
    fn forecast(&mut self, forecast: &mut crate::render::Forecast) {
        self.want(forecast.world, 0, forecast.frustum, &mut forecast.assets);
    }
}

impl Collision {
    fn want(&mut self, world: &Manifest, edition: u32, frustum: &Frustum, assets: &mut Assets) {
        let eye_m = frustum.space.to_planet(frustum.camera.eye_m);
        let still_holds =
            |(last_m, last): (DVec3, u32)| last == edition && last_m.distance(eye_m) < REPLAN_M;
        if !self.planned_for.is_some_and(still_holds) {
            self.planned_for = Some((eye_m, edition));
            self.urgencies = world.models.iter().map(|model| urgency_of(model, eye_m)).collect();
        }
        // What is scattered may stand anywhere.
        for layer in world
            .scatter_layers
            .iter()
            .filter(|layer| world.collision.solid_layers.contains(&layer.scatter.id))
        {
            if let Kind::Model(model) = layer.kind {
                self.urgencies[model as usize] = self.urgencies[model as usize].max(1.0);
            }
        }
        for (&blob, &urgency) in world.collision.meshes.iter().zip(&self.urgencies) {
            if let Some(blob) = blob.filter(|_| urgency > 0.0) {
                want_mesh(blob, urgency, assets);
            }
        }
    }
}

/// An urgency is in pixels. The nearest meshes get more than anything on a screen has, and those that are only to be
/// clicked get less than one.
fn urgency_of(model: &Model, eye_m: DVec3) -> f32 {
    let size = DVec3::from(model.bounds[0]).distance(model.bounds[1].into());
    let mut most = 0.0_f64;
    for instance in &model.instances {
        let distance_m = super::models::instance_bounds(model.bounds, instance).distance_to(eye_m);
        let share = size * f64::from(instance.scale) / distance_m;
        if distance_m < NEAR_M {
            most = most.max(1e6 / (distance_m + 1.0));
        } else if share > SMALL {
            most = most.max(share.min(1.0));
        }
    }
    most as f32
}

fn want_mesh(blob: BlobId, urgency: f32, assets: &mut Assets) {
    assets.want(Key::Blob(blob), urgency, 0).is_due = true;
    let has_arrived = assets.blob(blob).is_some();
    let entry = assets.want(Key::Derived(blob), urgency, 0);
    if has_arrived && entry.is_absent() {
        let stream = assets.blob(blob).and_then(|bytes| CollisionMesh::decode(bytes).ok());
        // A damaged blob has no levels, and is reported when its job has made nothing of those.
        let stream = stream.unwrap_or_default();
        let entry = assets.want(Key::Derived(blob), urgency, 0);
        entry.derived = Some(Box::new(Decoded { stream, mesh: Arc::default() }));
        entry.is_due = true;
    }
}

/// A collision mesh as an asset.
struct Decoded {
    stream: CollisionMesh,
    mesh: Arc<TriangleMesh>,
}

impl Derived for Decoded {
    fn job(&self, _: &Assets) -> Job {
        MeshJob { levels: self.stream.levels.clone() }.into()
    }

    fn upload_piece(&mut self, _: &Gpu, result: &[u8]) -> Result<bool, String> {
        let mesh =
            TriangleMesh::of_parts(result, self.stream.origin.into(), self.stream.stretch.into());
        self.mesh = Arc::new(mesh.ok_or(DecodeError::Damaged.reason())?);
        Ok(true)
    }

    fn bytes(&self) -> usize {
        self.mesh.bytes()
    }
}
