//! What holds a camera back besides the ground: bodies, gravity and a world's boundaries. A web player fetches this code
//! after its first ground.

use farfield_formats::features::navigation::Navigation;
use farfield_formats::hook;
use farfield_formats::stream::Manifest;
use farfield_formats::world::CameraMode;
use farfield_world::features::collision::{Capsule, Colliders, Sliding};
use farfield_world::features::navigation::{Excess, Stride, Surroundings, Walker, excess_of};
use farfield_world::space::{Ray, Space};
use glam::{DVec3, Vec3};

use super::{Controls, Input};

/// A camera in flight or in orbit. Its near plane lies within this.
const CAMERA_BODY: Capsule = Capsule { radius_m: 0.3, length_m: 0.0 };

/// How fast a swimmer dives, and the sine of how far down it must look to go under by swimming ahead.
const DIVING_M_PER_S: f32 = 1.6;
const DIVING_SINE: f32 = 0.45;

/// The start of a frame's move.
#[derive(Clone, Copy)]
pub(super) struct Departure {
    pub(super) eye_m: DVec3,
    /// An orbit may roll the planet before the move is over.
    pub(super) space: Space,
    pub(super) jumps: bool,
    /// The [`Input::travel`].
    pub(super) travel: Vec3,
    pub(super) elapsed_s: f32,
}

/// Which cameras a world's rules hold for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Role {
    /// Every mode collides, and stays within the boundaries.
    #[default]
    Visitor,
    /// Only a walker collides, and there are no boundaries.
    Designer,
}

impl Controls {
    /// Takes the rules and the bodies of a world, as it is at the start of a visit.
    pub fn set_world(&mut self, world: &Manifest) {
        self.navigation = Some(world.navigation.clone().unwrap_or_default());
        let revision = self.colliders.revision + 1;
        hook!(Collision, self.colliders = Colliders::new(world));
        self.colliders.revision = revision;
        self.awaits_floors = false;
    }

    /// What visitors may do. `None` in a web player whose deferred code has yet to come.
    pub fn navigation(&self) -> Option<&Navigation> {
        self.navigation.as_ref()
    }

    /// `mode` if the camera may have it, and else one that it may have.
    pub fn allowed(&self, mode: CameraMode) -> CameraMode {
        self.visitors_rules().map_or(mode, |rules| rules.allowed(mode))
    }

    /// Call it before [`Self::update`], with the same input. It gives the camera a mode that it may have. One that must walk
    /// can look about from a view in the air, and comes down with its first step.
    pub fn keep_to_modes(&mut self, input: &Input) {
        let allowed = self.allowed(self.mode);
        let is_changed = std::mem::replace(&mut self.mode, allowed) != allowed;
        self.hovers = (self.hovers || is_changed) && input.travel == Vec3::ZERO && !input.jump;
    }

    /// Steps to the next mode that the camera may have.
    pub fn step_mode(&mut self) {
        self.hovers = false;
        self.mode = self.visitors_rules().map_or(self.mode.next(), |rules| rules.after(self.mode));
    }

    /// Puts a camera that is outside the boundaries at the nearest place inside them. True if it has moved.
    pub fn return_to_boundaries(&mut self) -> bool {
        // Without the slack, rounding would take a camera that stands on the line for one outside it.
        const SLACK_M: f64 = 0.02;
        let Excess { outward_m, upward_m } = self.excess_at(self.camera.eye_m);
        let is_outside = outward_m.length() + upward_m > SLACK_M;
        if is_outside {
            let (altitude_m, to_m) = (self.altitude_m() - upward_m, self.camera.eye_m - outward_m);
            self.camera.eye_m = to_m.with_y(self.floor.height_m(to_m) + altitude_m);
            self.roll_planet();
            self.jump_to(self.camera);
        }
        is_outside
    }

    fn visitors_rules(&self) -> Option<&Navigation> {
        self.navigation.as_ref().filter(|_| self.role == Role::Visitor)
    }

    fn excess_at(&self, place_m: DVec3) -> Excess {
        let boundaries = self.visitors_rules().map_or(&[][..], |rules| &rules.boundaries);
        hook!(VisitorSettings, excess_of(place_m, boundaries, &self.floor)).unwrap_or_default()
    }

    fn surroundings(&self) -> Surroundings<'_> {
        let steepest_deg = self.navigation.as_ref().map_or(90.0, |rules| rules.steepest_deg);
        Surroundings {
            floor: &self.floor,
            colliders: &self.colliders,
            dive_m: self.dive_m,
            least_levelness: steepest_deg.to_radians().cos(),
        }
    }

    /// Stands a camera that is on foot on the floor under it, unless it stands already or that floor has yet to come.
    pub(super) fn land(&mut self) {
        if self.mode != CameraMode::Walk {
            self.walker = None;
        } else if self.walker.is_none() && !self.hovers {
            let mut eye_m = self.camera.eye_m;
            self.dive_m = 0.0;
            self.walker = Walker::land(&mut eye_m, self.surroundings());
            self.camera.eye_m = eye_m;
        }
    }

    /// Call it before the ground changes. Returns whether the camera is to keep its height over that.
    pub(super) fn prepare_for_new_ground(&mut self) -> bool {
        let Some(walker) = self.walker else { return true };
        // A view counts its height from the ground, so on the old ground it may have found the wrong floor.
        if let Some(dropped_m) = walker.dropped_m {
            self.camera.eye_m.y += dropped_m;
            self.walker = None;
            return true;
        }
        walker.is_on_ground()
    }

    /// The camera has been moved as the input asked. This takes it only as far as it can go.
    pub(super) fn constrain(&mut self, departure: Departure) {
        let space = self.space();
        let from_m = space.adopt(&departure.space, departure.eye_m);
        let has_moved = self.camera.eye_m != departure.eye_m;
        if has_moved {
            self.stay_in_boundaries(space.unbend(from_m));
        }
        let motion_m = if has_moved { space.bend(self.camera.eye_m) - from_m } else { DVec3::ZERO };
        let to_m = match self.mode {
            CameraMode::Walk => {
                self.camera.eye_m = departure.eye_m;
                self.walk(motion_m, departure)
            }
            _ if !has_moved || self.role == Role::Designer => None,
            _ => hook!(Collision, self.glide(from_m, motion_m)).flatten(),
        };
        if let Some(to_m) = to_m {
            self.camera.eye_m = space.unbend(to_m);
        }
    }

    /// A camera that is outside, as a saved view may be, can come nearer but go no further out.
    fn stay_in_boundaries(&mut self, from_m: DVec3) {
        let (before, now) = (self.excess_at(from_m), self.excess_at(self.camera.eye_m));
        let eye_m = &mut self.camera.eye_m;
        *eye_m -= now.outward_m - now.outward_m.clamp_length_max(before.outward_m.length());
        eye_m.y -= (now.upward_m - before.upward_m).max(0.0);
        if self.mode != CameraMode::Walk {
            // The ground lifts the camera before the sweep, or it could lift it through a ceiling afterwards.
            self.camera.eye_m.y = self.camera.eye_m.y.max(self.lowest_m(self.camera.eye_m));
        }
    }

    /// `None` if the walker stays where it is.
    fn walk(
        &mut self,
        motion_m: DVec3,
        Departure { jumps, travel, elapsed_s, .. }: Departure,
    ) -> Option<DVec3> {
        self.land();
        let mut walker = self.walker?;
        let (mut motion_m, mut around) = (motion_m.with_y(0.0), self.surroundings());
        hook!(Swimming, {
            // A swimmer at the surface can look down a little without going under.
            let ahead = self.camera.forward().y;
            let rise =
                if self.dive_m > 0.0 || ahead < -DIVING_SINE { ahead * travel.z } else { 0.0 };
            let rise_m = (rise + travel.y + f32::from(jumps)) * DIVING_M_PER_S * elapsed_s;
            around.wade(self.camera.eye_m, &mut motion_m, (-rise_m).into());
        });
        let dive_m = around.dive_m;
        let stride = Stride {
            motion_m,
            dives: dive_m != self.dive_m,
            jumps: jumps
                && self.dive_m == 0.0
                && self.navigation.as_ref().is_some_and(|rules| rules.jumps),
            elapsed_s: elapsed_s.into(),
        };
        let to_m = walker.advance(self.camera.eye_m, stride, around);
        (self.walker, self.dive_m) = (Some(walker), dive_m);
        to_m
    }

    /// `None` if nothing is in the way.
    fn glide(&self, from_m: DVec3, motion_m: DVec3) -> Option<DVec3> {
        let (space, length_m) = (self.floor.space(), motion_m.length());
        let ray = Ray { origin: from_m, direction: motion_m.try_normalize()? };
        let radius_m = f64::from(CAMERA_BODY.radius_m);
        // A camera that is in the box of a pending mesh already is not held there.
        let free_m = match self.colliders.pending_along(space, ray, length_m, radius_m) {
            Some(entry_m) if entry_m > 0.0 => ray.direction * (entry_m - 0.01).max(0.0),
            _ => motion_m,
        };
        let to_m = self.colliders.slide(space, CAMERA_BODY, from_m, free_m, Sliding::Free);
        (to_m != from_m + motion_m).then_some(to_m)
    }
}
