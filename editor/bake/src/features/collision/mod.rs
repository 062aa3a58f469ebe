//! Which things are solid, and the meshes that they collide with.

mod chain;

pub(crate) use chain::CollisionChain;

use farfield_formats::document::{Scatter, Scene};
use farfield_formats::features::collision::Collision;
use farfield_formats::features::plants::Kind;

use crate::Library;
use crate::assembly::Assembly;

/// A walker pushes through a plant whose stems are thinner, such as a bush.
const THINNEST_TRUNK_M: f32 = 0.06;

pub(super) fn fill_section(scene: &Scene, _: &mut Library, assembly: &mut Assembly) {
    let layers =
        scene.scatter.iter().filter(|layer| !layer.hidden && layer.solid && can_block(layer));
    let solid_layers: Vec<u8> = layers.map(|layer| layer.id).collect();
    let mut meshes = Vec::new();
    for (index, model) in std::mem::take(&mut assembly.indices.baked_meshes).iter().enumerate() {
        let world = &assembly.baked.manifest;
        let scattered = world.scatter_layers.iter().filter(|layer| {
            layer.kind == Kind::Model(index as u32) && solid_layers.contains(&layer.scatter.id)
        });
        let scales = world.models[index].instances.iter().map(|instance| instance.scale);
        let largest =
            scales.chain(scattered.map(|layer| layer.scatter.rules.sizes[1])).reduce(f32::max);
        let blob = model
            .collision
            .as_ref()
            .zip(largest)
            .map(|(chain, scale)| chain.blob_for(scale, world.models[index].stretch));
        meshes.push(blob.map(|blob| assembly.add_blob(&blob)));
    }
    let passable = scene.objects.iter().enumerate().filter(|(_, object)| !object.solid);
    let passable = passable.flat_map(|(index, _)| assembly.baked.ids_of(index)).copied().collect();
    assembly.baked.manifest.collision = Collision { meshes, passable, solid_layers };
}

fn can_block(layer: &Scatter) -> bool {
    match &layer.kind {
        Kind::Plant(plant) => {
            plant.girth * plant.height_m * layer.rules.sizes[1] >= THINNEST_TRUNK_M
        }
        Kind::Rock(_) | Kind::Model(_) => true,
    }
}
