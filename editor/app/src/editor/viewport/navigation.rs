//! The camera moves that only the editor has: zooming to the pointer, and short flights.

use farfield_engine::{Camera, Controls, Input};
use farfield_formats::world::{CameraMode, View};
use farfield_world::sky::angles_of;
use farfield_world::space::{Ray, Space};
use glam::{DVec3, vec2};

use super::Viewport;
use super::pose::{Pose, north_deg};
use super::projection::{Projection, ray_through};

/// What one notch of the wheel leaves of the distance, as in the player.
const ZOOM_PER_NOTCH: f64 = 0.85;
const NEAREST_M: f64 = 1.0;

const FLIGHT_S: f32 = 0.6;

/// A flight to a point leaves this share of the distance, and ends looking down at least so steeply.
const APPROACH: f64 = 0.3;
const ARRIVAL_PITCH_DEG: f32 = -15.0;

/// A walker who is sent to a point stops this far from it.
const WALKER_GAP_M: f64 = 3.0;

const TOP_PITCH_DEG: f32 = *View::PITCH_DEG.start();

/// From a walker's height, a top view would show one square metre.
const LOWEST_TOP_M: f64 = 10.0;

/// Where a top view goes if there is no earlier view to go back to.
const TILTED_PITCH_DEG: f32 = -30.0;

#[derive(Default)]
pub(super) struct Navigation {
    flight: Option<Flight>,
    /// How far the entity under the pointer is, for the next frame only.
    entity_m: Option<f64>,
    /// Whether the last click was on the viewport, and no tool's.
    was_click_free: bool,
    /// What the top view goes back to.
    before_top: Option<Departure>,
}

/// How the camera stood before the top view.
#[derive(Clone, Copy)]
struct Departure {
    bearing_deg: f32,
    pose: Pose,
}

struct Flight {
    /// Every step is worked out from the first camera, in whose space the target is.
    start: Camera,
    space: Space,
    target_m: DVec3,
    end: Pose,
    elapsed_s: f32,
    /// Where the last step left the camera. If it is elsewhere, something else has taken it over.
    last: Camera,
}

impl Flight {
    /// Moves the camera on. False once it has arrived.
    fn advance(&mut self, controls: &mut Controls, elapsed_s: f32) -> bool {
        self.elapsed_s += elapsed_s;
        let share = (self.elapsed_s / FLIGHT_S).min(1.0);
        let eased = share * share * (3.0 - 2.0 * share);
        let pose = Pose::of(&self.start, self.target_m).lerp(self.end, eased);
        if let Some(camera) = pose.camera(&self.start, &self.space, self.target_m) {
            controls.jump_to(camera);
            let is_ahead = pose.to_target.z > 0.999 && pose.distance_m > NEAREST_M;
            controls.set_focus_m(is_ahead.then_some(pose.distance_m));
        }
        self.last = controls.camera;
        share < 1.0
    }
}

impl Viewport {
    /// The ray under the pointer, in a frame in which the camera may move along it.
    pub(in crate::editor) fn aiming_ray(&self, ctx: &egui::Context) -> Option<Ray> {
        let at = ctx.input(|input| {
            let zooms = input.smooth_scroll_delta.y != 0.0 || input.zoom_delta() != 1.0;
            let flies = input.pointer.button_double_clicked(egui::PointerButton::Primary);
            input.pointer.latest_pos().filter(|&at| (zooms || flies) && self.rect.contains(at))
        })?;
        Some(ray_through(&self.controls.camera, self.rect, at))
    }

    /// Says how far along [`Self::aiming_ray`] an entity is.
    pub(in crate::editor) fn aim_at_entity(&mut self, distance_m: Option<f64>) {
        self.navigation.entity_m = distance_m;
    }

    /// Runs before the controls get `input`, and takes out of that what it has done itself.
    pub(super) fn navigate(&mut self, view: &egui::Response, input: &mut Input, is_free: bool) {
        let entity_m = self.navigation.entity_m.take();
        let projection = self.projection(view.clone());
        let is_steered = *input != Input::default();
        self.navigation.flight.take_if(|flight| is_steered || flight.last != self.controls.camera);

        if self.controls.mode == CameraMode::Orbit {
            if input.zoom != 0.0 && self.zoom_to_pointer(&projection, entity_m, input.zoom) {
                input.zoom = 0.0;
            }
            if !self.controls.is_in_space() {
                // The controls pan half as fast again up the screen, which suits only ground that is seen at a slant.
                let slant = self.controls.camera.pitch_deg.to_radians().sin().abs();
                input.pan.y /= (1.5 * slant).max(1.0);
            } else if !view.dragged_by(egui::PointerButton::Primary) {
                // In space the controls swap the two, so that a plain drag spins the planet. The other buttons keep their jobs.
                std::mem::swap(&mut input.rotation, &mut input.pan);
            }
        }
        if view.ctx.input(|input| input.pointer.any_click()) {
            // A tool that ends with its first click must not leave the second to the camera.
            let is_free = is_free && view.clicked() && view.ctx.input(|it| it.modifiers.is_none());
            let was_free = std::mem::replace(&mut self.navigation.was_click_free, is_free);
            if was_free
                && is_free
                && view.double_clicked()
                && let Some(target_m) = self.aimed_at(&projection, entity_m)
            {
                self.fly_to(target_m);
            }
        }
    }

    /// Runs after the controls have moved the camera. True while a flight goes on.
    pub(super) fn advance_flight(&mut self, elapsed_s: f32) -> bool {
        let Some(flight) = &mut self.navigation.flight else { return false };
        if !flight.advance(&mut self.controls, elapsed_s) {
            self.navigation.flight = None;
        }
        true
    }

    fn aimed_at(&self, projection: &Projection, entity_m: Option<f64>) -> Option<DVec3> {
        let ray = projection.ray(projection.response.ctx.pointer_latest_pos()?);
        Some(ray.at(entity_m.or_else(|| self.controls.floor().along(&ray))?))
    }

    /// Keeps the point under the pointer where it is on screen. False if there is none, as over the sky.
    fn zoom_to_pointer(
        &mut self,
        projection: &Projection,
        entity_m: Option<f64>,
        notches: f32,
    ) -> bool {
        let Some(target_m) = self.aimed_at(projection, entity_m) else { return false };
        let (before, focus_m) = (self.controls.camera, self.controls.focus_m());
        let pose = Pose::of(&before, target_m);
        let distance_m = (pose.distance_m * ZOOM_PER_NOTCH.powf(notches.into()))
            .max(NEAREST_M.min(pose.distance_m));
        let Some(camera) =
            Pose { distance_m, ..pose }.camera(&before, &self.controls.space(), target_m)
        else {
            return false;
        };
        self.controls.jump_to(camera);
        // Under the ceiling it would slide sideways without end.
        if self.controls.camera.eye_m.y < camera.eye_m.y {
            self.controls.jump_to(before);
            return true;
        }
        // The orbit stays about an object, and does not drop to the ground behind it.
        let focus_m = focus_m.or(entity_m.map(|distance_m| distance_m * pose.to_target.z));
        self.controls.set_focus_m(focus_m.map(|focus_m| focus_m * distance_m / pose.distance_m));
        true
    }

    fn fly_to(&mut self, target_m: DVec3) {
        let camera = self.controls.camera;
        let pose = Pose::of(&camera, target_m);
        let [bearing_deg, sight_deg] = angles_of((target_m - camera.eye_m).normalize().as_vec3());
        let end = match self.controls.mode {
            CameraMode::Walk => Pose {
                heading_deg: bearing_deg,
                pitch_deg: 0.0,
                to_target: DVec3::new(0.0, -0.5, 1.0).normalize(),
                distance_m: WALKER_GAP_M,
            },
            // No flatter than the line of sight, which is known to be clear.
            CameraMode::Orbit | CameraMode::Fly => Pose {
                pitch_deg: (camera.pitch_deg.min(sight_deg))
                    .clamp(TOP_PITCH_DEG, ARRIVAL_PITCH_DEG),
                to_target: DVec3::Z,
                distance_m: (pose.distance_m * APPROACH).max(2.0 * NEAREST_M),
                ..pose
            },
        };
        self.begin_flight(target_m, end);
    }

    fn begin_flight(&mut self, target_m: DVec3, end: Pose) {
        let (start, space) = (self.controls.camera, self.controls.space());
        self.navigation.flight =
            Some(Flight { start, space, target_m, end, elapsed_s: 0.0, last: start });
    }

    /// Begins a flight that ends facing a compass bearing, whatever the heading of `end`.
    fn begin_turn(&mut self, target_m: DVec3, mut end: Pose, bearing_deg: f32) {
        let (start, space) = (self.controls.camera, self.controls.space());
        // On a planet, north depends on where the flight ends, which depends on the heading.
        for _ in 0..4 {
            let arrived = end.camera(&start, &space, target_m).unwrap_or(start);
            end.heading_deg = north_deg(&arrived, &space) + bearing_deg;
        }
        self.begin_flight(target_m, end);
    }

    /// The compass bearing that the camera faces.
    pub(super) fn bearing_deg(&self) -> f32 {
        let camera = &self.controls.camera;
        (camera.heading_deg - north_deg(camera, &self.controls.space())).rem_euclid(360.0)
    }

    /// The point that the camera orbits, or else some ground ahead, or else that under the camera.
    fn pivot_m(&self) -> DVec3 {
        let (camera, floor) = (&self.controls.camera, self.controls.floor());
        let focus_m =
            self.controls.focus_m().map(|it| camera.eye_m + camera.forward().as_dvec3() * it);
        // Near the horizon, the middle of the view is far beyond what the designer is looking at.
        let heights = if camera.pitch_deg > ARRIVAL_PITCH_DEG { [-0.4, -1.0] } else { [0.0, -1.0] };
        let rays = heights.map(|y| camera.ray(vec2(0.0, y), 1.0));
        focus_m
            .or_else(|| rays.iter().find_map(|ray| Some(ray.at(floor.along(ray)?))))
            .unwrap_or_else(|| camera.eye_m.with_y(floor.height_m(camera.eye_m)))
    }

    pub(in crate::editor) fn face_north(&mut self) {
        // From space, going round a far point would carry the camera over the globe.
        let orbits = self.controls.mode == CameraMode::Orbit && !self.controls.is_in_space();
        let target_m = if orbits { self.pivot_m() } else { self.controls.camera.eye_m };
        self.begin_turn(target_m, Pose::of(&self.controls.camera, target_m), 0.0);
    }

    pub(in crate::editor) fn is_top_view(&self) -> bool {
        self.controls.camera.pitch_deg < TOP_PITCH_DEG + 0.5
    }

    /// Looks straight down with north up, or goes back to the angles from before that.
    pub(in crate::editor) fn toggle_top_view(&mut self) {
        let target_m = self.pivot_m();
        let now = Pose::of(&self.controls.camera, target_m);
        let centred =
            Pose { to_target: DVec3::Z, distance_m: now.distance_m.max(LOWEST_TOP_M), ..now };
        let (end, bearing_deg) = match (self.is_top_view(), self.navigation.before_top.take()) {
            // A tilt from there would lose the planet.
            (true, _) if self.controls.is_in_space() => (centred, 0.0),
            (true, Some(Departure { bearing_deg, pose })) => {
                (Pose { distance_m: now.distance_m, ..pose }, bearing_deg)
            }
            (true, None) => (Pose { pitch_deg: TILTED_PITCH_DEG, ..centred }, self.bearing_deg()),
            (false, _) => {
                let departure = Departure { bearing_deg: self.bearing_deg(), pose: now };
                self.navigation.before_top = Some(departure);
                (Pose { pitch_deg: TOP_PITCH_DEG, ..centred }, 0.0)
            }
        };
        self.controls.mode = CameraMode::Orbit;
        self.begin_turn(target_m, end, bearing_deg);
    }
}
