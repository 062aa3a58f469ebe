//! Scatter layers: meshes near the eye, impostors beyond them, and last a tint that the tiles carry.

mod atlas;
mod bodies;
mod cell;
mod cells;
mod crowns;
mod draws;
#[cfg(not(target_arch = "wasm32"))]
mod moved_objects;
mod prototype;
mod visible;

use farfield_formats::hook;
use farfield_formats::stream::Manifest;
use farfield_world::features::occlusion::Ellipsoid;
use farfield_world::features::plants::{Canopy, PlantLimits};
use farfield_world::space::Space;

use super::models::LocalAxes;
use crate::camera::View;
use crate::gpu::GpuError;
use crate::memory::cache_limit;
use crate::render::{
    CollideContext, DrawContext, PrepareContext, Status, StreamContext, System, UpdateContext,
};
use crate::request::{Lane, Outbox, Reply, Request, Ticket};
use crate::terrain::Terrain;
use cells::ScatterCells;
use draws::Draws;
use prototype::Prototype;

#[derive(Default)]
pub(super) struct Plants {
    cells: ScatterCells,
    draws: Draws,
    /// What the impostor atlases take.
    atlas_bytes: usize,
    #[cfg(not(target_arch = "wasm32"))]
    moved_objects: moved_objects::MovedObjects,
}

impl Plants {
    /// The shapes that block light around the origin of `axes`.
    pub(super) fn crowns(
        &self,
        world: &Manifest,
        space: &Space,
        axes: LocalAxes,
    ) -> Vec<Ellipsoid> {
        crowns::gather(&self.cells, world, space, axes)
    }

    /// What its cells take, which changes whenever one comes or goes. Then how many are yet to come.
    pub(super) fn bytes_and_pending(&self) -> (usize, usize) {
        (self.cells.bytes, self.cells.pending)
    }
}

impl System for Plants {
    fn as_any(&self) -> Option<&dyn std::any::Any> {
        Some(self)
    }

    fn update(&mut self, context: &mut UpdateContext) {
        context.terrain.tiles.set_canopy(Canopy::of(context.world));
    }

    fn stream(&mut self, context: &mut StreamContext) -> Result<(), GpuError> {
        #[cfg(not(target_arch = "wasm32"))]
        for bounds in
            self.moved_objects.take(context.world, context.edition, &context.frustum.space)
        {
            self.cells.outdate(&bounds);
        }
        let StreamContext {
            gpu,
            world,
            terrain,
            assets,
            frustum,
            quality,
            limits,
            budget,
            outbox,
            ..
        } = context;
        let own_limits = PlantLimits::of(world, limits);
        self.atlas_bytes = own_limits.atlases;
        self.cells.plan(world, own_limits.density, terrain, frustum, quality.plant_reach);
        // Cells are slow to fill, so with those in view they may take as much as two caches.
        let room = own_limits.total.saturating_sub(self.atlas_bytes + self.draws.mesh_bytes());
        self.cells.fit(room, 2 * cache_limit(limits), outbox);
        self.cells.prepare(gpu, budget, outbox);
        self.cells.prepare_jobs(world, &frustum.space);
        for layer in
            world.scatter_layers.iter().filter(|layer| self.cells.has_instances(layer.scatter.id))
        {
            Prototype::want(world, layer, assets);
        }
        Ok(())
    }

    fn next_request(
        &mut self,
        lane: Lane,
        terrain: &mut Terrain,
        outbox: &mut Outbox,
    ) -> Option<Request> {
        if lane == Lane::Compute { self.cells.next_request(terrain, outbox) } else { None }
    }

    fn deliver(
        &mut self,
        ticket: Ticket,
        reply: Reply,
        _: &mut Terrain,
        _: &mut Outbox,
    ) -> Option<Reply> {
        self.cells.deliver(ticket, reply)
    }

    fn collide(&self, context: &mut CollideContext) {
        hook!(Collision, bodies::gather(&self.cells, context));
    }

    fn prepare(&mut self, context: &mut PrepareContext) -> Result<(), GpuError> {
        self.draws.queue(context, &self.cells)
    }

    fn is_visible(&self, item: usize, view: &View) -> bool {
        self.draws.is_visible(item, view)
    }

    fn draw(&self, item: usize, context: &mut DrawContext) {
        self.draws.draw(item, &self.cells, context);
    }

    fn report(&self, _: &Manifest, _: &Terrain, status: &mut Status) {
        status.pending += self.cells.pending;
        status.bytes += self.atlas_bytes + self.draws.mesh_bytes() + self.cells.bytes;
        status.nearest_m = status.nearest_m.min(self.draws.nearest_m.unwrap_or(f64::MAX));
        status.is_animated |= self.draws.are_swaying;
        status.stats.plants = self.draws.in_view;
        (status.stats.plant_reach, status.stats.plant_density) =
            (self.cells.reach_share, self.cells.density);
    }

    #[cfg(not(target_arch = "wasm32"))]
    fn forecast(&mut self, forecast: &mut crate::render::Forecast) {
        let world = forecast.world;
        world
            .scatter_layers
            .iter()
            .for_each(|layer| Prototype::want(world, layer, &mut forecast.assets));
    }
}
