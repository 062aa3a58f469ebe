use serde::{Deserialize, Serialize};

use crate::check::{Checked, require, within};
use crate::stream::{Manifest, Section};
use crate::wire_struct;
use crate::world::View;

/// How a scene's tour begins and ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct TourSettings {
    /// Whether it is playing when a visit begins.
    pub plays: bool,
    /// Whether it goes on from its last stop to its first.
    pub loops: bool,
}

impl Default for TourSettings {
    fn default() -> Self {
        Self { plays: false, loops: true }
    }
}

/// A tour as a player takes it.
#[derive(Clone, Debug, PartialEq)]
pub struct TourPlan {
    /// How it begins and ends.
    pub settings: TourSettings,
    /// In order.
    pub stops: Vec<TourStop>,
}

/// A view that the tour rests at.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TourStop {
    /// An index into the manifest's `views`.
    pub view: u32,
    /// How long the flight to it takes. Without one, that follows from the distance.
    pub duration_s: Option<f32>,
    /// How long the tour rests there.
    pub hold_s: f32,
}

impl TourPlan {
    /// The tour of those views.
    pub fn of(views: &[View], settings: TourSettings) -> Self {
        let stop = |(view, own): (u32, &View)| {
            own.in_tour.then_some(TourStop { view, duration_s: own.duration_s, hold_s: own.hold_s })
        };
        Self { settings, stops: (0..).zip(views).filter_map(stop).collect() }
    }
}

impl Manifest {
    /// The tour of a world that has no such section rests at every view for the usual time.
    pub fn tour_plan(&self) -> TourPlan {
        self.tour.clone().unwrap_or_else(|| TourPlan::of(&self.views, TourSettings::default()))
    }
}

wire_struct!(TourSettings { plays, loops });
wire_struct!(TourPlan { settings, stops });
wire_struct!(TourStop { view, duration_s, hold_s });

impl Section for Option<TourPlan> {
    const TAG: [u8; 4] = *b"TOUR";
    const VERSION: u8 = 1;

    fn check_in(&self, world: &Manifest) -> Checked {
        self.iter().flat_map(|tour| &tour.stops).try_for_each(|stop| {
            require("view", (stop.view as usize) < world.views.len(), "must name a view")?;
            within("duration_s", stop.duration_s.unwrap_or(0.0), View::TIME_S)?;
            within("hold_s", stop.hold_s, View::TIME_S)
        })
    }
}
