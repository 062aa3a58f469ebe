use super::Engine;
use crate::TileState;

/// Figures for a HUD.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Stats {
    /// Pictures drawn so far.
    pub frames: u32,
    /// Fetches and jobs that are still wanted. Zero once the picture is final.
    pub pending: u32,
    /// In the last picture.
    pub triangles: u32,
    /// In the last picture.
    pub draw_calls: u32,
    /// About how many scattered things the last picture has in view.
    pub plants: u32,
    /// Tiles that wait for a worker or are with one.
    pub tiles_loading: u32,
    /// Tiles that wait to be decoded and uploaded.
    pub tiles_preparing: u32,
    /// Tiles that arrived after the camera had turned away.
    pub tiles_paused: u32,
    /// Tiles that can be drawn.
    pub tiles_ready: u32,
    /// What terrain, plants and assets take, in main and graphics memory.
    pub memory_bytes: usize,
    /// The share of their full reach over which plants are drawn. It is under one if memory is short.
    pub plant_reach: f32,
    /// The share of the plants that is kept. It is under one if memory is very short.
    pub plant_density: f32,
    /// What the last update took.
    pub streaming_ms: f32,
}

impl Engine {
    /// The figures of the last frame.
    pub fn stats(&self) -> Stats {
        let mut stats = Stats {
            pending: self.loading().max(self.pace.owes_picture.into()) as u32,
            triangles: self.renderer.draw_stats.triangles,
            draw_calls: self.renderer.draw_stats.draw_calls,
            plants: self.renderer.plants.in_view,
            plant_reach: self.cells.reach_share,
            plant_density: self.cells.density,
            ..self.stats
        };
        for (_, state) in self.terrain.tiles.states() {
            match state {
                TileState::Wanted | TileState::Loading => stats.tiles_loading += 1,
                TileState::Preparing => stats.tiles_preparing += 1,
                TileState::Paused => stats.tiles_paused += 1,
                TileState::Ready | TileState::Cached => stats.tiles_ready += 1,
                TileState::Failed => {}
            }
        }
        stats
    }
}
