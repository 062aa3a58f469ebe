//! What only a planet has. Its quadtree is in [`crate::space`], since a sphere is a kind of space.

mod climate;
mod globe;

pub use climate::Climate;
pub use globe::Globe;
