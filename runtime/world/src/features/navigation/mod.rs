//! Where a visitor can go: on foot, and within a world's boundaries.

mod boundaries;
mod walker;

pub use boundaries::{Excess, excess_of};
pub use walker::{EYE_HEIGHT_M, Stride, Surroundings, Walker};
