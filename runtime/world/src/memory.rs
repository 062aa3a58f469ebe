//! How a player divides a world's `memory_mb`. The bake reads the same figures, to warn the designer.
//!
//! Patches and assets each have a limit, and so has any feature with memory of its own. Tiles get whatever those leave
//! unused, which is never less than a quarter of the whole.

use farfield_formats::stream::Manifest;
use farfield_formats::world::Site;

use crate::features;
use crate::space::{ROOT_SIZE_M, Space};
use crate::tile::{LIGHT_SIDE, SIDE};

/// A tile's texture has its surface, then its light beside its paint, and the two halves of its canopy.
pub const TILE_ATLAS_ROWS: usize = SIDE + LIGHT_SIDE + LIGHT_SIDE.div_ceil(2);

/// What a ready tile takes: its heights and light map, and its texture on the GPU.
pub const TILE_BYTES: usize =
    4 * (SIDE * SIDE + LIGHT_SIDE * LIGHT_SIDE + 2 * LIGHT_SIDE * TILE_ATLAS_ROWS);

/// How far ahead of the fastest camera root tiles are kept.
const LONGEST_LEAD_M: f32 = 12_000.0;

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
    /// For what stands on the terrain: the assets, and what features keep for themselves.
    pub content: usize,
    /// For models and textures.
    pub assets: usize,
}

impl MemoryLimits {
    /// The limits of `world`.
    pub fn of(world: &Manifest) -> Self {
        Self::with_memory(world, world.drawing.memory_mb)
    }

    /// The limits that `world` would have with that `memory_mb` in place of its own.
    pub fn with_memory(world: &Manifest, memory_mb: u16) -> Self {
        let total = usize::from(memory_mb) * 1_000_000;
        let (patches, space) = (total / 8, Space::at(world.sphere(), Site::default()));
        let tiles = (total / 4).max(root_count(&space, world.drawing.view_distance_m) * TILE_BYTES);
        let content = (total - patches).saturating_sub(tiles);
        Self { total, patches, content, assets: content - features::reserved_bytes(world, content) }
    }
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
