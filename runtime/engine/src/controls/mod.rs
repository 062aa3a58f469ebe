//! Orbit, flight and walking. Every shell turns its own events into an [`Input`].

mod constraints;
mod leg;
mod tour;

pub use constraints::Role;
pub use tour::{Itinerary, Tour, TourProgress};

use farfield_formats::features::navigation::Navigation;
use farfield_formats::hook;
use farfield_formats::stream::Manifest;
use farfield_formats::world::{COORDINATE_M, CameraMode, View};
use farfield_world::features::collision::Colliders;
use farfield_world::features::navigation::{EYE_HEIGHT_M, Walker};
use farfield_world::sky::direction;
use farfield_world::space::{Ray, Space};
use farfield_world::{Floor, Land, WaterColumn};
use glam::{DVec3, Vec2, Vec3, Vec3Swizzles};

use crate::camera::Camera;
use crate::engine::Engine;
use constraints::Departure;

/// The least height over the ground when not walking.
const CLEARANCE_M: f64 = 1.0;
const CEILING_M: f64 = 30_000.0;
/// Over a planet, in its radii: the ceiling, and the height from which a drag spins the globe.
const CEILING_RADII: f64 = 8.0;
const SPINNING_RADII: f64 = 0.1;
const WALK_SPEED: f32 = 4.0;
/// Trunks and rocks are solid only as far ahead as this goes in the longest frame.
const FASTEST_WALK: f32 = 40.0;
const BOOST: f32 = 5.0;
const STEER_DEG_PER_S: f32 = 70.0;
const ORBIT_DEG_PER_VIEW: f32 = 140.0;
const MAX_BANK_DEG: f32 = 28.0;

/// What the visitor did since the last frame. Drags are in heights of the view, with Y down.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Input {
    /// A drag that orbits, or looks around.
    pub rotation: Vec2,
    /// A drag that slides the view.
    pub pan: Vec2,
    /// Notches of the wheel, positive towards the scene. In flight they set the speed.
    pub zoom: f32,
    /// Held keys or a stick, each from -1 to 1: right, up and forward.
    pub travel: Vec3,
    /// A held key that turns right (1) or left (-1).
    pub steer: f32,
    /// Whether to go faster.
    pub boost: bool,
    /// Whether a walker is to jump.
    pub jump: bool,
}

/// Moves a camera over a world, and keeps it out of the ground and of what is solid.
pub struct Controls {
    /// The camera that is moved.
    pub camera: Camera,
    /// How input moves it.
    pub mode: CameraMode,
    /// Which of the world's rules hold.
    pub role: Role,
    /// Whether a flight leans into its turns.
    pub banks: bool,
    /// What is solid besides the ground.
    pub colliders: Colliders,
    navigation: Option<Navigation>,
    /// `None` off foot, and until the floor under the camera is known.
    walker: Option<Walker>,
    /// How far a walker has dived.
    dive_m: f64,
    /// Where a view's eye was lifted to out of the ground, and by how much. A view under a lake lies in the ground until that
    /// lake has loaded, and the lift is taken back then.
    lifted: Option<(DVec3, f64)>,
    /// Whether the world has models to stand on, and the code for that has yet to come.
    awaits_floors: bool,
    /// Whether a camera that was put on foot against its view's wish stays at that view's height, until it travels.
    hovers: bool,
    floor: Floor,
    /// How far ahead the point lies that the camera orbits, until the camera next travels.
    focus_m: Option<f64>,
    velocity: Vec3,
    throttle: f32,
    /// That of the last view, until the engine has been told.
    sky: Option<String>,
}

impl Controls {
    /// Starts at the world's first view. Its floor lacks what is painted or imported, and lakes and rivers.
    pub fn new(world: &Manifest) -> Self {
        let start = world.start_view();
        let mut controls = Self {
            camera: Camera::default(),
            mode: start.mode,
            role: Role::default(),
            banks: true,
            colliders: Colliders::default(),
            navigation: None,
            walker: None,
            dive_m: 0.0,
            lifted: None,
            awaits_floors: !world.models.is_empty(),
            hovers: false,
            floor: Floor::new(&Land::without_data(world), world.sea),
            focus_m: None,
            velocity: Vec3::ZERO,
            throttle: 1.0,
            sky: None,
        };
        hook!(Navigation, controls.set_world(world));
        controls.go_to(&start);
        controls
    }

    /// Takes another floor, and stays at the same height over it.
    pub fn follow_floor(&mut self, mut floor: Floor) {
        floor.move_to(self.space_of(&floor));
        let lifted_m = self
            .lifted
            .filter(|&(eye_m, _)| eye_m == self.camera.eye_m)
            .map_or(0.0, |(_, by_m)| by_m.max(0.0));
        if hook!(Navigation, self.prepare_for_new_ground()) != Some(false) {
            self.camera.eye_m.y += floor.height_m(self.camera.eye_m)
                - self.floor.height_m(self.camera.eye_m)
                - lifted_m;
        }
        self.floor = floor;
        if lifted_m > 0.0 {
            self.lift();
        }
        hook!(Navigation, self.land());
    }

    /// Takes another floor, and stays where it is unless that is under it.
    pub fn replace_floor(&mut self, mut floor: Floor) {
        floor.move_to(self.space_of(&floor));
        (self.floor, self.walker) = (floor, None);
        self.keep_above_ground();
    }

    /// Lets the camera follow the painted and imported ground and the bodies as `engine` comes to know them, and has
    /// that show the sky of a view that was gone to.
    pub fn follow(&mut self, engine: &mut Engine) {
        self.sky.take().inspect(|name| engine.show_sky_named(name));
        hook!(Modifiers, self.follow_ground(engine))
            .or_else(|| hook!(FreshWater, self.follow_ground(engine)));
        hook!(Collision, self.follow_bodies(engine));
    }

    #[inline(never)]
    fn follow_ground(&mut self, engine: &mut Engine) {
        if let Some(floor) = engine.take_floor() {
            self.follow_floor(floor);
        }
    }

    /// The name of the sky of the view that was gone to last, once. It is for a shell that does not [`Self::follow`].
    pub fn take_sky(&mut self) -> Option<String> {
        self.sky.take()
    }

    /// Takes the collision meshes that `engine` has loaded, and the trunks and rocks around the camera.
    pub fn follow_bodies(&mut self, engine: &Engine) {
        engine.collide(self.floor.space(), self.camera.eye_m, &mut self.colliders);
        self.land();
    }

    /// Jumps to a saved view.
    pub fn go_to(&mut self, view: &View) {
        let View { eye_m, heading_deg, pitch_deg, fov_deg, mode, .. } = *view;
        self.sky.clone_from(&view.sky);
        let attitude = self.space().moved_to(view.site_deg).attitude_at(DVec3::from(eye_m).xz());
        (self.camera, self.mode) = (
            Camera {
                eye_m: eye_m.into(),
                heading_deg,
                pitch_deg,
                roll_deg: 0.0,
                fov_deg,
                attitude,
            },
            mode,
        );
        self.floor.move_to(self.space_of(&self.floor));
        self.camera.eye_m.y += self.floor.height_m(self.camera.eye_m);
        self.halt();
        self.lift();
    }

    fn lift(&mut self) {
        let wanted_m = self.camera.eye_m.y;
        self.keep_above_ground();
        self.lifted = (self.mode == CameraMode::Fly)
            .then_some((self.camera.eye_m, self.camera.eye_m.y - wanted_m));
    }

    fn halt(&mut self) {
        (self.focus_m, self.velocity, self.walker, self.hovers) = (None, Vec3::ZERO, None, false);
    }

    /// Jumps to a camera of this world, or to the ground over it.
    pub fn jump_to(&mut self, camera: Camera) {
        self.camera = camera;
        self.halt();
        self.floor.move_to(self.space_of(&self.floor));
        self.keep_above_ground();
    }

    /// Orbits `centre_m` from this far away, keeping the heading.
    pub fn look_at(&mut self, centre_m: DVec3, distance_m: f64) {
        // From any closer, a thing on the ground could be seen only from straight above.
        let distance_m = distance_m.max(1.7 * CLEARANCE_M);
        (self.mode, self.focus_m, self.velocity) =
            (CameraMode::Orbit, Some(distance_m), Vec3::ZERO);
        let centre_m = self.space().unbend(centre_m);
        self.camera.eye_m = centre_m;
        self.roll_planet();
        // Look down more steeply until no hill is in the way.
        self.camera.pitch_deg = -15.0;
        loop {
            self.camera.eye_m = centre_m - self.camera.forward().as_dvec3() * distance_m;
            let place_m = self.space().unbend(self.camera.eye_m);
            let buried = place_m.y < self.floor.height_m(place_m) + CLEARANCE_M;
            let hidden = self.ground_ahead_m().is_some_and(|ground_m| ground_m < distance_m * 0.9);
            if !(buried || hidden) || self.camera.pitch_deg < -70.0 {
                break;
            }
            self.camera.pitch_deg -= 10.0;
        }
        self.level_over_planet();
        self.keep_above_ground();
    }

    /// How far ahead the point lies that the camera orbits. `None` if that is whatever ground is ahead.
    pub fn focus_m(&self) -> Option<f64> {
        self.focus_m
    }

    /// Sets what [`Self::focus_m`] returns, until the camera next travels, pans or jumps.
    pub fn set_focus_m(&mut self, focus_m: Option<f64>) {
        self.focus_m = focus_m;
    }

    /// The camera as a view to save.
    pub fn view(&self, name: String) -> View {
        let Camera { eye_m, heading_deg, pitch_deg, fov_deg, .. } = self.camera;
        let (here, site_deg) = (self.space(), self.space().site_under(eye_m));
        let there = here.moved_to(site_deg);
        let place_m = there.adopt_place(&here, eye_m);
        let east =
            (here.axes().transpose() * (there.attitude_at(place_m.xz()) * DVec3::X)).as_vec3();
        let heading_deg = heading_deg - east.z.atan2(east.x).to_degrees();
        let heading_deg = heading_deg - (heading_deg / 360.0).floor() * 360.0;
        let eye_m =
            place_m.with_y(self.altitude_m()).to_array().map(|axis| (axis * 100.0).round() / 100.0);
        View {
            name,
            site_deg,
            eye_m,
            heading_deg,
            pitch_deg,
            fov_deg,
            mode: self.mode,
            ..View::default()
        }
    }

    /// The world as the camera has it.
    pub fn space(&self) -> Space {
        *self.floor.space()
    }

    /// Whether the camera is so high over a planet that a drag spins that.
    pub fn is_in_space(&self) -> bool {
        self.space().is_round() && self.camera.eye_m.y > self.space().radius_m() * SPINNING_RADII
    }

    /// What the camera stays above.
    pub fn floor(&self) -> &Floor {
        &self.floor
    }

    /// Applies one frame's input. True while the camera is moving.
    pub fn update(&mut self, input: &Input, elapsed_s: f32) -> bool {
        // After a stall, carry on from here rather than leap.
        let elapsed_s = elapsed_s.clamp(1e-4, 0.25);
        let before = self.camera;
        let departure = Departure {
            eye_m: before.eye_m,
            space: self.space(),
            jumps: input.jump,
            travel: input.travel,
            elapsed_s,
        };
        self.camera.heading_deg += input.steer * STEER_DEG_PER_S * elapsed_s;
        if self.mode == CameraMode::Orbit {
            self.orbit(&if self.is_in_space() {
                Input { rotation: input.pan, pan: input.rotation, ..*input }
            } else {
                *input
            });
        } else {
            self.rotation((input.rotation + input.pan) * self.camera.fov_deg * 1.5);
            self.throttle = (self.throttle * 1.25_f32.powf(input.zoom)).clamp(0.05, 20.0);
            self.focus_m = None;
        }
        if !(self.awaits_floors && self.mode == CameraMode::Walk) {
            self.travel(input, elapsed_s);
        }
        hook!(Navigation, self.constrain(departure));
        self.bank(
            (self.camera.heading_deg - before.heading_deg) / elapsed_s,
            input.travel.x,
            elapsed_s,
        );
        self.camera.heading_deg -= (self.camera.heading_deg / 360.0).floor() * 360.0;
        self.keep_above_ground();
        self.camera != before
    }

    fn rotation(&mut self, by_deg: Vec2) {
        self.camera.heading_deg += by_deg.x;
        self.camera.pitch_deg = (self.camera.pitch_deg - by_deg.y)
            .clamp(*View::PITCH_DEG.start(), *View::PITCH_DEG.end());
    }

    fn orbit(&mut self, input: &Input) {
        if input.rotation == Vec2::ZERO && input.pan == Vec2::ZERO && input.zoom == 0.0 {
            return;
        }
        let focus_m = self
            .focus_m
            .or_else(|| self.ground_ahead_m())
            .unwrap_or(self.altitude_m() * 5.0)
            .max(CLEARANCE_M);
        let pan_m = input.pan * self.camera.spread(1.0) * 2.0 * focus_m as f32;
        let slide =
            self.level_right() * -pan_m.x + direction(self.camera.heading_deg, 0.0) * pan_m.y * 1.5;
        self.camera.eye_m += slide.as_dvec3();
        self.roll_planet();
        let pivot_m = self.camera.eye_m + self.camera.forward().as_dvec3() * focus_m;
        self.rotation(input.rotation * ORBIT_DEG_PER_VIEW);
        let focus_m =
            (focus_m * f64::from(0.85_f32.powf(input.zoom))).min(self.ceiling_m()).max(CLEARANCE_M);
        self.camera.eye_m = pivot_m - self.camera.forward().as_dvec3() * focus_m;
        self.level_over_planet();
        // After a pan, other ground lies ahead.
        self.focus_m = (input.pan == Vec2::ZERO).then_some(focus_m);
    }

    fn travel(&mut self, input: &Input, elapsed_s: f32) {
        let (level, cruise) =
            (direction(self.camera.heading_deg, 0.0), 15.0 + self.altitude_m().abs() as f32 * 0.6);
        let (ahead, up, speed, response_s) = match self.mode {
            CameraMode::Orbit => (level, Vec3::Y, cruise, 0.1),
            CameraMode::Fly => (self.camera.forward(), Vec3::Y, cruise * self.throttle, 0.6),
            CameraMode::Walk => (level, Vec3::ZERO, WALK_SPEED * self.throttle, 0.1),
        };
        let course =
            (self.level_right() * input.travel.x + up * input.travel.y + ahead * input.travel.z)
                .clamp_length_max(1.0);
        let limit = if self.mode == CameraMode::Walk { FASTEST_WALK } else { f32::MAX };
        let wanted = course * (speed * if input.boost { BOOST } else { 1.0 }).min(limit);
        self.velocity = self.velocity.lerp(wanted, elapsed_s / (elapsed_s + response_s));
        // However fast it came down, it slows as the ground nears, and does not skid over it.
        self.velocity = self.velocity.clamp_length_max(speed.max(cruise) * BOOST);
        self.velocity.y = self.velocity.y.max(-cruise * BOOST);
        if course == Vec3::ZERO && self.velocity.length() < speed * 0.01 {
            self.velocity = Vec3::ZERO;
        } else {
            let (mut moved_m, radius_m) =
                ((self.velocity * elapsed_s).as_dvec3(), self.space().radius_m());
            if self.space().is_round() {
                // X and Z are measured on the ground.
                moved_m =
                    (moved_m * (radius_m / (radius_m + self.camera.eye_m.y))).with_y(moved_m.y);
            }
            self.camera.eye_m += moved_m;
            self.focus_m = None;
        }
    }

    /// Leans into turns and sideslips, the more the faster the flight.
    fn bank(&mut self, turn_deg_per_s: f32, sideslip: f32, elapsed_s: f32) {
        let airspeed = if self.mode == CameraMode::Fly && self.banks {
            (self.velocity.length() / 40.0).min(1.0)
        } else {
            0.0
        };
        let wanted_deg = ((turn_deg_per_s * 0.35 + sideslip * 8.0) * airspeed)
            .clamp(-MAX_BANK_DEG, MAX_BANK_DEG);
        let gap_deg = wanted_deg - self.camera.roll_deg;
        self.camera.roll_deg = if gap_deg.abs() < 0.02 {
            wanted_deg
        } else {
            wanted_deg - gap_deg * 0.35 / (elapsed_s + 0.35)
        };
    }

    fn keep_above_ground(&mut self) {
        self.roll_planet();
        let limit_m = if self.space().is_round() { f64::MAX } else { *COORDINATE_M.end() };
        let eye = self.camera.eye_m.min(DVec3::splat(limit_m)).max(DVec3::splat(-limit_m));
        self.camera.eye_m = eye.with_y(match self.mode {
            CameraMode::Walk if self.walker.is_none() => {
                // With nothing else to stand on, it need not wait for the code that finds its floor.
                let may_be_higher = self.awaits_floors || self.navigation.is_some();
                (self.floor.height_m(eye) + EYE_HEIGHT_M).max(if may_be_higher {
                    eye.y
                } else {
                    f64::MIN
                })
            }
            _ => eye.y.min(self.ceiling_m()).max(self.lowest_m(eye)),
        });
        hook!(Navigation, self.land());
    }

    /// The least height of the eye over a place. Only a camera in orbit keeps out of the water.
    fn lowest_m(&self, place_m: DVec3) -> f64 {
        let WaterColumn { bed_m, surface_m } = self.floor.column(place_m);
        f64::from(if self.mode == CameraMode::Orbit { surface_m } else { bed_m }) + CLEARANCE_M
    }

    fn ceiling_m(&self) -> f64 {
        CEILING_M.max(self.space().radius_m() * CEILING_RADII)
    }

    fn space_of(&self, floor: &Floor) -> Space {
        floor.space().rotated(self.camera.attitude, self.camera.eye_m)
    }

    /// Brings a planet under the eye, which has moved to another place. Its heading and pitch stay.
    fn roll_planet(&mut self) {
        let space = self.space();
        if space.is_round() && space.centre_m().xz() != self.camera.eye_m.xz() {
            self.camera.attitude = space.attitude_at(self.camera.eye_m.xz());
            self.floor.move_to(self.space_of(&self.floor));
        }
    }

    /// The same for an eye that has moved to another point, and should go on looking the same way.
    fn level_over_planet(&mut self) {
        let before = self.space();
        if before.is_round() {
            self.camera.eye_m = before.unbend(self.camera.eye_m);
            self.roll_planet();
            let rotation = (self.space().axes().transpose() * before.axes()).as_mat3();
            let [right, up, forward] = self.camera.axes().map(|axis| rotation * axis);
            self.camera.heading_deg = right.z.atan2(right.x).to_degrees();
            self.camera.pitch_deg = forward.y.atan2(up.y).to_degrees();
            self.rotation(Vec2::ZERO);
        }
    }

    fn altitude_m(&self) -> f64 {
        self.camera.eye_m.y - self.floor.height_m(self.camera.eye_m)
    }

    fn level_right(&self) -> Vec3 {
        direction(self.camera.heading_deg + 90.0, 0.0)
    }

    fn ground_ahead_m(&self) -> Option<f64> {
        self.floor
            .along(&Ray { origin: self.camera.eye_m, direction: self.camera.forward().as_dvec3() })
    }
}
