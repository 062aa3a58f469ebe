//! Streams and draws a world through glow. No window, no disk, no HTTP.
//!
//! A shell gives an [`Engine`] a manifest. Each frame it calls [`Engine::update`] and
//! [`Engine::draw`]. Whenever it has room for more work it takes [`Engine::next_request`], and
//! hands the outcome to [`Engine::deliver`].

mod assets;
mod camera;
mod engine;
mod frame;
mod gpu;
mod mesh;
mod overlay;
mod request;
mod sky;
mod sorted_map;
mod terrain;

pub use camera::{Camera, Controls, Input};
pub use engine::{Engine, Stats, Tick};
pub use gpu::{Gpu, GpuError, Rect, Target};
pub use mesh::instance_bounds;
pub use overlay::{Guides, Overlay};
pub use request::{Lane, Reply, Request, Ticket, Work};
pub use terrain::tiles::TileState;
