//! How visitors get about: their camera modes, where they may go, and the tour. Every world has this feature.

mod settings;
mod tour;

pub use settings::{Boundary, Navigation};
pub use tour::{TourPlan, TourSettings, TourStop};

use crate::stream::Manifest;

pub(super) const TITLE: &str = "Walking, tours and the toolbar";

pub(super) fn is_used(_: &Manifest) -> bool {
    true
}
