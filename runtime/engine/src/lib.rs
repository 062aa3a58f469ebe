//! Streams and draws a world through glow. No window, no disk, no HTTP.
//!
//! A shell gives an [`Engine`] a manifest. Each frame it calls [`Engine::update`], and
//! [`Engine::draw`] if that asks for a picture. Whenever it has room for more work it takes [`Engine::next_request`], and
//! hands the outcome to [`Engine::deliver`].

mod assets;
mod camera;
mod cover;
mod engine;
mod forecast;
mod frame;
mod gpu;
mod materials;
mod memory;
mod models;
mod outline;
mod overlay;
mod pace;
mod plants;
mod renderer;
mod request;
mod screen;
mod shadows;
mod showroom;
mod sky;
mod smoothing;
mod sorted_map;
mod studio;
mod terrain;

pub use camera::{Camera, Controls, Input, Tour};
pub use engine::{Engine, Stats, Tick};
pub use forecast::forecast;
pub use gpu::{Gpu, GpuError, Rect, Target};
pub use models::instance_bounds;
pub use outline::{Outline, Placed};
pub use overlay::{GroundGuides, Guides, Overlay};
pub use pace::Fidelity;
pub use request::{Lane, Reply, Request, Ticket, Work};
pub use screen::Screen;
pub use showroom::{Blank, MaterialPreview, Rendering, Showing, displace};
pub use sky::SkyChoice;
pub use studio::{Edges, ModelPreview, PreviewMesh, Staging};
pub use terrain::Displacing;
pub use terrain::tiles::TileState;
