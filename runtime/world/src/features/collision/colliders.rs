//! Every body of a world. They are kept in the world's own axes, so a planet may roll without moving them.

use std::cell::OnceCell;
use std::sync::Arc;

use farfield_formats::features::models::{Instance, ObjectId};
use farfield_formats::stream::Manifest;
use glam::{DMat3, DVec3, Quat, Vec3A};

use super::bvh::Bvh;
use super::mesh::TriangleMesh;
use super::sweep::{Capsule, Contact, Sliding};
use crate::space::{Bounds, Ray, Space};

/// A capsule slides along no more faces than this in one move.
const MOST_SLIDES: usize = 5;

/// A slide leaves its face by this share of its length, so that rounding never takes it further in.
const OVERCLIP: f32 = 0.001;

/// No sweep takes a capsule this far into a face.
const EMBEDDED_M: f32 = 0.03;

/// How far a shape has come.
#[derive(Clone, Default)]
pub enum MeshState {
    /// It is on its way. Until it has come, nothing may enter the boxes of its bodies.
    Pending,
    /// There is none, or it could not be loaded.
    #[default]
    Absent,
    /// It is here.
    Ready(Arc<TriangleMesh>),
}

/// One placement of a shape.
#[derive(Clone)]
pub struct Body {
    /// An index into the meshes of the [`Colliders`].
    mesh: usize,
    /// Where the mesh counts from.
    origin_m: DVec3,
    /// Its rotation and its scale.
    linear: DMat3,
    scale: f64,
    bounds: Bounds,
    /// What is scattered has none.
    object: Option<ObjectId>,
    is_solid: bool,
    is_shown: bool,
}

impl Body {
    /// A solid body. `own` is the box around its mesh, and the instance's position is where that mesh counts from.
    pub fn new(mesh: usize, own: &Bounds, instance: &Instance) -> Self {
        let (origin_m, scale) = (DVec3::from(instance.position_m), f64::from(instance.scale));
        let linear = DMat3::from_quat(Quat::from_array(instance.rotation).as_dquat()) * scale;
        let (centre, half) =
            (origin_m + linear * own.centre(), linear.abs() * (own.max - own.centre()));
        let bounds = Bounds { min: centre - half, max: centre + half };
        Self { mesh, origin_m, linear, scale, bounds, object: None, is_solid: true, is_shown: true }
    }

    /// A copy whose mesh counts from `offset`, in the mesh's own units.
    #[must_use]
    pub fn offset_by(mut self, offset: DVec3) -> Self {
        let way_m = self.linear * offset;
        self.origin_m += way_m;
        self.bounds = Bounds { min: self.bounds.min + way_m, max: self.bounds.max + way_m };
        self
    }
}

/// Bodies, and their hierarchy. That is built when it is first needed, since an editor changes them far more often.
#[derive(Clone, Default)]
struct BodySet {
    bodies: Vec<Body>,
    tree: OnceCell<Bvh>,
}

/// What a ray can meet.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Targets {
    /// Solid objects, trunks and rocks.
    Solids,
    /// Solid objects. Trunks do not count, or a label would blink all the way through a wood.
    Walls,
    /// Every object that shows. One whose mesh is not here is met at its box.
    Objects,
}

/// Where a ray meets a body.
#[derive(Clone, Copy, Debug)]
pub struct RayHit {
    /// Along the ray.
    pub distance_m: f64,
    /// The cosine of the slope of the face.
    pub levelness: f32,
    /// What is scattered has none.
    pub object: Option<ObjectId>,
}

/// A ray of some space, cut to a length and given a thickness.
struct Probe<'a> {
    space: &'a Space,
    ray: Ray,
    length_m: f64,
    margin_m: f64,
}

impl Probe<'_> {
    /// The ray in the world's own axes.
    fn world_ray(&self) -> Ray {
        let direction = self.space.axes() * self.ray.direction;
        Ray { origin: self.space.to_planet(self.ray.origin), direction }
    }
}

/// What cameras collide with, besides the ground. Each query takes the space that its points are in.
#[derive(Clone, Default)]
pub struct Colliders {
    /// One for each of the manifest's models, and then one for each of its scatter layers.
    meshes: Vec<MeshState>,
    objects: BodySet,
    /// For each model, the index of its first body.
    first_bodies: Vec<usize>,
    /// What is scattered near the camera.
    scattered: BodySet,
    /// Counts the changes that could take the floor from under a walker.
    pub revision: u32,
    /// Where `scattered` was gathered, and a number that changes whenever that is outdated.
    pub scattered_for: Option<(DVec3, usize)>,
}

impl Colliders {
    /// The objects of a world. Their meshes are pending.
    pub fn new(world: &Manifest) -> Self {
        let mut this = Self::default();
        for ((index, model), blob) in world.models.iter().enumerate().zip(&world.collision.meshes) {
            this.meshes.push(if blob.is_some() { MeshState::Pending } else { MeshState::Absent });
            this.first_bodies.push(this.objects.bodies.len());
            let [min, max] = model.bounds.map(DVec3::from);
            for (instance, placed) in model.instances.iter().enumerate() {
                let id = ObjectId { model: index as u32, instance: instance as u32 };
                let hidden = &world.actions.hidden;
                let found = hidden.binary_search_by_key(&id, |object| object.id).ok();
                let scale = found.map_or(placed.scale, |found| hidden[found].scale);
                let own = Bounds { min: DVec3::ZERO, max: max - min };
                let body = Body::new(index, &own, &Instance { scale, ..*placed }).offset_by(min);
                this.objects.bodies.push(Body {
                    object: Some(id),
                    is_shown: found.is_none(),
                    ..body
                });
            }
        }
        for &id in &world.collision.passable {
            let index = this.index_of(id);
            this.objects.bodies[index].is_solid = false;
        }
        world.scatter_layers.iter().for_each(|_| this.meshes.push(MeshState::Absent));
        this
    }

    fn index_of(&self, id: ObjectId) -> usize {
        self.first_bodies
            .get(id.model as usize)
            .map_or(usize::MAX, |first| first + id.instance as usize)
    }

    /// Whether there is such an object, and it shows.
    pub fn is_shown(&self, id: ObjectId) -> bool {
        self.objects.bodies.get(self.index_of(id)).is_some_and(|body| body.is_shown)
    }

    /// A hidden object is not solid, and no ray meets it.
    pub fn set_shown(&mut self, id: ObjectId, is_shown: bool) {
        let index = self.index_of(id);
        if let Some(body) = self.objects.bodies.get_mut(index) {
            body.is_shown = is_shown;
            self.revision += 1;
        }
    }

    /// The mesh of that index, if it is here.
    pub fn mesh(&self, index: usize) -> Option<&TriangleMesh> {
        if let MeshState::Ready(mesh) = self.meshes.get(index)? { Some(mesh) } else { None }
    }

    /// Takes a mesh that has arrived, or forgets one that has been evicted.
    pub fn set_mesh(&mut self, index: usize, state: MeshState) {
        if let Some(own) = self.meshes.get_mut(index) {
            self.revision +=
                u32::from(std::mem::discriminant(own) != std::mem::discriminant(&state));
            *own = state;
        }
    }

    /// A body of the mesh of that index, if it is here.
    pub fn body_of(&self, mesh: usize, instance: &Instance) -> Option<Body> {
        Some(Body::new(mesh, &self.mesh(mesh)?.bounds, instance))
    }

    /// Replaces what is scattered near the camera.
    pub fn set_scattered(&mut self, bodies: Vec<Body>) {
        self.scattered = BodySet { bodies, tree: OnceCell::new() };
    }

    /// Gives `visit` each shown body whose box the probe enters, with the distance at which it does.
    fn bodies_along(&self, probe: &Probe, visit: &mut dyn FnMut(&Body, f64)) {
        let ray = probe.world_ray();
        for BodySet { bodies, tree } in [&self.objects, &self.scattered] {
            let build = || Bvh::new(&bodies.iter().map(|body| body.bounds).collect::<Vec<_>>());
            tree.get_or_init(build).along(&ray, probe.length_m, probe.margin_m, &mut |index| {
                let body = &bodies[index];
                if let Some(entry_m) = ray.enters(&body.bounds.widened(probe.margin_m))
                    && entry_m <= probe.length_m
                    && body.is_shown
                {
                    visit(body, entry_m);
                }
            });
        }
    }

    /// Gives `visit` the triangles of a body that are near the probe. They count from the probe's origin, which keeps
    /// them precise in f32.
    fn triangles_along(&self, body: &Body, probe: &Probe, visit: &mut dyn FnMut([Vec3A; 3])) {
        let Some(mesh) = self.mesh(body.mesh) else { return };
        let (ray, to_probe) = (probe.world_ray(), probe.space.axes().transpose());
        let back = body.linear.transpose() * body.scale.recip();
        let origin = back * (ray.origin - body.origin_m) / body.scale;
        let own = Ray { origin, direction: back * ray.direction };
        let linear = to_probe * body.linear;
        mesh.tree.along(
            &own,
            probe.length_m / body.scale,
            probe.margin_m / body.scale,
            &mut |index| {
                let triangle @ [a, b, c] = mesh.triangles[index];
                let is_from_behind = || {
                    probe.length_m > 0.0 && (b - a).cross(c - a).dot(own.direction.as_vec3a()) > 0.0
                };
                if !(mesh.is_one_sided && is_from_behind()) {
                    visit(
                        triangle.map(|corner| (linear * (corner.as_dvec3() - origin)).as_vec3a()),
                    );
                }
            },
        );
    }

    /// The first of the `targets` within `length_m` along the ray.
    pub fn cast(&self, space: &Space, ray: Ray, length_m: f64, targets: Targets) -> Option<RayHit> {
        let probe = Probe { space, ray, length_m, margin_m: 0.0 };
        let mut first = RayHit { distance_m: length_m, levelness: 0.0, object: None };
        self.bodies_along(&probe, &mut |body, entry_m| {
            let is_target = (body.is_solid || targets == Targets::Objects)
                && (body.object.is_some() || targets == Targets::Solids);
            if !is_target || entry_m >= first.distance_m {
                return;
            }
            if targets == Targets::Objects && entry_m > 0.0 && self.mesh(body.mesh).is_none() {
                first = RayHit { distance_m: entry_m, levelness: 0.0, object: body.object };
            }
            self.triangles_along(body, &probe, &mut |triangle @ [a, b, c]| {
                let from_origin = Ray { origin: DVec3::ZERO, ..ray };
                if let Some(distance_m) = from_origin.meets(triangle.map(Vec3A::as_dvec3))
                    && distance_m < first.distance_m
                {
                    let levelness = (b - a).cross(c - a).normalize_or_zero().y.abs();
                    first = RayHit { distance_m, levelness, object: body.object };
                }
            });
        });
        (first.distance_m < length_m).then_some(first)
    }

    /// How far along the ray it first comes within `margin_m` of the box of a solid body whose mesh is pending.
    pub fn pending_along(
        &self,
        space: &Space,
        ray: Ray,
        length_m: f64,
        margin_m: f64,
    ) -> Option<f64> {
        let mut first_m = None::<f64>;
        self.bodies_along(&Probe { space, ray, length_m, margin_m }, &mut |body, entry_m| {
            if body.is_solid && matches!(self.meshes[body.mesh], MeshState::Pending) {
                first_m = Some(first_m.map_or(entry_m, |first_m| first_m.min(entry_m)));
            }
        });
        first_m
    }

    /// Moves a capsule from `from_m` by `motion_m`, and has it slide along what it meets. Returns where it ends.
    pub fn slide(
        &self,
        space: &Space,
        capsule: Capsule,
        mut from_m: DVec3,
        motion_m: DVec3,
        sliding: Sliding,
    ) -> DVec3 {
        let Some(mut contact) = self.sweep(space, capsule, from_m, motion_m.as_vec3a()) else {
            return from_m + motion_m;
        };
        // A door may appear around a camera. One that is in a face and has no room to back out of it may go through it.
        if contact.depth_m > EMBEDDED_M
            && self.sweep(space, capsule, from_m, contact.normal * contact.depth_m).is_some()
        {
            return from_m + motion_m.clamp_length_max(EMBEDDED_M.into());
        }
        let (mut left_m, mut last_normal) = (motion_m.as_vec3a(), Vec3A::ZERO);
        for _ in 0..MOST_SLIDES {
            from_m += (left_m * contact.share).as_dvec3();
            left_m *= 1.0 - contact.share;
            let normal = match sliding {
                Sliding::Free => contact.normal,
                Sliding::Level => contact.normal.with_y(0.0).normalize_or_zero(),
            };
            left_m = left_m.reject_from_normalized(normal);
            // Between two faces, only their crease is left.
            let away = if left_m.dot(last_normal) < 0.0 {
                left_m =
                    left_m.project_onto_normalized(normal.cross(last_normal).normalize_or_zero());
                normal + last_normal
            } else {
                normal
            };
            (left_m, last_normal) = (left_m + away * left_m.length() * OVERCLIP, normal);
            match self.sweep(space, capsule, from_m, left_m) {
                Some(next) => contact = next,
                None => return from_m + left_m.as_dvec3(),
            }
        }
        from_m
    }

    fn sweep(
        &self,
        space: &Space,
        capsule: Capsule,
        from_m: DVec3,
        motion_m: Vec3A,
    ) -> Option<Contact> {
        let half_m = Vec3A::Y * capsule.length_m / 2.0;
        let ray = Ray {
            origin: from_m + half_m.as_dvec3(),
            direction: motion_m.try_normalize()?.as_dvec3(),
        };
        let margin_m = f64::from(capsule.radius_m + half_m.y) + 0.01;
        let probe = Probe { space, ray, length_m: motion_m.length().into(), margin_m };
        let mut first = None::<Contact>;
        self.bodies_along(&probe, &mut |body, _| {
            if !body.is_solid {
                return;
            }
            self.triangles_along(body, &probe, &mut |triangle| {
                if let Some(contact) =
                    capsule.sweep(motion_m, triangle.map(|corner| corner + half_m))
                    && first.is_none_or(|first| {
                        (contact.share, -contact.depth_m) < (first.share, -first.depth_m)
                    })
                {
                    first = Some(contact);
                }
            });
        });
        first
    }

    /// The solid triangles within about `reach_m` of a point, counted from that point. There are no more than `most`.
    pub fn triangles_around(
        &self,
        space: &Space,
        point_m: DVec3,
        reach_m: f64,
        most: usize,
    ) -> Vec<[Vec3A; 3]> {
        let ray = Ray { origin: point_m, direction: DVec3::Y };
        let (probe, mut found) =
            (Probe { space, ray, length_m: 0.0, margin_m: reach_m }, Vec::new());
        self.bodies_along(&probe, &mut |body, _| {
            if body.is_solid && found.len() < most {
                self.triangles_along(body, &probe, &mut |triangle| found.push(triangle));
            }
        });
        found.truncate(most);
        found
    }
}
