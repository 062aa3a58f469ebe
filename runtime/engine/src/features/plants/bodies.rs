//! The trunks, rocks and scattered models around a camera, as bodies to collide with.

use std::sync::Arc;

use farfield_formats::features::models::Instance;
use farfield_formats::features::plants::{Kind, ScatterLayer};
use farfield_world::features::collision::{Body, Colliders, MeshState, TriangleMesh};
use farfield_world::features::plants::{ScatterInstance, frame_of};
use farfield_world::space::{Node, Space};
use glam::{DQuat, DVec3, Quat, Vec3};

use super::cell::{CLUSTER, ScatterCell};
use super::cells::ScatterCells;
use super::prototype::{largest_m, origin_of};
use crate::render::CollideContext;

/// Bodies are gathered again once the camera has gone so far.
const REGATHER_M: f64 = 4.0;

/// This is that distance, and the furthest that a walker goes in a frame, and some more.
const REACH_M: f32 = 16.0;

/// A walker steps over what is lower, and would only be jolted by it.
const LOWEST_M: f32 = 0.4;

pub(super) fn gather(cells: &ScatterCells, context: &mut CollideContext) {
    let CollideContext { world, colliders, space, eye_m, .. } = context;
    let eye_m = space.to_planet(*eye_m);
    // A cell that comes or goes changes the bytes, and so does nearly any edit.
    let key = |colliders: &Colliders| cells.bytes + cells.pending + colliders.revision as usize;
    if colliders
        .scattered_for
        .is_some_and(|(last_m, last)| last == key(colliders) && last_m.distance(eye_m) < REGATHER_M)
    {
        return;
    }
    let mut bodies = Vec::new();
    for ((id, node), slot) in cells.slots.iter() {
        let index = world.scatter_layers.iter().position(|layer| layer.scatter.id == id);
        let (Some(index), Some(cell)) = (index, &slot.cell) else { continue };
        if !world.collision.solid_layers.contains(&id) {
            continue;
        }
        let layer = &world.scatter_layers[index];
        let mesh = match layer.kind {
            Kind::Model(model) => model as usize,
            Kind::Plant(_) | Kind::Rock(_) => world.collision.meshes.len() + index,
        };
        each_near(cell, node, layer, space, eye_m, REACH_M, &mut |instance| {
            grow_mesh(mesh, layer, colliders);
            let body = colliders.body_of(mesh, &instance);
            bodies
                .extend(body.map(|body: Body| body.offset_by(origin_of(world, layer).as_dvec3())));
        });
    }
    colliders.set_scattered(bodies);
    colliders.scattered_for = Some((eye_m, key(colliders)));
}

/// Makes the mesh of a generated plant or rock when the first of them is near.
fn grow_mesh(mesh: usize, layer: &ScatterLayer, colliders: &mut Colliders) {
    if !matches!(layer.kind, Kind::Model(_)) && colliders.mesh(mesh).is_none() {
        colliders
            .set_mesh(mesh, MeshState::Ready(Arc::new(TriangleMesh::of_generated(&layer.kind))));
    }
}

/// Gives `visit` the things of a cell that are within `reach_m` of `eye_m`. That and they are in the world's own axes.
pub(super) fn each_near(
    cell: &ScatterCell,
    node: Node,
    layer: &ScatterLayer,
    space: &Space,
    eye_m: DVec3,
    reach_m: f32,
    visit: &mut dyn FnMut(Instance),
) {
    let (origin_m, axes) = frame_of(space, node);
    let (own_eye_m, reach_m) =
        ((axes.transpose() * (eye_m - origin_m)).as_vec3(), reach_m + largest_m(layer));
    for (cluster, instances) in cell.clusters.iter().zip(cell.instances.chunks(CLUSTER)) {
        if cluster.truncate().distance(own_eye_m) - cluster.w > reach_m {
            continue;
        }
        for &ScatterInstance { root_m, size, rotation, .. } in instances {
            if own_eye_m.distance(root_m.into()) < reach_m && layer.extent_m[1] * size > LOWEST_M {
                visit(Instance {
                    position_m: (origin_m + axes * Vec3::from(root_m).as_dvec3()).into(),
                    rotation: (DQuat::from_mat3(&axes).as_quat() * Quat::from_array(rotation))
                        .into(),
                    scale: size,
                });
            }
        }
    }
}
