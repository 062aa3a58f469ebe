//! Thin shells around the engine: wasm, a native window, and off-screen.

#[cfg(not(target_arch = "wasm32"))]
mod native;
mod playback;
mod quality;
pub mod visit;
#[cfg(target_arch = "wasm32")]
mod web;
#[cfg(target_arch = "wasm32")]
mod web_calls;
#[cfg(target_arch = "wasm32")]
mod web_math;

#[cfg(not(target_arch = "wasm32"))]
pub use native::*;
pub use quality::{Activity, DynamicResolution, IDLE_FRAME_S, Setting};
