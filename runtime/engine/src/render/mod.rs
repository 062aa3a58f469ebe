//! The renderer, and the methods through which a [`System`] streams and draws.

mod context;
mod patches;
mod queue;
mod renderer;
mod surface;
mod system;

#[cfg(not(target_arch = "wasm32"))]
pub use context::Forecast;
pub(crate) use context::{Casters, FrameNotes, SurfaceImage};
pub use context::{
    CollideContext, DrawContext, FramePlan, PrepareContext, SceneView, StreamContext,
    TargetContext, UpdateContext,
};
pub(crate) use patches::repeats_per_m;
pub(crate) use queue::{Draw, Phase, SortKey};
pub(crate) use renderer::{Frame, Renderer};
pub(crate) use surface::BoundSurface;
pub(crate) use system::Systems;
pub use system::{Status, System};
