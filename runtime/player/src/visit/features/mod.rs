//! What each deferred feature adds to a visit.

pub(super) mod actions;
pub(super) mod hotspots;
pub(super) mod sounds;
