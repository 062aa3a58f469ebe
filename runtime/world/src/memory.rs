//! How a player divides a world's `memory_mb`. The bake reads the same figures, to warn the designer.
//!
//! Patches, plants and assets each have a limit. Tiles get whatever those leave unused, which is never
//! less than a quarter of the whole.

use farfield_formats::stream::{Manifest, Outfit, ScatterLayer};
use farfield_formats::world::Site;

use crate::scatter::{ScatterInstance, cell_side_m};
use crate::space::{ROOT_SIZE_M, Space};
use crate::tile::{LIGHT_SIDE, SIDE};

/// A tile's texture has its surface, then its light beside its paint, and the two halves of its canopy.
pub const TILE_ATLAS_ROWS: usize = SIDE + LIGHT_SIDE + LIGHT_SIDE.div_ceil(2);

/// What a ready tile takes: its heights and light map, and its texture on the GPU.
pub const TILE_BYTES: usize =
    4 * (SIDE * SIDE + LIGHT_SIDE * LIGHT_SIDE + 2 * LIGHT_SIDE * TILE_ATLAS_ROWS);

/// What a scattered thing takes: itself, and the four vertices of its impostor.
pub const INSTANCE_BYTES: usize = size_of::<ScatterInstance>() + 4 * size_of::<[f32; 8]>();

/// How far ahead of the fastest camera root tiles are kept.
const LONGEST_LEAD_M: f32 = 12_000.0;

/// The sides that a layer's impostor atlas may have, from the best.
pub const ATLAS_SIDES: [usize; 3] = [1024, 512, 256];

/// What an RGBA texture of so many texels takes, with its mipmaps.
pub fn texture_bytes(texels: usize) -> usize {
    texels / 3 * 16
}

/// The limits for one world, in bytes of main and graphics memory together.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MemoryLimits {
    /// For everything.
    pub total: usize,
    /// For the terrain's meshes.
    pub patches: usize,
    /// For scatter layers: their things, their meshes and their impostor atlases.
    pub plants: usize,
    /// For models and textures.
    pub assets: usize,
    /// The side of each layer's impostor atlas, in texels.
    pub atlas_side: usize,
    /// What the impostor atlases take of [`Self::plants`].
    pub atlases: usize,
    /// The share of the scattered things that is kept. It is less than one only where the scatter cells
    /// around the camera would not fit otherwise.
    pub plant_density: f32,
}

impl MemoryLimits {
    /// Those of `world`.
    pub fn of(world: &Manifest) -> Self {
        Self::with_memory(world, world.drawing.memory_mb)
    }

    /// Those that `world` would have with that `memory_mb` in place of its own.
    pub fn with_memory(world: &Manifest, memory_mb: u16) -> Self {
        let total = usize::from(memory_mb) * 1_000_000;
        let (patches, space) = (total / 8, Space::at(world.sphere(), Site::default()));
        let tiles = (total / 4).max(root_count(&space, world.drawing.view_distance_m) * TILE_BYTES);
        let rest = (total - patches).saturating_sub(tiles);
        let scatter_layers = Outfit::Landscaped.only(&world.scatter_layers);
        let plants = match Outfit::of(world) {
            _ if scatter_layers.is_empty() => 0,
            Outfit::Furnished => rest / 2,
            Outfit::Bare | Outfit::Landscaped => rest / 4 * 3,
        };

        let atlases_of = |side: usize| scatter_layers.len() * texture_bytes(side * side);
        let atlas_side = ATLAS_SIDES.into_iter().find(|&side| atlases_of(side) <= plants / 2);
        let atlas_side = atlas_side.unwrap_or(ATLAS_SIDES[2]);
        let atlases = atlases_of(atlas_side);
        // A camera over a corner has four scatter cells of each layer under it. The fifth is for their meshes.
        let nearest: f32 =
            scatter_layers.iter().map(|layer| 5.0 * full_cell_bytes(&space, layer)).sum();
        let room = plants.saturating_sub(atlases) as f32;
        let plant_density = if nearest > room { room / nearest } else { 1.0 };
        Self { total, patches, plants, assets: rest - plants, atlas_side, atlases, plant_density }
    }
}

/// What a scatter cell of the layer takes where all of its rules are met.
pub fn full_cell_bytes(space: &Space, layer: &ScatterLayer) -> f32 {
    let side_m = cell_side_m(space, layer);
    side_m * side_m * layer.scatter.rules.per_hectare / 1e4 * INSTANCE_BYTES as f32
}

/// About the most root tiles that are in reach at once. They are never evicted.
fn root_count(space: &Space, view_distance_m: f32) -> usize {
    if space.is_round() {
        return 6;
    }
    // A root is in reach if its middle is, give or take half its diagonal.
    let radius = (view_distance_m * 1.05 + LONGEST_LEAD_M) / ROOT_SIZE_M as f32 + 0.71;
    (std::f32::consts::PI * radius * radius) as usize
}
