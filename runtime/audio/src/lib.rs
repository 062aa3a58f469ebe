//! Sound for the editor and the native player. A browser decodes and mixes by itself.

mod clip;
mod mixer;
mod output;

pub use clip::Clip;
pub use mixer::{Level, Mixer, SAMPLE_RATE};
pub use output::Speakers;
