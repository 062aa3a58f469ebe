use std::f64::consts::FRAC_PI_2;

use farfield_formats::features::models::Instance;
use farfield_formats::features::planets::Sphere;
use farfield_formats::world::{Area, Site};
use glam::{DMat3, DQuat, DVec2, DVec3, Quat, Vec3Swizzles};

use super::{Bounds, Node, ROOT_SIZE_M, cube};
use crate::exact::rotated_x;
use crate::tile::CELLS;

/// A tile has no children once its cells are narrower than this.
const FINEST_CELL_M: f64 = 0.7;

/// Whether a world that says so is a planet. A web player is built for one kind of world, and with
/// the answer known, the compiler leaves out the other.
#[inline(always)]
pub const fn is_round(says_so: bool) -> bool {
    cfg!(feature = "only-planets") || !cfg!(feature = "only-flat") && says_so
}

/// A world as it is seen from one place, where Y is up.
///
/// A planet touches the plane Y = 0 from below. A *point* is in plain Cartesian axes. A *place* has its
/// height for Y, and its X and Z on a stereographic map, which keeps circles round. In a flat world
/// the two are the same.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Space {
    /// Zero for a flat world.
    radius_m: f64,
    /// Its X, Y and Z in the planet's axes.
    axes: DMat3,
    /// Where the planet touches the plane.
    contact_m: DVec3,
}

impl Space {
    /// With X east and Z south from a site, at the origin.
    pub fn at(sphere: Option<Sphere>, site: Site) -> Self {
        Self { radius_m: sphere.map_or(0.0, |sphere| sphere.radius_m.into()), ..Self::default() }
            .moved_to(site)
    }

    /// This world as it is seen from a site.
    pub fn moved_to(&self, Site(angles_deg): Site) -> Self {
        if !self.is_round() {
            return *self;
        }
        let [north, around] = angles_deg.map(rotated_x);
        let (east, up) = (
            DVec3::new(around.x, 0.0, -around.y),
            DVec3::new(north.x * around.y, north.y, north.x * around.x),
        );
        Self {
            radius_m: self.radius_m,
            axes: DMat3::from_cols(east, up, east.cross(up)),
            contact_m: DVec3::ZERO,
        }
    }

    /// This world with that attitude, and touching the plane under `over_m`.
    pub fn rotated(&self, attitude: DQuat, over_m: DVec3) -> Self {
        if self.is_round() {
            Self {
                radius_m: self.radius_m,
                axes: DMat3::from_quat(attitude),
                contact_m: over_m.with_y(0.0),
            }
        } else {
            *self
        }
    }

    /// Whether it is a planet.
    #[inline(always)]
    pub fn is_round(&self) -> bool {
        is_round(self.radius_m > 0.0)
    }

    /// Zero for a flat world.
    pub fn radius_m(&self) -> f64 {
        self.radius_m
    }

    /// Takes its directions to the planet's own axes.
    pub fn axes(&self) -> DMat3 {
        self.axes
    }

    /// The planet's centre.
    pub fn centre_m(&self) -> DVec3 {
        self.contact_m.with_y(-self.radius_m)
    }

    /// A point in the planet's own axes.
    pub fn to_planet(&self, point_m: DVec3) -> DVec3 {
        self.axes * (point_m - self.centre_m())
    }

    /// Undoes [`Self::to_planet`].
    pub fn to_point(&self, in_planet_m: DVec3) -> DVec3 {
        self.axes.transpose() * in_planet_m + self.centre_m()
    }

    /// Which way is up at X and Z of a place.
    pub fn up_at(&self, place_m: DVec2) -> DVec3 {
        if !self.is_round() {
            return DVec3::Y;
        }
        let half = (place_m - self.contact_m.xz()) / (2.0 * self.radius_m);
        let squared = half.length_squared();
        DVec3::new(2.0 * half.x, 1.0 - squared, 2.0 * half.y) / (1.0 + squared)
    }

    /// X and Z of the place where that unit vector, in the planet's axes, is up.
    pub(crate) fn place_toward(&self, direction: DVec3) -> DVec2 {
        let up = self.axes.transpose() * direction;
        up.xz() * (2.0 * self.radius_m / (1.0 + up.y + 1e-14)) + self.contact_m.xz()
    }

    /// The point that a place is.
    pub fn bend(&self, place_m: DVec3) -> DVec3 {
        if self.is_round() {
            self.centre_m() + self.up_at(place_m.xz()) * (self.radius_m + place_m.y)
        } else {
            place_m
        }
    }

    /// The place that a point is.
    pub fn unbend(&self, point_m: DVec3) -> DVec3 {
        if !self.is_round() {
            return point_m;
        }
        let in_planet_m = self.to_planet(point_m);
        let (place_m, distance_m) =
            (self.place_toward(in_planet_m.normalize()), in_planet_m.length());
        DVec3::new(place_m.x, distance_m - self.radius_m, place_m.y)
    }

    /// A point of `other`, which is the same world.
    pub fn adopt(&self, other: &Self, point_m: DVec3) -> DVec3 {
        if self.is_round() { self.to_point(other.to_planet(point_m)) } else { point_m }
    }

    /// A place of `other`, which is the same world.
    pub fn adopt_place(&self, other: &Self, place_m: DVec3) -> DVec3 {
        if self == other { place_m } else { self.unbend(self.adopt(other, other.bend(place_m))) }
    }

    /// Takes the axes of what stands upright at X and Z of a place to the planet's.
    pub fn attitude_at(&self, place_m: DVec2) -> DQuat {
        let up = self.up_at(place_m);
        // Half of the way from Y to there.
        DQuat::from_mat3(&self.axes) * DQuat::from_xyzw(up.z, 0.0, -up.x, 1.0 + up.y).normalize()
    }

    /// The site that a point is over.
    pub fn site_under(&self, point_m: DVec3) -> Site {
        let DVec3 { x, y, z } = self.to_planet(point_m);
        let angles = [y.atan2(DVec2::new(x, z).length()), x.atan2(z)];
        Site(angles.map(|angle| {
            if self.is_round() { (angle.to_degrees() * 1e4).round() as f32 / 1e4 } else { 0.0 }
        }))
    }

    /// A manifest's instance, as it stands here.
    pub fn show(&self, instance: &Instance) -> Instance {
        if !self.is_round() {
            return *instance;
        }
        Instance {
            position_m: self.to_point(instance.position_m.into()).into(),
            rotation: (DQuat::from_mat3(&self.axes).conjugate()
                * Quat::from_array(instance.rotation).as_dquat())
            .as_quat()
            .into(),
            scale: instance.scale,
        }
    }

    /// The length of a node's side. On a planet it is that at the middle of a face.
    pub fn size_m(&self, node: Node) -> f64 {
        (if self.is_round() { self.radius_m * FRAC_PI_2 } else { ROOT_SIZE_M })
            / f64::from(1_u32 << node.level)
    }

    /// Whether a node's children have tiles.
    pub fn splits(&self, node: Node) -> bool {
        self.size_m(node) > FINEST_CELL_M * CELLS as f64
    }

    /// Every root of a planet. Of a flat world, those that come within `reach_m` of a point.
    pub fn roots(&self, point_m: DVec3, reach_m: f64) -> Vec<Node> {
        if self.is_round() {
            (0..6).map(cube::root).collect()
        } else {
            Node::roots_around(point_m, reach_m).collect()
        }
    }

    /// The node of `level` that a point lies over.
    pub fn node_under(&self, point_m: DVec3, level: u8) -> Node {
        if self.is_round() {
            cube::node_toward(self.to_planet(point_m), level)
        } else {
            Node::under(point_m, level)
        }
    }

    /// The four nodes of this level that share an edge with `node`, in the order of [`Node::neighbours`]. On a planet
    /// they may lie on the next face.
    pub fn neighbours(&self, node: Node) -> [Node; 4] {
        if !self.is_round() {
            return node.neighbours();
        }
        [[-0.5, 0.5], [1.5, 0.5], [0.5, -0.5], [0.5, 1.5]].map(|shares| {
            let place = cube::on_face(node, shares.into());
            cube::node_toward(cube::folded_direction(cube::face_of(node), place), node.level)
        })
    }

    /// Which way is up at these shares of the way across a planet's node.
    fn up_in(&self, node: Node, shares: [f64; 2]) -> DVec3 {
        self.axes.transpose()
            * cube::direction(cube::face_of(node), cube::on_face(node, shares.into()))
    }

    /// The point at `height_m` that is these shares of the way across a node.
    pub fn position_m(&self, node: Node, shares: [f64; 2], height_m: f32) -> DVec3 {
        if !self.is_round() {
            return node.position_m(shares, height_m);
        }
        self.centre_m() + self.up_in(node, shares) * (self.radius_m + f64::from(height_m))
    }

    /// The box around a node's ground, given its lowest and highest point.
    pub fn bounds(&self, node: Node, range_m: [f32; 2]) -> Bounds {
        if !self.is_round() {
            return node.bounds(range_m);
        }
        let [low_m, high_m] = range_m.map(|height_m| self.radius_m + f64::from(height_m));
        let (middle, mut min, mut max) = (self.up_in(node, [0.5; 2]), DVec3::MAX, DVec3::MIN);
        for corner in [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]] {
            let up = self.up_in(node, corner);
            // Its edges are great circles, and it bulges no further than the plane that touches its middle.
            let (foot, top) = (up * low_m, up * (high_m / up.dot(middle)));
            (min, max) = (min.min(foot).min(top), max.max(foot).max(top));
        }
        Bounds {
            min: min.max(DVec3::splat(-high_m)) + self.centre_m(),
            max: max.min(DVec3::splat(high_m)) + self.centre_m(),
        }
    }

    /// Holds every place of a node.
    pub fn area_of(&self, node: Node) -> Area {
        if !self.is_round() {
            return node.area();
        }
        let (middle, radius_m) = (self.up_in(node, [0.5; 2]), self.size_m(node) * 0.8);
        // The map grows away from its site.
        let scale = 2.0 / (1.0 + middle.y - radius_m / self.radius_m).max(0.02);
        Area::around(self.place_toward(self.axes * middle), radius_m * scale)
    }
}
