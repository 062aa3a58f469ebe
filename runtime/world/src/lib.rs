//! What a world is: heights, tiles, light, sky and ray queries. Pure: no I/O, no GL, no clock.
//!
//! Heights are part of the format. They come from integer hashes and from float operations that
//! IEEE 754 defines exactly, so a seed gives the same bits on every target and vector width.

mod area_tree;
pub mod exact;
pub mod features;
mod floor;
mod grid;
mod job;
mod land;
pub mod memory;
mod noise;
pub mod pattern;
pub mod sky;
pub mod space;
mod terrain;
pub mod tile;

pub use floor::{Floor, WaterColumn};
pub use grid::Grid;
pub use job::{Job, NativeAny, Runnable};
pub use land::{HeightsJob, Land};
pub use terrain::{Coverage, Generator, Samples};
