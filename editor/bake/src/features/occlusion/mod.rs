//! What each surface does to the light that the player bounces around.

use farfield_formats::document::Scene;
use farfield_formats::features::materials::{Map, Material};
use farfield_formats::features::occlusion::{Occlusion, Opacity, Reflector};
use farfield_formats::features::plants::ScatterLayer;
use farfield_formats::stream::Manifest;
use farfield_formats::world::{Srgb, Surface};
use farfield_world::features::procedural_materials::ProceduralTexture;
use farfield_world::sky::linear;
use glam::Vec3;

use crate::assembly::Assembly;
use crate::{BakedSlot, Library};

/// A material whose emission is this bright on average glows all over. A wall with a few lit windows in its map does not.
const LEAST_EMISSION: f32 = 0.1;

pub(super) fn fill_section(scene: &Scene, _: &mut Library, assembly: &mut Assembly) {
    let world = &assembly.baked.manifest;
    let has_objects = world.models.iter().any(|model| !model.instances.is_empty());
    let has_occluders = has_objects || world.scatter_layers.iter().any(ScatterLayer::occludes);
    let blocks_lamps = has_objects && world.lights.emitters.iter().any(|emitter| emitter.shadows);
    if !(has_occluders && scene.occlusion > 0.0 || blocks_lamps) {
        return;
    }
    let models = world.models.iter().zip(&assembly.indices.baked_meshes).map(|(model, mesh)| {
        let slots = model.slots.iter().zip(&mesh.slots);
        slots
            .map(|(slot, baked)| reflector(&world.materials[slot.material as usize], baked, world))
            .collect()
    });
    let zones = world.ground.zones.iter().map(|zone| srgb(ground_albedo(&zone.surface, world)));
    assembly.baked.manifest.occlusion = Some(Occlusion {
        strength: scene.occlusion,
        zones: zones.collect(),
        models: models.collect(),
    });
}

/// `slot` has the material of the model's own file, which tells how much of a cut-out is holes.
fn reflector(material: &Material, slot: &BakedSlot, world: &Manifest) -> Reflector {
    let finish = &material.finish;
    let emission = linear(finish.emission)
        * finish.emission_strength
        * mean_of(material, Map::Emission, world);
    let opacity = if material.transparency.is_some_and(|each| !each.casts_shadow()) {
        Opacity::Clear
    } else if finish.cutoff > 0 && !slot.is_solid {
        Opacity::CutOut
    } else if emission.max_element() > LEAST_EMISSION {
        Opacity::Emissive
    } else {
        Opacity::Opaque
    };
    Reflector { albedo: srgb(albedo(material, world)), opacity }
}

fn mean_of(material: &Material, map: Map, world: &Manifest) -> Vec3 {
    let sent = material.maps[map as usize].map(|index| world.textures[index as usize].average);
    sent.or(ProceduralTexture::of(material, map).map(ProceduralTexture::average))
        .map_or(Vec3::ONE, linear)
}

fn albedo(material: &Material, world: &Manifest) -> Vec3 {
    linear(material.finish.colour) * mean_of(material, Map::Colour, world)
}

fn ground_albedo(surface: &Surface<u32, u32>, world: &Manifest) -> Vec3 {
    match (surface.material, surface.image) {
        (Some(index), _) => albedo(&world.materials[index as usize], world),
        (None, Some(index)) => linear(world.textures[index as usize].average),
        // A pattern lies nearer to its dark colour.
        (None, None) => linear(surface.dark).lerp(linear(surface.light), 0.4),
    }
}

fn srgb(light: Vec3) -> Srgb {
    Srgb(light.as_dvec3().to_array().map(crate::images::to_srgb))
}
