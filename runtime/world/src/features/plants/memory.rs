//! The memory of scatter layers. The bake reads the same figures, to warn the designer.

use farfield_formats::features::plants::ScatterLayer;
use farfield_formats::stream::Manifest;
use farfield_formats::world::Site;

use super::{ScatterInstance, cell_side_m};
use crate::memory::{MemoryLimits, texture_bytes};
use crate::space::Space;

/// What a scattered thing takes: itself, and the four vertices of its impostor.
pub const INSTANCE_BYTES: usize = size_of::<ScatterInstance>() + 4 * size_of::<[f32; 8]>();

/// The sides that a layer's impostor atlas may have, from the best.
pub const ATLAS_SIDES: [usize; 3] = [1024, 512, 256];

/// The plants' part of a world's memory, in bytes of main and graphics memory together.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PlantLimits {
    /// For all scatter layers: their instances, their meshes and their impostor atlases.
    pub total: usize,
    /// The side of each layer's impostor atlas, in texels.
    pub atlas_side: usize,
    /// What the impostor atlases take of the total.
    pub atlases: usize,
    /// The share of the instances that is kept. It is less than one only where the scatter cells around the camera
    /// would not fit otherwise.
    pub density: f32,
}

pub(crate) fn reserved_bytes(world: &Manifest, content_bytes: usize) -> usize {
    if world.scatter_layers.is_empty() {
        0
    } else if world.materials.is_empty() && world.textures.is_empty() {
        content_bytes / 4 * 3
    } else {
        content_bytes / 2
    }
}

impl PlantLimits {
    /// The plants' limits in `world`, within the `limits` that it has as a whole.
    pub fn of(world: &Manifest, limits: &MemoryLimits) -> Self {
        let (total, layers) = (reserved_bytes(world, limits.content), &world.scatter_layers);
        let atlases_of = |side: usize| layers.len() * texture_bytes(side * side);
        let atlas_side = ATLAS_SIDES.into_iter().find(|&side| atlases_of(side) <= total / 2);
        let atlas_side = atlas_side.unwrap_or(ATLAS_SIDES[2]);
        let atlases = atlases_of(atlas_side);

        // A camera over a corner has four scatter cells of each layer under it. The fifth is for their meshes.
        let space = Space::at(world.sphere(), Site::default());
        let nearest: f32 = layers.iter().map(|layer| 5.0 * full_cell_bytes(&space, layer)).sum();
        let room = total.saturating_sub(atlases) as f32;
        Self {
            total,
            atlas_side,
            atlases,
            density: if nearest > room { room / nearest } else { 1.0 },
        }
    }
}

/// What a scatter cell of the layer takes where all of its rules are met.
pub fn full_cell_bytes(space: &Space, layer: &ScatterLayer) -> f32 {
    let side_m = cell_side_m(space, layer);
    side_m * side_m * layer.scatter.rules.per_hectare / 1e4 * INSTANCE_BYTES as f32
}
