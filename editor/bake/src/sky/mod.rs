//! Ways to make a sky's palettes: with a brush, from a photograph, and from physics.

mod brush;
mod clear;
mod photograph;
mod stroke;

pub use brush::SkyBrush;
pub use clear::as_clear_sky;
pub use photograph::take_dome_from;
pub use stroke::SkyStroke;
