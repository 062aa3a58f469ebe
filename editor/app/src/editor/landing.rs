//! Where a thing comes to stand: on the ground, or on a roof or a deck.

use farfield_engine::Controls;
use farfield_formats::document::Scene;
use farfield_world::space::Ray;
use glam::{DVec3, Vec3Swizzles};

use super::preview::{ModelHit, Preview};

/// The least upward part of the normal of what an upright thing can stand on: a slope of 70°.
const STEEPEST: f64 = 0.34;
/// A thing does not land on an object that is narrower than this share of its own width, such as a house on a fence.
const NARROWEST: f64 = 0.5;

/// A point of a surface, in the camera's space.
#[derive(Clone, Copy)]
pub(super) struct Landing {
    pub(super) point_m: DVec3,
    pub(super) normal: DVec3,
    /// Its height over the floor. It is zero on the floor itself.
    pub(super) over_m: f64,
    /// The object that it lies on.
    pub(super) object: Option<usize>,
}

/// What one thing can land on.
#[derive(Clone, Copy)]
pub(super) struct Supports<'a> {
    pub(super) scene: &'a Scene,
    pub(super) preview: &'a Preview,
    pub(super) controls: &'a Controls,
    /// The objects that are the thing itself, from low to high.
    pub(super) own: &'a [usize],
    /// Of its footprint, from corner to corner.
    pub(super) width_m: f64,
    /// Whether it leans with the surface, and so can be on a wall too.
    pub(super) aligns: bool,
}

impl Supports<'_> {
    /// The first along a ray.
    pub(super) fn along(&self, ray: &Ray) -> Option<Landing> {
        let (floor, space) = (self.controls.floor(), self.controls.space());
        let floor_m = floor.along(ray).filter(|&distance_m| distance_m > 0.0);
        let bears_it = |object: &usize| {
            let bounds = self.preview.instance_in(*object, &space).map(|(_, bounds)| bounds);
            bounds.is_some_and(|bounds| {
                ray.enters(&bounds).is_some()
                    && (bounds.max - bounds.min).xz().length() >= self.width_m * NARROWEST
            }) && self.own.binary_search(object).is_err()
        };
        let objects = self.preview.all_objects().filter(bears_it);
        match self.preview.cast(self.scene, &space, ray, floor_m.unwrap_or(f64::MAX), objects) {
            Some(ModelHit { object, distance_m, normal: Some(normal) })
                if self.aligns || normal.y > STEEPEST =>
            {
                let place_m = space.unbend(ray.at(distance_m));
                Some(Landing {
                    point_m: ray.at(distance_m),
                    normal,
                    object: Some(object),
                    over_m: place_m.y - floor.height_m(place_m),
                })
            }
            _ => Some(self.on_floor(ray.at(floor_m?))),
        }
    }

    /// What a thing whose foot is at that point stands on, or floats over.
    pub(super) fn under(&self, foot_m: DVec3) -> Landing {
        // It may be sunk a little into its support.
        let down = Ray { origin: foot_m + DVec3::Y * 0.3, direction: DVec3::NEG_Y };
        self.along(&down)
            .filter(|landing| landing.over_m > 0.0)
            .unwrap_or_else(|| self.on_floor(foot_m))
    }

    /// The floor's slope is measured across the whole footprint.
    fn on_floor(&self, point_m: DVec3) -> Landing {
        let (floor, place_m) = (self.controls.floor(), self.controls.space().unbend(point_m));
        let reach_m = (self.width_m / 3.0).max(0.5);
        let fall = |way: DVec3| {
            (floor.height_m(place_m - way * reach_m) - floor.height_m(place_m + way * reach_m))
                / (2.0 * reach_m)
        };
        let normal = DVec3::new(fall(DVec3::X), 1.0, fall(DVec3::Z)).normalize();
        Landing {
            point_m: floor.space().bend(place_m.with_y(floor.height_m(place_m))),
            normal,
            over_m: 0.0,
            object: None,
        }
    }
}
