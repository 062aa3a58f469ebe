use std::any::Any;

use farfield_formats::stream::Manifest;
use farfield_world::NativeAny;

use super::{
    CollideContext, DrawContext, PrepareContext, SceneView, StreamContext, TargetContext,
    UpdateContext,
};
use crate::assets::Assets;
use crate::camera::View;
use crate::gpu::{GpuError, NativeSend, Program};
use crate::request::{Lane, Outbox, Reply, Request, Ticket};
use crate::stats::Stats;
use crate::terrain::Terrain;

#[cfg(not(target_arch = "wasm32"))]
use super::Forecast;

/// One part of the engine, such as the sea or the plants. The engine knows it only through these methods, which are
/// listed in the order that a frame calls them. Each does nothing by default.
#[expect(unused_variables, reason = "the default methods do nothing")]
pub trait System: NativeAny + NativeSend {
    /// Follows the world and the camera, before any tile is planned.
    fn update(&mut self, context: &mut UpdateContext) {}

    /// Uploads what has arrived, evicts what has no room, and wants what is in view.
    fn stream(&mut self, context: &mut StreamContext) -> Result<(), GpuError> {
        Ok(())
    }

    /// Its most urgent work of that lane which has not been handed out.
    fn next_request(
        &mut self,
        lane: Lane,
        terrain: &mut Terrain,
        outbox: &mut Outbox,
    ) -> Option<Request> {
        None
    }

    /// Takes the reply to one of its requests, and gives any other back.
    fn deliver(
        &mut self,
        ticket: Ticket,
        reply: Reply,
        terrain: &mut Terrain,
        outbox: &mut Outbox,
    ) -> Option<Reply> {
        Some(reply)
    }

    /// Gives a camera's colliders the meshes and the bodies that it has.
    fn collide(&self, context: &mut CollideContext) {}

    /// Queues its draws. This is called only when the picture has changed.
    fn prepare(&mut self, context: &mut PrepareContext) -> Result<(), GpuError> {
        Ok(())
    }

    /// Wants the assets that depend on which patches have been selected. This is called in every frame.
    fn want_for_patches(&self, world: &Manifest, ground_px_per_m: f32, assets: &mut Assets) {}

    /// Has the scene drawn into targets of its own, such as a shadow map, before the main view.
    fn draw_targets(&self, context: &mut TargetContext) {}

    /// Whether one of its queued items shows in that view.
    fn is_visible(&self, item: usize, view: &View) -> bool {
        true
    }

    /// Sets the uniforms that it adds to everyone's shaders. This is called for each program that a view binds.
    fn bind(&self, program: &mut Program, context: SceneView, view: &View) {}

    /// Draws one of its queued items. The draw's program is bound, and its render state is set.
    fn draw(&self, item: usize, context: &mut DrawContext) {}

    /// Adds its own figures to those of the whole engine.
    fn report(&self, world: &Manifest, terrain: &Terrain, status: &mut Status) {}

    /// Itself, if other systems look it up with [`StreamContext::system`].
    fn as_any(&self) -> Option<&dyn Any> {
        None
    }

    /// Wants all that it would fetch for one fully loaded view, with no GPU.
    #[cfg(not(target_arch = "wasm32"))]
    fn forecast(&mut self, forecast: &mut Forecast) {}
}

/// What the systems report, summed over all of them.
#[derive(Clone, Copy)]
pub struct Status {
    /// Work that is wanted or under way, and transitions that have not ended.
    pub(crate) pending: usize,
    /// What they hold outside the tiles and the assets.
    pub(crate) bytes: usize,
    /// The distance to the nearest thing that they draw.
    pub(crate) nearest_m: f64,
    /// Whether the picture changes with time alone.
    pub(crate) is_animated: bool,
    /// Figures for a HUD.
    pub(crate) stats: Stats,
}

/// The engine's systems, in the order that they are called. A slot is empty until its system is needed.
#[derive(Default)]
pub(crate) struct Systems(pub(crate) Vec<Option<Box<dyn System>>>);

impl Systems {
    pub(crate) fn iter(&self) -> impl Iterator<Item = &dyn System> {
        self.0.iter().filter_map(Option::as_deref)
    }

    pub(crate) fn iter_mut(&mut self) -> impl Iterator<Item = &mut Box<dyn System>> {
        self.0.iter_mut().flatten()
    }

    pub(crate) fn status(&self, world: &Manifest, terrain: &Terrain) -> Status {
        let mut status = Status {
            pending: 0,
            bytes: 0,
            nearest_m: f64::MAX,
            is_animated: false,
            stats: Stats { plant_reach: 1.0, plant_density: 1.0, ..Stats::default() },
        };
        self.iter().for_each(|system| system.report(world, terrain, &mut status));
        status
    }
}
