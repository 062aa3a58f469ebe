//! Runs a world's actions, and hears the camera cross its trigger zones.

use farfield_formats::features::actions::{BakedAction, BakedZone, Cause};
use farfield_world::space::{Bounds, Ray};
use glam::{DVec3, Quat, Vec3};

use crate::visit::event::{Change, Event};
use crate::visit::{Arrival, Venue, Visit};

/// A move in one frame that is longer is a jump, which passes through no zone on its way.
const LONGEST_STRIDE_M: f64 = 15.0;

/// Which zones the camera is in.
#[derive(Default)]
pub(in crate::visit) struct ZoneWatch {
    states: Vec<ZoneState>,
    /// In the world's own axes.
    last_eye_m: Option<DVec3>,
}

#[derive(Clone, Copy, Default)]
struct ZoneState {
    is_inside: bool,
    /// How often the camera has entered or left it.
    crossings: u32,
}

impl ZoneWatch {
    /// The camera's next place is not taken to have been reached from its last.
    pub(in crate::visit) fn forget_place(&mut self) {
        self.last_eye_m = None;
    }
}

/// Whether any of the way from `from_m` to `to_m` lies in the zone.
fn meets(zone: &BakedZone, from_m: DVec3, to_m: DVec3) -> bool {
    let back = Quat::from_array(zone.rotation).as_dquat().conjugate();
    let (half_m, way_m) = (Vec3::from(zone.size_m).as_dvec3() / 2.0, back * (to_m - from_m));
    let origin = back * (from_m - DVec3::from(zone.centre_m));
    let ray = Ray { origin, direction: way_m.normalize_or(DVec3::Y) };
    ray.enters(&Bounds { min: -half_m, max: half_m })
        .is_some_and(|entry_m| entry_m <= way_m.length())
}

impl Visit {
    /// Returns whether any zone was entered or left.
    pub(in crate::visit) fn watch_zones(&mut self, venue: &mut Venue) -> bool {
        let zones = &venue.world.actions.zones;
        let eye_m = venue.controls.space().to_planet(venue.controls.camera.eye_m);
        let last_m = self.zones.last_eye_m.replace(eye_m);
        let from_m =
            last_m.filter(|last_m| last_m.distance(eye_m) < LONGEST_STRIDE_M).unwrap_or(eye_m);
        self.zones.states.resize(zones.len(), ZoneState::default());
        let told = self.events.len();
        for (index, zone) in zones.iter().enumerate() {
            // A runner may enter a thin zone and leave it in one frame.
            if !self.zones.states[index].is_inside && meets(zone, from_m, eye_m) {
                self.cross(venue, index, zone);
            }
            if self.zones.states[index].is_inside && !meets(zone, eye_m, eye_m) {
                self.cross(venue, index, zone);
            }
        }
        self.events.len() > told
    }

    fn cross(&mut self, venue: &mut Venue, index: usize, zone: &BakedZone) {
        let state = &mut self.zones.states[index];
        *state = ZoneState { is_inside: !state.is_inside, crossings: state.crossings + 1 };
        let (ZoneState { is_inside, crossings }, index) = (*state, index as u32);
        self.events.push(Event::ZoneCrossed(index, is_inside));
        if !zone.once || crossings <= 2 {
            self.run(
                venue,
                if is_inside { Cause::ZoneEntered(index) } else { Cause::ZoneLeft(index) },
            );
        }
    }

    /// A visit that resumes is not greeted again, and one from a deep link stays where that leads.
    pub(in crate::visit) fn run_start(&mut self, venue: &mut Venue, arrival: Arrival) {
        for trigger in
            venue.world.actions.triggers.iter().filter(|trigger| trigger.cause == Cause::Start)
        {
            let is_due = match trigger.action {
                BakedAction::GoToView(_) | BakedAction::SetSky(_) => {
                    !(arrival.resumes || arrival.is_deep_link)
                }
                BakedAction::ShowCard(_) | BakedAction::Open(_) => !arrival.resumes,
                _ => true,
            };
            if is_due {
                self.perform(venue, trigger.action);
            }
        }
    }

    pub(in crate::visit) fn run(&mut self, venue: &mut Venue, cause: Cause) {
        for trigger in venue.world.actions.triggers.iter().filter(|trigger| trigger.cause == cause)
        {
            self.perform(venue, trigger.action);
        }
    }

    fn perform(&mut self, venue: &mut Venue, action: BakedAction) {
        match action {
            BakedAction::ShowCard(card) => self.events.push(Event::Card(card)),
            BakedAction::Open(link) => self.events.push(Event::Link(link)),
            BakedAction::PlaySound(sound) => self.events.push(Event::Sound(sound, true)),
            BakedAction::StopSound(sound) => self.events.push(Event::Sound(sound, false)),
            BakedAction::SetSky(sky) => self.changes.push(Change::Sky(sky as usize)),
            BakedAction::GoToView(view) => {
                self.go_to_view(venue, view as usize);
                self.zones.forget_place();
            }
            BakedAction::Show(group) | BakedAction::Hide(group) | BakedAction::Toggle(group) => {
                for &id in &venue.world.actions.groups[group as usize] {
                    let is_shown = match action {
                        BakedAction::Toggle(_) => !venue.controls.colliders.is_shown(id),
                        _ => matches!(action, BakedAction::Show(_)),
                    };
                    self.set_shown(venue.controls, id, is_shown);
                }
            }
        }
    }
}
