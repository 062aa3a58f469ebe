use farfield_world::space::{Bounds, Node, Space};
use glam::DVec3;

use super::Camera;

/// A node's ground, as one camera has it.
#[derive(Clone, Copy, Debug)]
pub struct Extent {
    pub(crate) bounds: Bounds,
    pub(crate) size_m: f64,
    /// From the eye.
    pub(crate) distance_m: f64,
    /// How far it is past the view distance, or past where it sinks behind the horizon.
    pub(crate) beyond_m: f64,
    pub(crate) is_seen: bool,
}

/// What a camera sees, out to the view distance or to a planet's horizon.
#[derive(Clone, Copy, Debug)]
pub struct Frustum {
    /// The camera that looks through it.
    pub camera: Camera,
    pub(crate) space: Space,
    /// The viewport's width over its height.
    pub aspect: f32,
    /// Pixels for each metre, one metre ahead.
    pub(crate) focal_px: f64,
    /// Measured on the level. On a planet it is the distance to the horizon.
    pub reach_m: f64,
    /// The radius of a sphere that lies wholly inside a planet.
    core_m: f64,
    /// The level of the water that mirrors things into view.
    pub(crate) mirror_m: Option<f32>,
    pub(crate) murk: Option<Murk>,
    /// The inward normals of the four sides, which pass through the eye.
    sides: [DVec3; 4],
}

/// Water that hides the detail of its bed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Murk {
    pub(crate) level_m: f32,
    pub(crate) clarity_m: f32,
}

impl Frustum {
    pub(crate) fn new(camera: &Camera, [width, height]: [u32; 2], reach_m: f32) -> Self {
        let aspect = width.max(1) as f32 / height.max(1) as f32;
        let ([right, up, forward], spread) = (camera.axes(), camera.spread(aspect));
        let (across, down) = (forward * spread.x, forward * spread.y);
        Self {
            camera: *camera,
            space: Space::default(),
            core_m: 0.0,
            aspect,
            focal_px: f64::from(height.max(1) as f32 / 2.0 / spread.y),
            reach_m: reach_m.into(),
            mirror_m: None,
            murk: None,
            sides: [across + right, across - right, down + up, down - up]
                .map(|side| side.as_dvec3()),
        }
    }

    /// The frustum over a planet whose ground, or sea, is nowhere lower than `floor_m`.
    pub(crate) fn over(self, space: Space, floor_m: f32) -> Self {
        let planet = Self { space, core_m: space.radius_m() + f64::from(floor_m), ..self };
        if space.is_round() {
            Self { reach_m: planet.horizon_m(self.camera.eye_m.y), ..planet }
        } else {
            self
        }
    }

    /// From a point at that height to where its sight grazes the core.
    fn horizon_m(&self, height_m: f64) -> f64 {
        let radius_m = self.space.radius_m() + height_m;
        (radius_m * radius_m - self.core_m * self.core_m).max(0.0).sqrt()
    }

    fn beyond_m(&self, bounds: &Bounds, top_m: f64) -> f64 {
        match self.space.is_round() {
            true => bounds.distance_to(self.camera.eye_m) - self.horizon_m(top_m) - self.reach_m,
            false => bounds.distance_to(self.camera.eye_m.with_y(bounds.min.y)) - self.reach_m,
        }
    }

    /// Of a node with that lowest and highest point.
    pub(crate) fn extent(&self, node: Node, range_m: [f32; 2]) -> Extent {
        let bounds = self.space.bounds(node, range_m);
        let beyond_m = self.beyond_m(&bounds, range_m[1].into());
        Extent {
            bounds,
            size_m: self.space.size_m(node),
            distance_m: bounds.distance_to(self.camera.eye_m),
            beyond_m,
            is_seen: beyond_m < 0.0 && self.faces(&bounds),
        }
    }

    /// Whether ground that is no higher than `top_m` shows little through the water. Near the eye that takes one and a half
    /// times the clarity. Far away, where its pattern is small and the water mostly mirrors, a third of that will do.
    pub(crate) fn is_submerged(&self, top_m: f32, distance_m: f64) -> bool {
        let clarities = if distance_m < 500.0 { 1.5 } else { 0.5 };
        self.murk.is_some_and(|murk| top_m < murk.level_m - clarities * murk.clarity_m)
    }

    /// Whether the box's reflection is in view.
    pub(crate) fn sees_reflected(&self, Bounds { min, max }: &Bounds) -> bool {
        self.mirror_m.map(f64::from).is_some_and(|level_m| {
            let [low_m, high_m] = [max.y, min.y.max(level_m)].map(|y| 2.0 * level_m - y);
            max.y > level_m
                && self.sees(&Bounds { min: min.with_y(low_m), max: max.with_y(high_m) })
        })
    }

    /// May be true of a box just outside a corner; never false of one inside.
    pub(crate) fn sees(&self, bounds: &Bounds) -> bool {
        let top_m =
            bounds.centre().distance(self.space.centre_m()) + bounds.max.distance(bounds.min) / 2.0;
        self.faces(bounds) && self.beyond_m(bounds, top_m - self.space.radius_m()) < 0.0
    }

    fn faces(&self, bounds: &Bounds) -> bool {
        let (centre, half) = (bounds.centre() - self.camera.eye_m, (bounds.max - bounds.min) / 2.0);
        self.sides.iter().all(|side| side.dot(centre) + side.abs().dot(half) >= 0.0)
    }
}
