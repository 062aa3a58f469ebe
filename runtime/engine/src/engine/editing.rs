//! What only an editor asks of an engine.

#[cfg(not(target_arch = "wasm32"))]
use std::any::Any;
use std::sync::Arc;

use farfield_formats::stream::Manifest;
use farfield_world::features::fresh_water::Network;
use farfield_world::tile::BrushDelta;

use super::Engine;
use crate::features;
use crate::features::fresh_water::Networks;
use crate::gpu::Gpu;
use crate::memory::Reserve;
use crate::pace::Change;
use crate::render::SceneView;
use crate::request::Budget;

/// What a frame may spend on showing brush deltas.
const BRUSH_MS: f64 = 4.0;

impl Engine {
    /// Changes the world in place. Only what differs is fetched or made again.
    pub fn set_world(&mut self, world: Manifest) {
        if world == self.world {
            return;
        }
        self.assets.keep_for(&world, &mut self.outbox);
        if world.skies != self.world.skies {
            self.sky.forget();
        }
        // What was withheld from the tiles for the old world may be far more than the new one needs.
        if world.scatter_layers != self.world.scatter_layers || world.drawing != self.world.drawing
        {
            self.reserve = Reserve::default();
        }
        features::start_systems(&world, &mut self.systems);
        #[cfg(not(target_arch = "wasm32"))]
        if let Some(overlays) = self.overlays() {
            overlays.show_stroke(None, |_| false);
        }
        self.renderer.clear();
        self.invalidate();
        (self.world, self.edition) = (world, self.edition + 1);
    }

    /// Has the next frame drawn, whether or not anything else has changed.
    pub fn invalidate(&mut self) {
        self.change = Change::View;
    }

    /// Has tiles keep what [`Self::show_brush_deltas`] needs, which is half as much memory again.
    pub fn allow_brush_deltas(&mut self) {
        self.terrain.tiles.deltas.are_allowed = true;
    }

    /// Shows edits of the ground ahead of the world that has them. Call it before each frame. Under a delta that covers
    /// many tiles, some wait for the next frames.
    pub fn show_brush_deltas(
        &mut self,
        new: impl IntoIterator<Item = BrushDelta>,
        now_ms: &dyn Fn() -> f64,
    ) {
        self.terrain.tiles.deltas.list.extend(new);
        if self.terrain.tiles.apply_deltas(&Budget {
            now_ms,
            clock_s: 0.0,
            end_ms: now_ms() + BRUSH_MS,
        }) {
            self.invalidate();
        }
    }

    /// Shows the overlays that a brush is painting. `land` has the whole stroke, of which `area` of `space` is new.
    #[cfg(not(target_arch = "wasm32"))]
    pub fn show_stroke(
        &mut self,
        land: farfield_world::Land,
        space: &farfield_world::space::Space,
        area: farfield_formats::world::Area,
    ) {
        if let Some(overlays) = self.overlays() {
            overlays.show_stroke(Some(land), |node| space.area_of(node).meets(&area));
        }
    }

    #[cfg(not(target_arch = "wasm32"))]
    fn overlays(&mut self) -> Option<&mut features::overlays::Overlays> {
        self.systems.iter_mut().find_map(|system| (&mut **system as &mut dyn Any).downcast_mut())
    }

    /// The generated lakes and rivers that it has, around its camera.
    pub fn generated_waters(&self) -> Vec<Arc<Network>> {
        let basins = self.terrain.tiles.inputs.get::<Networks>().map(|networks| &networks.basins);
        basins.into_iter().flatten().filter_map(|slot| slot.network.clone()).collect()
    }

    /// The context that it draws with.
    pub fn gpu(&self) -> &Gpu {
        &self.gpu
    }

    /// What the last frame had to draw. `None` before the first.
    pub fn scene(&self) -> Option<SceneView<'_>> {
        let Self { world, terrain, assets, sky, .. } = self;
        Some(SceneView { world, terrain, assets, sky, plan: &self.streamed.as_ref()?.plan })
    }

    /// An editor's own system of that type. It is added after the others if the engine has none.
    #[cfg(not(target_arch = "wasm32"))]
    pub fn system_mut<T: crate::render::System + Default>(&mut self) -> &mut T {
        if !self.systems.iter().any(|system| (system as &dyn Any).is::<T>()) {
            self.systems.0.push(Some(Box::<T>::default()));
        }
        let mut own = self
            .systems
            .iter_mut()
            .filter_map(|system| (&mut **system as &mut dyn Any).downcast_mut());
        own.next().expect("it has just been added")
    }
}
