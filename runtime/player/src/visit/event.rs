//! What a visit tells its shell.

use farfield_formats::features::models::ObjectId;

/// Something that the engine is to show differently.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    /// It blends into the sky's state of that index, and the day stops.
    Sky(usize),
    /// An object shows, or does not.
    Shown(ObjectId, bool),
}

/// Something for the interface to show, to play or to pass on. A number is an index into a list of the manifest or of
/// the annotations.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    /// The camera is at that view or bound for it, and its caption is due.
    ViewShown(u32),
    /// No caption is due any more.
    ViewLeft,
    /// The tour has set out for a stop.
    TourStep {
        /// Among the stops.
        stop: u32,
        /// Among the views.
        view: u32,
    },
    /// That hotspot's card is due, if it has one.
    HotspotOpened(u32),
    /// The camera has entered that trigger zone (true), or left it.
    ZoneCrossed(u32, bool),
    /// An object shows now (true), or does not.
    ObjectShown(ObjectId, bool),
    /// That card is due.
    Card(u32),
    /// That link is to be opened.
    Link(u32),
    /// That sound is to play from its beginning (true), or to stop.
    Sound(u32, bool),
}
