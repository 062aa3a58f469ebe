//! Terrain modifiers. Tiles are made with them, so this only feeds the tile jobs, and colours roads and rivers.

mod chunks;

use farfield_formats::features::modifiers::{PathKind, Shape};
use farfield_formats::stream::Manifest;
use farfield_world::sky::linear;

use crate::camera::View;
use crate::gpu::{GpuError, Program};
use crate::memory::cache_limit;
use crate::render::{SceneView, Status, StreamContext, System, UpdateContext};
use crate::request::{Lane, Outbox, Reply, Request, Ticket};
use crate::terrain::Terrain;
use chunks::ChunkCache;

#[derive(Default)]
pub(super) struct Modifiers {
    /// What the chunks took in the last frame.
    bytes: usize,
}

pub(super) fn chunks_of(terrain: &mut Terrain) -> &mut ChunkCache {
    terrain.tiles.inputs.get_or_add()
}

impl System for Modifiers {
    fn update(&mut self, UpdateContext { world, terrain, outbox, .. }: &mut UpdateContext) {
        if let Some(changed) = chunks_of(terrain).set_modifiers(&world.modifiers, outbox) {
            changed.into_iter().for_each(|(site, area)| terrain.tiles.outdate(site, area));
            terrain.has_new_floor = true;
        }
    }

    fn stream(
        &mut self,
        StreamContext { terrain, limits, outbox, .. }: &mut StreamContext,
    ) -> Result<(), GpuError> {
        terrain.has_new_floor |= chunks_of(terrain).evict_unwanted(cache_limit(limits), outbox);
        self.bytes = chunks_of(terrain).bytes();
        Ok(())
    }

    fn next_request(
        &mut self,
        lane: Lane,
        terrain: &mut Terrain,
        outbox: &mut Outbox,
    ) -> Option<Request> {
        if lane == Lane::Network { chunks_of(terrain).next_request(outbox) } else { None }
    }

    fn deliver(
        &mut self,
        ticket: Ticket,
        reply: Reply,
        terrain: &mut Terrain,
        outbox: &mut Outbox,
    ) -> Option<Reply> {
        let unclaimed = chunks_of(terrain).deliver(ticket, reply, outbox);
        terrain.has_new_floor |= unclaimed.is_none();
        unclaimed
    }

    fn bind(&self, program: &mut Program, SceneView { world, plan, .. }: SceneView, _: &View) {
        program
            .set("u_road", linear(world.ground.road))
            .set("u_river", linear(world.sea.unwrap_or_default().deep).extend(plan.phase()));
    }

    fn report(&self, world: &Manifest, terrain: &Terrain, status: &mut Status) {
        status.pending += terrain.tiles.inputs.get().map_or(0, ChunkCache::pending);
        status.bytes += self.bytes;
        let is_river =
            |shape: &Shape<_>| matches!(shape, Shape::Path(path) if path.kind == PathKind::River);
        status.is_animated |= world.modifiers.iter().any(|modifier| is_river(&modifier.shape));
    }

    #[cfg(not(target_arch = "wasm32"))]
    fn forecast(&mut self, forecast: &mut crate::render::Forecast) {
        use crate::request::Work;
        use crate::terrain::tiles::TileInput;

        if forecast.world.modifiers.iter().all(|modifier| modifier.shape.file().is_none()) {
            return;
        }
        let (tiles, mut chunks, outbox) =
            ((forecast.tiles)(), ChunkCache::default(), &mut Outbox::default());
        chunks.set_modifiers(&forecast.world.modifiers, outbox);
        // A chunk names finer ones, which the same tiles may want.
        loop {
            tiles.iter().for_each(|&node| _ = chunks.want(&forecast.frustum.space, node, 1.0));
            let Some(Request { ticket, work: Work::Fetch(blob) }) = chunks.next_request(outbox)
            else {
                break;
            };
            chunks.deliver(ticket, Reply::Bytes((forecast.fetch)(blob)), outbox);
        }
    }
}
