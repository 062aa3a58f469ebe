//! One frame's streaming, in the order that keeps it within memory.

use farfield_formats::stream::Outfit;
use farfield_world::memory::MemoryLimits;
use glam::{DVec3, Vec3};

use super::Engine;
use crate::camera::Frustum;
use crate::plants;
use crate::request::Budget;
use crate::terrain::Ground;
use crate::terrain::tiles::Sectors;

/// Assets and scatter cells that are out of use are each kept in up to this part of the memory, in case the
/// camera turns back. So are the pyramids of painted ground.
const CACHE_SHARE: usize = 8;

impl Engine {
    /// Prepares what has arrived, evicts what has no room, and wants the ground and the plants in view.
    pub(super) fn stream(
        &mut self,
        limits: &MemoryLimits,
        motion @ (frustum, _): (Frustum, DVec3),
        to_sun: Vec3,
        budget: &Budget,
    ) -> Sectors {
        let cache_limit = limits.total / CACHE_SHARE;
        self.assets.prepare(&self.gpu, budget, &mut self.outbox);
        // This goes by the last frame's wants, since this frame's are complete only after its draws are chosen.
        self.edited |= self.assets.evict(limits.assets, cache_limit, &mut self.outbox);
        self.assets.forget_wants();
        Ground::want_textures(&self.world, &mut self.assets);

        self.terrain.tiles.capacity = self.tile_capacity(limits);
        let Self { gpu, world, terrain, assets, cells, outbox, .. } = self;
        let sectors = terrain.stream(gpu, world, motion, to_sun, budget, outbox);
        if Outfit::Landscaped.is_built() {
            let fixed_bytes = limits.atlases + self.renderer.plants.mesh_bytes();
            cells.plan(world, limits, terrain, &frustum);
            // Scatter cells are slow to sow, so they may fill two of the caches' parts with those in view.
            cells.fit(limits.plants.saturating_sub(fixed_bytes), 2 * cache_limit, outbox);
            cells.prepare(gpu, budget, outbox);
            plants::Draws::want(world, cells, assets);
            self.pyramid_bytes = terrain.tiles.pyramids.evict_unwanted(cache_limit, outbox);
        }
        // The tiles make room for what has just been uploaded.
        let capacity = self.tile_capacity(limits);
        self.terrain.fit(capacity, &mut self.outbox);
        sectors
    }

    fn tile_capacity(&mut self, limits: &MemoryLimits) -> usize {
        let held_bytes = self.content_bytes(limits);
        self.reserve.tile_capacity(limits, held_bytes)
    }

    /// What all but the tiles and the patches take.
    pub(super) fn content_bytes(&self, limits: &MemoryLimits) -> usize {
        let plants = limits.atlases + self.renderer.plants.mesh_bytes() + self.cells.bytes;
        plants + self.assets.bytes() + self.pyramid_bytes
    }
}
