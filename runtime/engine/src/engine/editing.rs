//! What only an editor asks of an engine.

use farfield_formats::stream::Manifest;
use farfield_world::space::Node;
use farfield_world::tile::BrushDelta;

use super::Engine;
use crate::frame::Viewpoint;
use crate::memory::Reserve;
use crate::renderer::Subject;
use crate::request::Budget;
use crate::terrain::{Displaced, Displacing};
use crate::{Camera, GpuError, Rect};

/// What a frame may spend on showing brush deltas.
const TOUCHING_MS: f64 = 4.0;

impl Engine {
    /// Changes the world in place. Only what differs is fetched or made again.
    pub fn set_world(&mut self, world: Manifest) {
        self.assets.keep_for(&world, &mut self.outbox);
        if world.skies != self.world.skies {
            self.sky.forget();
        }
        if world.scatter_layers != self.world.scatter_layers || world.drawing != self.world.drawing
        {
            self.reserve = Reserve::default();
        }
        if world != self.world {
            self.edited = true;
            self.renderer.forget();
        }
        self.world = world;
    }

    /// Has tiles keep what [`Self::show_brush_deltas`] needs, which is half as much memory again.
    pub fn allow_brush_deltas(&mut self) {
        self.terrain.tiles.deltas.are_allowed = true;
    }

    /// Shows edits of the features ahead of the world that has them. Call it before each update.
    /// Under a brush delta that covers many tiles, some wait for the next frames.
    pub fn show_brush_deltas(
        &mut self,
        new: impl IntoIterator<Item = BrushDelta>,
        now_ms: &dyn Fn() -> f64,
    ) {
        self.terrain.tiles.deltas.list.extend(new);
        self.edited |= self.terrain.tiles.apply_deltas(&Budget {
            now_ms,
            clock_s: 0.0,
            end_ms: now_ms() + TOUCHING_MS,
        });
    }

    /// Says when a planet's heights come from the vertex shader.
    pub fn displace(&mut self, displacing: Displacing) {
        self.edited |= std::mem::replace(&mut self.terrain.displacing, displacing) != displacing;
    }

    /// The heights that the vertex shader finds at the first corner of each of a node's 32 x 32 cells,
    /// from where the camera was last. `None` if it cannot make this world.
    pub fn displaced_heights_m(&self, node: Node) -> Result<Option<Vec<f32>>, GpuError> {
        let displaced = Displaced::new(&self.gpu, &self.world, &self.terrain.space)?;
        displaced
            .map(|displaced| displaced.heights_m(&self.gpu, &self.terrain.space, node))
            .transpose()
    }

    /// The same from another camera, which sees what was chosen for the engine's own.
    pub(crate) fn draw_from_outside(&mut self, camera: &Camera, rect: Rect) {
        let Self { world, terrain, assets, sky, cells, .. } = self;
        let subject = Subject { world, terrain, assets, sky, cells };
        if let Some(plan) = &self.plan {
            self.renderer.draw_shadows(subject, plan);
            self.renderer.draw_from(subject, plan, (Viewpoint::Outside, camera), rect);
        }
    }
}
