mod bench;
mod context;
mod fetching;
mod input;
mod link;
mod loader;
mod offscreen;
mod overlay;
mod presenter;
mod session;
mod source;
mod web_player;
mod window;

pub use bench::{BenchOptions, BenchReport, CompileTime, FrameTimes, PhaseTime};
pub use loader::{Blobs, Loader, steady_clock_ms};
pub use offscreen::Offscreen;
pub use presenter::{Backdrop, Notice, Presenter};
pub use session::PlayOptions;
pub use source::Source;
pub use web_player::{LinkedPlayer, WebPlayer};
pub use window::play;

/// False on a Unix system with neither an X11 nor a Wayland display.
pub fn has_display() -> bool {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    !cfg!(all(unix, not(target_vendor = "apple")))
        || ["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"].into_iter().any(is_set)
}
