//! What the deferred scripts ask of the deferred code. `web/visit/calls.ts` is the other end.
//!
//! An export stays in every player, with its glue. So all of these share one, which takes and gives lists of numbers.

use farfield_formats::features::actions::Cause;
use farfield_formats::features::models::ObjectId;
use farfield_formats::hook;
use farfield_formats::stream::BlobId;
use farfield_formats::world::{CameraMode, Site};
use farfield_world::space::Ray;
use glam::{dvec3, vec2};

use crate::playback::Playback;
use crate::visit::{Arrival, Event, Sight, Visit};

macro_rules! calls {
    ($($call:ident,)*) => {
        #[derive(Clone, Copy)]
        enum Call { $($call,)* }

        const CALLS: &[Call] = &[$(Call::$call,)*];
    };
}

// In the order of `Call` in `calls.ts`, which says what each takes and gives.
calls! {
    Settings,
    Start,
    ReduceMotion,
    State,
    Events,
    PauseTour,
    StepTour,
    SeekTour,
    Labels,
    OpenHotspot,
    PickObject,
    Click,
    IsShown,
    SetShown,
    Project,
    SoundLevels,
}

/// Does the call of that index. The answer is empty if there is nothing to tell.
pub(crate) fn answer(playback: &mut Playback, call: usize, numbers: &[f64]) -> Vec<f64> {
    let number = |index: usize| numbers.get(index).copied().unwrap_or(0.0);
    let flag = |index| number(index) != 0.0;
    let pair = |index| vec2(number(index) as f32, number(index + 1) as f32);
    let object = ObjectId { model: number(0) as u32, instance: number(1) as u32 };
    let mut answer = Answer::default();
    let Some(call) = CALLS.get(call) else { return answer.0 };
    let Playback { engine, controls, visit, .. } = playback;
    let ground_along = &|ray: &Ray| engine.cast(ray).map(|hit| hit.distance_m);
    let (world, sight) = (engine.world(), Sight { controls, size: pair(0), ground_along });
    match call {
        Call::Settings => {
            let has_clicks = world
                .actions
                .triggers
                .iter()
                .any(|trigger| matches!(trigger.cause, Cause::ObjectClicked(_)));
            let jumps = controls.navigation().is_some_and(|rules| rules.jumps);
            answer.add(&CameraMode::ALL.map(|mode| f64::from(controls.allowed(mode) == mode)));
            answer.add(&[jumps.into(), has_clicks.into(), world.tour_plan().stops.len() as f64]);
            if let Some(BlobId(bytes)) = world.annotations.text {
                answer.add(&bytes.map(f64::from));
            }
        }
        Call::State => {
            let index = |index: Option<usize>| index.map_or(-1.0, |index| index as f64);
            answer.add(&[index(visit.view), index(visit.tour.map(|tour| tour.stop()))]);
        }
        Call::Events => visit
            .take_events()
            .into_iter()
            .for_each(|event| answer.add(&numbers_of(event).map(f64::from))),
        Call::Labels => {
            let widths: Vec<f32> = numbers.iter().skip(2).map(|&width| width as f32).collect();
            for label in visit.lay_out_labels(world, &sight, &widths) {
                answer.add(&[label.hotspot as f64, label.at.x.into(), label.at.y.into()]);
            }
        }
        Call::PickObject => {
            let ray = sight.ray(pair(2));
            if let Some(hit) = Visit::pick_object(controls, ray)
                && let Some(id) = hit.object
            {
                answer.add(&[
                    id.model.into(),
                    id.instance.into(),
                    Visit::is_clickable(world, id).into(),
                ]);
                answer.add(&playback.name_point(&ray, hit.distance_m));
            }
        }
        Call::Project => {
            let here = controls.space();
            let there = here.moved_to(Site(pair(5).into()));
            let point_m = here.adopt(&there, there.bend(dvec3(number(2), number(3), number(4))));
            if let Some(at) = sight.project(point_m) {
                let distance_m = point_m.distance(controls.camera.eye_m);
                answer.add(&[
                    at.x.into(),
                    at.y.into(),
                    distance_m,
                    sight.is_hidden(point_m).into(),
                ]);
            }
        }
        Call::SoundLevels => {
            Visit::sound_levels(world, controls)
                .iter()
                .for_each(|level| answer.add(&[level.gain.into(), level.pan.into()]));
        }
        Call::IsShown => answer.add(&[controls.colliders.is_shown(object).into()]),
        Call::ReduceMotion => playback.reduce_motion(flag(0)),
        Call::Start => {
            let arrival = Arrival { resumes: flag(0), is_deep_link: flag(1) };
            playback.with_visit(&mut |visit, venue| visit.start(venue, arrival));
        }
        Call::PauseTour => visit.pause_tour(controls),
        Call::StepTour => visit.step_tour(controls, flag(0)),
        Call::SeekTour => visit.seek_tour(number(0) as f32),
        Call::OpenHotspot => {
            playback.with_visit(&mut |visit, venue| visit.open_hotspot(venue, number(0) as u32));
        }
        Call::Click => playback.with_visit(&mut |visit, venue| visit.click(venue, object)),
        Call::SetShown => playback.with_visit(&mut |visit, venue| {
            hook!(Collision, visit.set_shown(venue.controls, object, flag(2)));
        }),
    }
    answer.0
}

#[derive(Default)]
struct Answer(Vec<f64>);

impl Answer {
    #[inline(never)]
    fn add(&mut self, numbers: &[f64]) {
        self.0.extend_from_slice(numbers);
    }
}

/// Its kind, as `EventKind` in `calls.ts` counts, and its fields.
fn numbers_of(event: Event) -> [u32; 4] {
    match event {
        Event::ViewShown(view) => [0, view, 0, 0],
        Event::ViewLeft => [1, 0, 0, 0],
        Event::TourStep { stop, view } => [2, stop, view, 0],
        Event::HotspotOpened(hotspot) => [3, hotspot, 0, 0],
        Event::ZoneCrossed(zone, is_inside) => [4, zone, is_inside.into(), 0],
        Event::ObjectShown(id, is_shown) => [5, id.model, id.instance, is_shown.into()],
        Event::Card(card) => [6, card, 0, 0],
        Event::Link(link) => [7, link, 0, 0],
        Event::Sound(sound, plays) => [8, sound, plays.into(), 0],
    }
}
