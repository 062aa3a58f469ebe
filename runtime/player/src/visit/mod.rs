//! One visitor's way through a world: the tour, clicks, and what those set off. It draws nothing and plays nothing. Both
//! players and the editor each present its [`Event`]s in their own way.

mod event;
mod features;
mod sight;

pub use event::{Change, Event};
pub use features::hotspots::{LABEL_HEIGHT, PlacedLabel};
pub use features::sounds::SoundLevel;
pub use sight::Sight;

use farfield_engine::{Controls, Input, Itinerary, Tour, TourProgress};
use farfield_formats::features::actions::Cause;
use farfield_formats::features::models::ObjectId;
use farfield_formats::features::navigation::TourPlan;
use farfield_formats::hook;
use farfield_formats::stream::Manifest;
use farfield_world::features::collision::{RayHit, Targets};
use farfield_world::space::Ray;

use features::actions::ZoneWatch;
use features::hotspots::LabelLayout;

/// A view's caption goes once the visitor has moved for so long.
const CAPTION_S: f32 = 4.0;

/// A tour moves on by no more than this in a frame.
const LONGEST_STEP_S: f32 = 1.0;

/// What a visit takes place in.
pub struct Venue<'a> {
    /// The world.
    pub world: &'a Manifest,
    /// The visitor's camera.
    pub controls: &'a mut Controls,
}

/// How a visit begins.
#[derive(Clone, Copy, Debug, Default)]
pub struct Arrival {
    /// Whether it goes on from one in another version or context, so that the visitor is not greeted again.
    pub resumes: bool,
    /// Whether the link has chosen where it starts. The tour then waits to be asked for.
    pub is_deep_link: bool,
}

/// The state of a visit.
#[derive(Default)]
pub struct Visit {
    /// The index of the view that the camera was last at or bound for. `None` if it has been put elsewhere.
    pub view: Option<usize>,
    /// The tour, while it plays or is paused.
    pub tour: Option<Tour>,
    /// Whether the visitor has asked for less motion.
    pub reduces_motion: bool,
    /// `None` until the visit has started.
    plan: Option<TourPlan>,
    /// Whether the caption of `view` has been told of.
    is_announced: bool,
    /// How long the visitor has moved since then.
    strayed_s: f32,
    /// Whether the tour has moved the camera since the visitor last did.
    is_carried: bool,
    zones: ZoneWatch,
    labels: LabelLayout,
    changes: Vec<Change>,
    events: Vec<Event>,
}

impl Visit {
    /// Runs the actions of the start. Until then, no zone is heard and no tour moves.
    pub fn start(&mut self, venue: &mut Venue, arrival: Arrival) {
        let plan = venue.world.tour_plan();
        let is_free = !(arrival.resumes || arrival.is_deep_link);
        if plan.settings.plays && is_free && !self.reduces_motion {
            self.tour.get_or_insert_default();
        }
        self.plan = Some(plan);
        hook!(Actions, self.run_start(venue, arrival));
    }

    /// How many stops the tour has.
    pub fn stops(&self) -> usize {
        self.plan.as_ref().map_or(0, |plan| plan.stops.len())
    }

    /// Puts the camera at a saved view, and ends the tour. Does nothing if there is no such view.
    pub fn go_to_view(&mut self, venue: &mut Venue, index: usize) {
        if let Some(view) = venue.world.views.get(index) {
            (self.view, self.tour, self.is_announced) = (Some(index), None, false);
            venue.controls.go_to(view);
        }
    }

    /// Says that the camera has been put at no saved view, which ends the tour.
    pub fn leave_views(&mut self) {
        (self.view, self.tour, self.is_announced) = (None, None, false);
    }

    /// Plays the tour from where it was paused, or else from its first stop.
    pub fn play_tour(&mut self) {
        self.tour.get_or_insert_default().play();
    }

    /// Whether the tour goes on by itself.
    pub fn is_touring(&self) -> bool {
        self.tour.as_ref().is_some_and(Tour::is_playing)
    }

    /// Plays the tour, or pauses it if it is playing.
    pub fn toggle_tour(&mut self, controls: &mut Controls) {
        if self.is_touring() { self.pause_tour(controls) } else { self.play_tour() }
    }

    /// Gives the camera back to the visitor, and keeps the tour's place.
    pub fn pause_tour(&mut self, controls: &mut Controls) {
        if let Some(tour) = &mut self.tour {
            tour.pause(controls);
        }
    }

    /// Ends the tour where it is.
    pub fn end_tour(&mut self, controls: &mut Controls) {
        self.pause_tour(controls);
        self.tour = None;
    }

    /// Flies to the next stop, or to the one before, going round. With no tour, it begins one that is paused at the
    /// first stop or the last.
    pub fn step_tour(&mut self, controls: &mut Controls, is_forward: bool) {
        let (count, at) = (self.stops().max(1), self.tour.as_ref().map(Tour::stop));
        let stop = if is_forward { at.map_or(0, |at| at + 1) } else { at.unwrap_or(0) + count - 1 };
        let tour = self.tour.get_or_insert_default();
        if at.is_none() {
            tour.pause(controls);
        }
        tour.step_to(stop % count);
    }

    /// Goes to a share of the way from the tour's first stop to its last.
    pub fn seek_tour(&mut self, share: f32) {
        self.tour.get_or_insert_default().seek(share);
    }

    /// Applies one frame's input. Any input pauses the tour. True while the camera is moving.
    pub fn update(&mut self, venue: &mut Venue, input: &Input, elapsed_s: f32) -> bool {
        if *input != Input::default() {
            self.pause_tour(venue.controls);
            self.is_carried = false;
        }
        venue.controls.banks = !self.reduces_motion;
        let has_moved = self.advance_tour(venue, elapsed_s) || self.roam(venue, input, elapsed_s);
        if self.plan.is_some() && !std::mem::replace(&mut self.is_announced, true) {
            self.events
                .push(self.view.map_or(Event::ViewLeft, |view| Event::ViewShown(view as u32)));
            self.strayed_s = 0.0;
        }
        has_moved
    }

    /// True if the camera was the tour's in this frame.
    fn advance_tour(&mut self, Venue { world, controls }: &mut Venue, elapsed_s: f32) -> bool {
        let (Some(tour), Some(plan)) = (self.tour.as_mut().filter(|tour| tour.leads()), &self.plan)
        else {
            return false;
        };
        let route = Itinerary { plan, views: &world.views, cuts: self.reduces_motion };
        match tour.advance(controls, route, elapsed_s.min(LONGEST_STEP_S)) {
            TourProgress::Continues => {}
            TourProgress::SetsOut(stop) => {
                let view = plan.stops[stop].view as usize;
                (self.view, self.is_announced) = (Some(view), false);
                self.events.push(Event::TourStep { stop: stop as u32, view: view as u32 });
                let sky = world
                    .skies
                    .iter()
                    .position(|sky| Some(&sky.name) == world.views[view].sky.as_ref());
                self.changes.extend(sky.map(Change::Sky));
            }
            TourProgress::Ends => self.tour = None,
        }
        // A flight of the tour is not the visitor's way into a zone.
        self.zones.forget_place();
        self.is_carried = true;
        true
    }

    /// The visitor's own move.
    fn roam(&mut self, venue: &mut Venue, input: &Input, elapsed_s: f32) -> bool {
        let controls = &mut *venue.controls;
        hook!(VisitorSettings, controls.keep_to_modes(input));
        let was_returned = self.view.is_none()
            && hook!(VisitorSettings, controls.return_to_boundaries()) == Some(true);
        let has_moved = controls.update(input, elapsed_s) || was_returned;
        if has_moved && self.tour.is_none() && self.strayed_s < CAPTION_S {
            self.strayed_s += elapsed_s;
            self.events.extend((self.strayed_s >= CAPTION_S).then_some(Event::ViewLeft));
        }
        let hears_zones = self.plan.is_some() && !(self.is_carried && self.tour.is_some());
        // An action may have moved the camera, and then the next frame must not wait for input.
        has_moved | (hears_zones && hook!(Actions, self.watch_zones(venue)) == Some(true))
    }

    /// The first object that the ray meets before the ground.
    pub fn pick_object(controls: &Controls, ray: Ray) -> Option<RayHit> {
        let cast = || controls.colliders.cast(&controls.space(), ray, f64::MAX, Targets::Objects);
        let hit = hook!(Collision, cast())??;
        // The ground is found to within 0.3%, and a floor may lie right on it.
        let is_hidden = controls
            .floor()
            .along(&ray)
            .is_some_and(|ground_m| ground_m * 1.005 + 0.3 < hit.distance_m);
        (!is_hidden).then_some(hit)
    }

    /// Whether a click on that object runs any action.
    pub fn is_clickable(world: &Manifest, id: ObjectId) -> bool {
        world.actions.triggers.iter().any(|trigger| trigger.cause == Cause::ObjectClicked(id))
    }

    /// Runs an object's actions.
    pub fn click(&mut self, venue: &mut Venue, id: ObjectId) {
        hook!(Actions, self.run(venue, Cause::ObjectClicked(id)));
    }

    /// Tells of the hotspot, whose card is then to be shown, and runs its actions.
    pub fn open_hotspot(&mut self, venue: &mut Venue, index: u32) {
        self.events.push(Event::HotspotOpened(index));
        hook!(Actions, self.run(venue, Cause::HotspotOpened(index)));
    }

    /// Shows or hides an object.
    pub fn set_shown(&mut self, controls: &mut Controls, id: ObjectId, is_shown: bool) {
        controls.colliders.set_shown(id, is_shown);
        self.changes.push(Change::Shown(id, is_shown));
        self.events.push(Event::ObjectShown(id, is_shown));
    }

    /// The labels that have room and that nothing hides. `widths` has that of each hotspot's, in the sight's units.
    pub fn lay_out_labels(
        &mut self,
        world: &Manifest,
        sight: &Sight,
        widths: &[f32],
    ) -> Vec<PlacedLabel> {
        hook!(Hotspots, self.labels.lay_out(world, sight, widths)).unwrap_or_default()
    }

    /// How each of the world's sounds is heard from the camera.
    pub fn sound_levels(world: &Manifest, controls: &Controls) -> Vec<SoundLevel> {
        hook!(Sounds, features::sounds::levels(world, controls)).unwrap_or_default()
    }

    /// What the engine is to show differently since the last call.
    pub fn take_changes(&mut self) -> Vec<Change> {
        std::mem::take(&mut self.changes)
    }

    /// What has happened since the last call.
    pub fn take_events(&mut self) -> Vec<Event> {
        std::mem::take(&mut self.events)
    }
}
