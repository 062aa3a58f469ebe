//! A flight through the saved views, which rests at each.

use farfield_formats::features::navigation::TourPlan;
use farfield_formats::world::{CameraMode, View};

use super::Controls;
use super::leg::Leg;

/// While a tour follows a page, it rests at each stop for this share of the scrolling from one to the next.
const SCROLLED_REST: f32 = 0.3;

/// Leads a camera from stop to stop. It begins by playing, bound for the first.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tour {
    motion: Motion,
    /// The index of the stop that it is bound for, or rests at.
    stop: usize,
    /// The stop that [`Self::advance`] last told of.
    announced: Option<usize>,
    /// With the index of the stop at its end.
    leg: Option<(usize, Leg)>,
    /// Since the leg began.
    elapsed_s: f32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Motion {
    /// It goes on from each stop to the next.
    #[default]
    Playing,
    /// It flies to its stop, and pauses there.
    Stepping,
    /// It goes to that share of the whole way, and pauses there.
    Seeking(f32),
    /// The camera is the visitor's.
    Paused,
}

/// What a tour runs through.
#[derive(Clone, Copy)]
pub struct Itinerary<'a> {
    /// The stops.
    pub plan: &'a TourPlan,
    /// What those name.
    pub views: &'a [View],
    /// Whether the camera cuts from stop to stop, for a visitor who has asked for less motion.
    pub cuts: bool,
}

/// What came of one frame of a tour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TourProgress {
    /// Nothing new.
    Continues,
    /// It has set out for the stop of that index.
    SetsOut(usize),
    /// It has no stop left.
    Ends,
}

impl Itinerary<'_> {
    fn view(&self, stop: usize) -> &View {
        &self.views[self.plan.stops[stop].view as usize]
    }
}

impl Tour {
    /// The index of the stop that it is bound for, or rests at.
    pub fn stop(&self) -> usize {
        self.stop
    }

    /// Whether it goes on by itself.
    pub fn is_playing(&self) -> bool {
        self.motion == Motion::Playing
    }

    /// Whether the camera is the tour's, and not the visitor's.
    pub fn leads(&self) -> bool {
        self.motion != Motion::Paused
    }

    /// Goes on from where the camera is.
    pub fn play(&mut self) {
        if !self.is_playing() {
            (self.motion, self.leg) = (Motion::Playing, None);
        }
    }

    /// Gives the camera back. A visitor who may not fly is not left in the air, and is taken to the stop.
    pub fn pause(&mut self, controls: &mut Controls) {
        if let Some((_, leg)) = self.leg.take()
            && self.leads()
            && controls.allowed(CameraMode::Fly) != CameraMode::Fly
        {
            leg.place(1.0, controls);
        }
        self.motion = Motion::Paused;
    }

    /// Sets out for the stop of that index. A tour that was not playing pauses there.
    pub fn step_to(&mut self, stop: usize) {
        (self.stop, self.leg, self.announced) = (stop, None, None);
        if !self.is_playing() {
            self.motion = Motion::Stepping;
        }
    }

    /// Goes to a share of the way from the first stop to the last, and pauses there.
    pub fn seek(&mut self, share: f32) {
        if matches!(self.motion, Motion::Playing | Motion::Stepping) {
            self.leg = None;
        }
        self.motion = Motion::Seeking(share);
    }

    /// Moves the camera on.
    pub fn advance(
        &mut self,
        controls: &mut Controls,
        route: Itinerary,
        elapsed_s: f32,
    ) -> TourProgress {
        let count = route.plan.stops.len();
        if self.stop >= count {
            return TourProgress::Ends;
        }
        match self.motion {
            Motion::Paused => {}
            Motion::Seeking(share) => self.follow(share, controls, route),
            Motion::Playing | Motion::Stepping => {
                if self.fly(controls, route, elapsed_s) {
                    if self.stop + 1 == count && !route.plan.settings.loops {
                        return TourProgress::Ends;
                    }
                    self.step_to((self.stop + 1) % count);
                }
            }
        }
        let is_new = self.announced.replace(self.stop) != Some(self.stop);
        if is_new { TourProgress::SetsOut(self.stop) } else { TourProgress::Continues }
    }

    /// True once it has rested at its stop for long enough.
    fn fly(&mut self, controls: &mut Controls, route: Itinerary, elapsed_s: f32) -> bool {
        if self.leg.is_none() {
            self.elapsed_s = 0.0;
        }
        let (_, leg) =
            *self.leg.get_or_insert_with(|| (self.stop, Leg::to(route.view(self.stop), controls)));
        let stop = route.plan.stops[self.stop];
        let duration_s = leg.duration_s(stop.duration_s);
        self.elapsed_s += elapsed_s;
        // A cut takes as long as the flight, which leaves as long to read the caption.
        let has_arrived = route.cuts || self.elapsed_s >= duration_s;
        leg.place(if has_arrived { 1.0 } else { self.elapsed_s / duration_s }, controls);
        if has_arrived && self.motion == Motion::Stepping {
            (self.motion, self.leg) = (Motion::Paused, None);
        }
        self.is_playing() && self.elapsed_s > duration_s + stop.hold_s
    }

    fn follow(&mut self, share: f32, controls: &mut Controls, route: Itinerary) {
        let last = route.plan.stops.len() - 1;
        let way = share.clamp(0.0, 1.0) * last as f32;
        let end = (way as usize + 1).min(last);
        let start = end.saturating_sub(1);
        self.leg.take_if(|(known, _)| *known != end);
        let (_, leg) = *self.leg.get_or_insert_with(|| {
            controls.go_to(route.view(start));
            (end, Leg::to(route.view(end), controls))
        });
        let along = ((way - start as f32 - 0.5) / (1.0 - SCROLLED_REST) + 0.5).clamp(0.0, 1.0);
        leg.place(if route.cuts { along.round() } else { along }, controls);
        (self.stop, self.motion) = (if along < 0.5 { start } else { end }, Motion::Paused);
    }
}
