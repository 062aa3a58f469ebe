//! Streams and draws a world with OpenGL. No window, no disk, no HTTP.
//!
//! A shell gives an [`Engine`] a manifest. Each frame it calls [`Engine::stream`] and [`Engine::prepare`], and then
//! [`Engine::draw`] if that asks for a picture. Whenever it has room for more work it takes [`Engine::next_request`],
//! and hands the outcome to [`Engine::deliver`].
//!
//! A shell needs only what is exported here. The public modules are for the editor's previews and overlays.

pub mod assets;
pub mod camera;
mod controls;
mod engine;
pub mod features;
#[cfg(not(target_arch = "wasm32"))]
mod forecast;
pub mod gpu;
mod memory;
mod pace;
mod quality;
pub mod render;
mod request;
#[cfg(not(target_arch = "wasm32"))]
mod screen;
pub mod sky;
mod sorted_map;
mod stats;
mod systems;
pub mod terrain;

pub use camera::Camera;
pub use controls::{Controls, Input, Itinerary, Role, Tour, TourProgress};
pub use engine::{Engine, Tick};
pub use features::models::instance_bounds;
#[cfg(not(target_arch = "wasm32"))]
pub use forecast::forecast;
pub use gpu::{Gpu, GpuError, Rect, Target};
pub use pace::Fidelity;
pub use quality::Quality;
pub use request::{Budget, Lane, Outbox, Reply, Request, Ticket, Work};
#[cfg(not(target_arch = "wasm32"))]
pub use screen::Screen;
pub use sky::SkyChoice;
pub use stats::Stats;
pub use terrain::tiles::TileState;
