//! Where points of the world are in the picture, and whether they can be seen.

use farfield_engine::{Camera, Controls};
use farfield_formats::hook;
use farfield_world::features::collision::Targets;
use farfield_world::space::Ray;
use glam::{DVec3, Vec2, vec2};

/// What lies this near to a point does not hide it, so a label may stand on a wall or on the ground.
const SLACK_M: f64 = 0.4;

/// Far ground is drawn coarsely, and may lie over the true one by about this share of its distance.
const GROUND_ERROR: f64 = 0.005;

/// A picture of the world.
pub struct Sight<'a> {
    /// The camera, and what it collides with.
    pub controls: &'a Controls,
    /// The picture's width and height, in the interface's units.
    pub size: Vec2,
    /// How far along a ray the ground is, as it is drawn.
    pub ground_along: &'a dyn Fn(&Ray) -> Option<f64>,
}

impl Sight<'_> {
    fn aspect(&self) -> f32 {
        self.size.x / self.size.y
    }

    fn camera(&self) -> Camera {
        self.controls.camera.fitted_to(self.aspect())
    }

    /// Where a point of the camera's space shows, from the top left. `None` behind the eye.
    pub fn project(&self, point_m: DVec3) -> Option<Vec2> {
        let screen = self.camera().on_screen(point_m, self.aspect())?;
        Some((vec2(screen.x, -screen.y) + 1.0) * self.size / 2.0)
    }

    /// Undoes [`Self::project`].
    pub fn ray(&self, at: Vec2) -> Ray {
        let screen = at / self.size * 2.0 - 1.0;
        self.camera().ray(vec2(screen.x, -screen.y), self.aspect())
    }

    /// Whether a hill, the curve of a planet or a solid object is between the eye and a point.
    pub fn is_hidden(&self, point_m: DVec3) -> bool {
        let (space, origin) = (self.controls.space(), self.controls.camera.eye_m);
        let distance_m = origin.distance(point_m);
        let toward =
            |point_m: DVec3| Ray { origin, direction: (point_m - origin).normalize_or_zero() };
        let place_m = space.unbend(point_m);
        let lifted = toward(space.bend(place_m + DVec3::Y * (SLACK_M + distance_m * GROUND_ERROR)));
        let is_before =
            |ground_m: f64| ground_m < distance_m * (1.0 - 2.0 * GROUND_ERROR) - SLACK_M;
        // The sea has no tiles for a ray to meet, so a planet's is tested where the ray comes nearest to its centre.
        let lowest_m = (space.centre_m() - origin).dot(lifted.direction);
        let is_sunk = || {
            let place_m = space.unbend(lifted.at(lowest_m));
            place_m.y < self.controls.floor().height_m(place_m)
        };
        let cast = || {
            self.controls.colliders.cast(
                &space,
                toward(point_m),
                distance_m - SLACK_M,
                Targets::Walls,
            )
        };
        (self.ground_along)(&lifted).is_some_and(is_before)
            || space.is_round() && lowest_m > 0.0 && is_before(lowest_m) && is_sunk()
            || hook!(Collision, cast()).flatten().is_some()
    }
}
