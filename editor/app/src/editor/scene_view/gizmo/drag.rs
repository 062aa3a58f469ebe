//! One drag of a handle: from where the pointer is to an edit.

use egui::{Pos2, Vec2};
use farfield_bake::rotation_of;
use farfield_formats::document::Group;
use farfield_world::space::Ray;
use glam::{DQuat, DVec3, Vec3Swizzles};

use super::motion::Motion;
use super::shape::{LENGTH, Part};
use crate::editor::action::{Action, GizmoMode};
use crate::editor::document::{Edit, EntityId};
use crate::editor::landing::{Landing, Supports};
use crate::editor::plugin::Transform;
use crate::editor::registry;
use crate::editor::snapping::{REACH_POINTS, SnapBoxes, SnapTarget};
use crate::editor::state::EditorState;
use crate::editor::viewport::{Projection, Viewport};

/// Where the gizmo stands, among the places of the site that is worked on.
#[derive(Clone, Copy)]
pub(super) struct Pose {
    pub(super) pivot_m: DVec3,
    pub(super) rotation: DQuat,
}

/// Where a handle was taken.
#[derive(Clone, Copy)]
pub(super) struct Grab {
    pub(super) part: Part,
    pub(super) pose: Pose,
    pub(super) from: Pos2,
    /// The way on the screen that turns or scales it further.
    pub(super) onward: Vec2,
}

/// An entity as it was when the drag began.
struct Dragged {
    id: EntityId,
    transform: Transform,
    /// How far it reaches under its position.
    depth_m: f64,
}

pub(super) struct Drag {
    pub(super) grab: Grab,
    pub(super) selected: Vec<EntityId>,
    /// What the drag has done so far.
    pub(super) motion: Option<Motion>,
    /// The selected entities, and the members of the groups among them.
    entities: Vec<Dragged>,
    /// The objects that show them, from low to high.
    objects: Vec<usize>,
    active: Transform,
    stretches: bool,
    /// Of their footprint.
    width_m: f64,
    /// What they stood on.
    support: Landing,
    /// If they snap to other objects.
    boxes: Option<SnapBoxes>,
}

impl Pose {
    /// Its middle and its axes in the camera's space.
    pub(super) fn as_seen(&self, viewport: &Viewport) -> (DVec3, [DVec3; 3]) {
        let (here, site) = (viewport.controls.space(), viewport.floor().space());
        let upright = site.attitude_at(self.pivot_m.xz()) * self.rotation;
        (
            here.adopt(site, site.bend(self.pivot_m)),
            DVec3::AXES.map(|axis| here.axes().transpose() * (upright * axis)),
        )
    }
}

impl Dragged {
    fn of(id: EntityId, state: &EditorState) -> Option<Self> {
        let (scene, entity) = (state.scene(), registry::entity(state.scene(), id)?);
        let transform = entity.transform()?;
        let is_dragged = |group: &&Group| {
            scene.find::<Group>(&group.name).is_some_and(|id| state.selection.contains(id))
        };
        // A rigid group turns and grows as one body, about the height of its pivot.
        let depth_m = match state.preview.groups.anchor(entity.group()).filter(is_dragged) {
            Some(anchor) => transform.position_m[1] - anchor.position_m[1],
            None => entity.kind.depth_m(state, entity.index),
        };
        Some(Self { id, transform, depth_m })
    }
}

impl Drag {
    pub(super) fn begin(grab: Grab, state: &EditorState) -> Option<Self> {
        let (scene, preview, space) =
            (state.scene(), &state.preview, state.viewport.floor().space());
        let (active, bounds) =
            (registry::active(state).transform()?, registry::selection_bounds(state, space)?);
        let mut objects: Vec<_> =
            state.selection.with_members().flat_map(|id| preview.objects_of(scene, id)).collect();
        objects.sort_unstable();
        let boxes = (state.snapping.target == SnapTarget::Objects).then(|| {
            let (axes, others) = (
                active.heading(),
                preview.all_objects().filter(|object| objects.binary_search(object).is_err()),
            );
            let own = preview.box_around(axes, objects.iter().copied(), space)?;
            Some(SnapBoxes {
                axes,
                own,
                others: others
                    .filter_map(|object| preview.box_along(axes, object, space))
                    .collect(),
            })
        });
        let width_m = (bounds.max - bounds.min).xz().length();
        Some(Self {
            grab,
            selected: state.selection.placed().iter().copied().collect(),
            motion: None,
            entities: state
                .selection
                .with_members()
                .filter_map(|id| Dragged::of(id, state))
                .collect(),
            active,
            stretches: state
                .selection
                .with_members()
                .all(|id| registry::kind_of(id).info().stretches),
            width_m,
            support: supports(state, &objects, width_m).under(grab.pose.as_seen(&state.viewport).0),
            boxes: boxes.flatten(),
            objects,
        })
    }

    /// Where the gizmo has got to. Over the ground, it rises and falls with that.
    pub(super) fn pose(&self, viewport: &Viewport) -> Pose {
        let (from_m, floor) = (self.grab.pose.pivot_m, viewport.floor());
        let mut pivot_m = from_m + self.motion.map_or(DVec3::ZERO, Motion::offset_m);
        if self.active.on_ground {
            pivot_m.y += floor.height_m(pivot_m) - floor.height_m(from_m);
        }
        Pose { pivot_m, ..self.grab.pose }
    }

    /// The edit that takes the entities to where the pointer has dragged them, if that is news.
    pub(super) fn follow(
        &mut self,
        projection: &Projection,
        at: Pos2,
        snaps: bool,
        state: &EditorState,
    ) -> Option<Action> {
        let (space, Grab { part, pose, .. }) = (state.viewport.floor().space(), self.grab);
        let mut motion = self.motion_to(projection, at, state)?;
        if snaps {
            let reach_m = f64::from(
                projection.metres_per_point(pose.as_seen(&state.viewport).0) * REACH_POINTS,
            );
            let pull_m = |way_m| {
                self.boxes.as_ref().map_or(DVec3::ZERO, |boxes| boxes.pull_m(way_m, reach_m))
            };
            motion = motion.snapped(state.snapping, self.active.place_m(space), pull_m);
        }
        if self.motion.replace(motion) == Some(motion) {
            return None;
        }
        let moved = |start: &Dragged| {
            (start.id, motion.apply(start.transform, start.depth_m, space, pose.pivot_m))
        };
        let moved: Vec<_> = self.entities.iter().map(moved).collect();
        let edits =
            registry::placed_kinds().filter_map(|kind| kind.transforming(state.scene(), &moved));
        Some(Action::Edit(format!("{:?}", part.mode), Edit::all(edits)?))
    }

    /// `None` where the pointer is past the end of the world.
    fn motion_to(&self, projection: &Projection, at: Pos2, state: &EditorState) -> Option<Motion> {
        let Grab { part, pose, from, onward } = self.grab;
        let (centre_m, seen_axes) = pose.as_seen(&state.viewport);
        let lengths = f64::from((at - from).dot(onward) / LENGTH);
        let axis = |index: usize| pose.rotation * DVec3::AXES[index];
        Some(match (part.mode, part.axis) {
            (GizmoMode::Move, Some(index)) => {
                let [from_m, to_m] =
                    [from, at].map(|at| along_m(&projection.ray(at), centre_m, seen_axes[index]));
                Motion::Along(axis(index), to_m? - from_m?)
            }
            (GizmoMode::Move, None) => self.across(
                &projection.ray(projection.project(centre_m)? + (at - from)),
                centre_m,
                state,
            )?,
            (GizmoMode::Rotate, index) => Motion::Turn(axis(index?), lengths.to_degrees()),
            (GizmoMode::Scale, Some(index)) if self.stretches => {
                Motion::Stretch(axis(index), lengths.exp2())
            }
            (GizmoMode::Scale, _) => Motion::Scale(lengths.exp2()),
        })
    }

    /// Takes the gizmo from `centre_m` to the surface along a ray, as high over that as it was over the one before.
    fn across(&self, ray: &Ray, centre_m: DVec3, state: &EditorState) -> Option<Motion> {
        let lowered =
            Ray { origin: ray.origin - DVec3::Y * (centre_m.y - self.support.point_m.y), ..*ray };
        let landing = supports(state, &self.objects, self.width_m).along(&lowered)?;
        let way_m = state.viewport.place_of(landing.point_m) - self.grab.pose.pivot_m;
        // Its own top is the one of its axes that pointed away from what it stood on.
        let rotation = rotation_of(self.active.rotation_deg).as_dquat().normalize();
        let own = rotation.inverse() * self.support.normal;
        let up = rotation
            * DVec3::AXES[own.abs().max_position()]
            * own[own.abs().max_position()].signum();
        let lean = if state.snapping.aligns {
            DQuat::from_rotation_arc(up, landing.normal)
        } else {
            DQuat::IDENTITY
        };
        Some(Motion::Across(way_m.with_y(landing.over_m - self.support.over_m), lean))
    }
}

fn supports<'a>(state: &'a EditorState, own: &'a [usize], width_m: f64) -> Supports<'a> {
    let (scene, preview, controls) = (state.scene(), &state.preview, &state.viewport.controls);
    Supports { scene, preview, controls, own, width_m, aligns: state.snapping.aligns }
}

/// How far along an axis through `centre_m` the ray comes nearest to it, if that is ahead of the eye.
fn along_m(ray: &Ray, centre_m: DVec3, axis: DVec3) -> Option<f64> {
    let (to_eye_m, cosine) = (ray.origin - centre_m, axis.dot(ray.direction));
    let way_m =
        (to_eye_m.dot(axis) - cosine * to_eye_m.dot(ray.direction)) / (1.0 - cosine * cosine);
    let ahead_m = (axis * way_m - to_eye_m).dot(ray.direction);
    (0.0..to_eye_m.length() * 50.0).contains(&ahead_m).then_some(way_m)
}
