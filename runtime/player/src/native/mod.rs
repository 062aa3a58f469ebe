mod context;
mod input;
mod loader;
mod offscreen;
mod source;
mod window;

pub use loader::{Blobs, Loader, steady_clock_ms};
pub use offscreen::Offscreen;
pub use source::Source;
pub use window::{PlayOptions, play};

/// The script of the web player, as `./dev player` built it.
pub const WEB_SCRIPT: &[u8] = include_bytes!("../../bundle/player.js");

/// Its WebAssembly module.
pub const WEB_MODULE: &[u8] = include_bytes!("../../bundle/player.wasm");

/// False on a Unix system with neither an X11 nor a Wayland display.
pub fn has_display() -> bool {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    !cfg!(all(unix, not(target_vendor = "apple")))
        || ["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"].into_iter().any(is_set)
}
