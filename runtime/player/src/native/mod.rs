mod context;
mod input;
mod loader;
mod offscreen;
mod session;
mod source;
mod window;

pub use loader::{Blobs, Loader, steady_clock_ms};
pub use offscreen::Offscreen;
pub use source::Source;
pub use window::{PlayOptions, play};

/// A web player, as `./dev player` built it. There is one for each kind of world, so that a visitor
/// does not download the code of the other.
#[derive(Clone, Copy, Debug)]
pub struct WebPlayer {
    /// Its JavaScript.
    pub script: &'static [u8],
    /// Its WebAssembly.
    pub module: &'static [u8],
}

impl WebPlayer {
    /// The module that other pages embed a scene with, and its type declarations.
    pub const API: [&[u8]; 2] =
        [include_bytes!("../../bundle/farfield.js"), include_bytes!("../../bundle/farfield.d.ts")];
    /// For flat worlds.
    pub const FLAT: Self = Self {
        script: include_bytes!("../../bundle/flat.js"),
        module: include_bytes!("../../bundle/flat.wasm"),
    };
    /// For planets.
    pub const PLANET: Self = Self {
        script: include_bytes!("../../bundle/planets.js"),
        module: include_bytes!("../../bundle/planets.wasm"),
    };
}

/// False on a Unix system with neither an X11 nor a Wayland display.
pub fn has_display() -> bool {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    !cfg!(all(unix, not(target_vendor = "apple")))
        || ["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"].into_iter().any(is_set)
}
