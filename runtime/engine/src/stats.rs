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
