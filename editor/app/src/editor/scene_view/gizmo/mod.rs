//! The gizmo that moves, turns and scales the selected entities.

mod motion;
mod shape;

pub(in crate::editor) use motion::Snapping;

use egui::{Align2, Color32, CursorIcon, Key, PointerButton, Pos2, Rect, Sense, Ui, Vec2, vec2};
use farfield_bake::rotation_of;
use farfield_world::space::Ray;
use glam::{DQuat, DVec3, Vec3Swizzles};

use crate::editor::action::{Action, GizmoMode};
use crate::editor::document::{Edit, EntityId};
use crate::editor::plugin::Transform;
use crate::editor::state::EditorState;
use crate::editor::viewport::{Projection, Viewport, overlay_label};
use crate::editor::{icons, registry};
use motion::Motion;
use shape::{Handle, LENGTH, Part};

/// How near a handle the pointer takes it, in points.
const REACH: f32 = 10.0;

#[derive(Clone, Copy)]
pub(super) struct GizmoContext<'a> {
    pub(super) state: &'a EditorState,
    pub(super) mode: GizmoMode,
    pub(super) snapping: Snapping,
}

/// An entity as it was when the drag began.
struct Dragged {
    id: EntityId,
    transform: Transform,
    /// How far it reaches under its position.
    depth_m: f64,
}

/// Where the gizmo stands, among the places of the site that is worked on.
#[derive(Clone, Copy)]
struct Pose {
    pivot_m: DVec3,
    rotation: DQuat,
}

struct Drag {
    part: Part,
    pose: Pose,
    from: Pos2,
    /// The way on the screen that turns or scales it further.
    onward: Vec2,
    entities: Vec<Dragged>,
    /// What the drag has done so far.
    motion: Option<Motion>,
}

#[derive(Default)]
pub(super) struct Gizmo {
    pub(super) has_own_axes: bool,
    /// The handles as they were drawn last.
    handles: Vec<Handle>,
    drag: Option<Drag>,
    /// Whether the button that is down was pressed on a handle.
    has_button: bool,
}

impl Gizmo {
    fn handle_at(&self, at: Pos2) -> Option<&Handle> {
        let near = self.handles.iter().map(|handle| (handle, handle.nearest(at).0));
        near.filter(|(_, distance)| *distance < REACH)
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .map(|(handle, _)| handle)
    }

    pub(super) fn is_shown(&self) -> bool {
        !self.handles.is_empty()
    }

    pub(super) fn is_dragged(&self) -> bool {
        self.drag.is_some()
    }

    pub(super) fn is_pressed(&self, ui: &Ui) -> bool {
        self.has_button
            || ui
                .input(|input| input.pointer.press_origin())
                .is_some_and(|at| self.handle_at(at).is_some())
    }

    /// True while it has the left button.
    pub(super) fn ui(
        &mut self,
        ui: &Ui,
        projection: &Projection,
        cx: GizmoContext,
        actions: &mut Vec<Action>,
    ) -> bool {
        let (state, viewport) = (cx.state, &cx.state.viewport);
        let bounds = registry::selection_bounds(state, viewport.floor().space());
        let (Some(active), Some(bounds)) = (registry::active(state).transform(), bounds) else {
            (self.handles, self.drag, self.has_button) = (Vec::new(), None, false);
            return false;
        };
        let own_rotation = rotation_of(active.rotation_deg).as_dquat().normalize();
        let mut pose = Pose {
            pivot_m: viewport.floor().space().unbend(bounds.centre().with_y(bounds.min.y)),
            rotation: if self.has_own_axes { own_rotation } else { DQuat::IDENTITY },
        };
        if projection.response.drag_started_by(PointerButton::Primary) {
            self.drag = ui
                .input(|input| input.pointer.press_origin())
                .and_then(|from| self.begin(from, pose, state));
            self.has_button = self.drag.is_some();
        }
        let had_button = self.has_button;
        if ui.input(|input| input.key_pressed(Key::Escape))
            && let Some(drag) = self.drag.take()
        {
            actions.extend(drag.motion.map(|_| Action::Abandon));
        }
        // An undo or a reload can take the entities from under a drag.
        self.drag.take_if(|drag| {
            !drag.entities.iter().map(|start| &start.id).eq(state.selection.placed())
        });
        if !projection.response.dragged() {
            (self.drag, self.has_button) = (None, false);
        }
        if let Some((drag, at)) = self.drag.as_mut().zip(projection.response.interact_pointer_pos())
        {
            let snaps = cx.snapping.is_on != ui.input(|input| input.modifiers.command);
            actions.extend(drag.follow(projection, at, snaps.then_some(cx.snapping), state));
            // Over the ground, the entities rise and fall with it.
            if drag.part != (Part { mode: GizmoMode::Move, axis: None }) {
                pose = Pose {
                    pivot_m: drag.pose.pivot_m + drag.motion.map_or(DVec3::ZERO, Motion::offset_m),
                    ..drag.pose
                };
            }
            if let Some(motion) = drag.motion {
                overlay_label(
                    &projection.painter(ui),
                    at + vec2(20.0, 16.0),
                    Align2::LEFT_TOP,
                    &motion.caption(),
                    Color32::WHITE,
                );
            }
        }
        let (centre_m, axes) = pose.as_seen(viewport);
        self.handles = shape::handles(projection, cx.mode, centre_m, axes);
        let hovered = projection
            .response
            .hover_pos()
            .and_then(|at| self.handle_at(at))
            .map(|handle| handle.part);
        let lit = self.drag.as_ref().map(|drag| drag.part).or(hovered);
        for handle in self.handles.iter().rev() {
            handle.paint(&projection.painter(ui), lit == Some(handle.part));
            let (grip, name) =
                (Rect::from_center_size(handle.grip(), Vec2::splat(REACH)), handle.name());
            icons::named(ui.interact(grip, ui.scope_id().with(&name), Sense::hover()), &name);
        }
        if lit.is_some() {
            ui.ctx().set_cursor_icon(if had_button {
                CursorIcon::Grabbing
            } else {
                CursorIcon::Grab
            });
        }
        had_button
    }

    fn begin(&self, from: Pos2, pose: Pose, state: &EditorState) -> Option<Drag> {
        let handle = self.handle_at(from)?;
        let start = |&id: &EntityId| {
            let entity = registry::entity(state.scene(), id)?;
            Some(Dragged {
                id,
                transform: entity.transform()?,
                depth_m: entity.kind.depth_m(state, entity.index),
            })
        };
        let onward = handle.part.axis.map_or(vec2(0.7, -0.7), |_| handle.nearest(from).1);
        Some(Drag {
            part: handle.part,
            pose,
            from,
            onward,
            entities: state.selection.placed().iter().filter_map(start).collect(),
            motion: None,
        })
    }
}

impl Pose {
    /// Its middle and its axes in the camera's space.
    fn as_seen(&self, viewport: &Viewport) -> (DVec3, [DVec3; 3]) {
        let (here, site) = (viewport.controls.space(), viewport.floor().space());
        let upright = site.attitude_at(self.pivot_m.xz()) * self.rotation;
        (
            here.adopt(site, site.bend(self.pivot_m)),
            DVec3::AXES.map(|axis| here.axes().transpose() * (upright * axis)),
        )
    }
}

impl Drag {
    /// The edit that takes the entities to where the pointer has dragged them, if that is news.
    fn follow(
        &mut self,
        projection: &Projection,
        at: Pos2,
        snapping: Option<Snapping>,
        state: &EditorState,
    ) -> Option<Action> {
        let motion = self.motion_to(projection, at, &state.viewport)?;
        let motion = snapping.map_or(motion, |snapping| motion.snapped(snapping));
        if self.motion.replace(motion) == Some(motion) {
            return None;
        }
        let space = state.viewport.floor().space();
        let moved = |start: &Dragged| {
            (start.id, motion.apply(start.transform, start.depth_m, space, self.pose.pivot_m))
        };
        let moved: Vec<_> = self.entities.iter().map(moved).collect();
        let edits =
            registry::placed_kinds().filter_map(|kind| kind.transforming(state.scene(), &moved));
        Some(Action::Edit(format!("{:?}", self.part.mode), Edit::all(edits)?))
    }

    /// `None` where the pointer is past the end of the world.
    fn motion_to(&self, projection: &Projection, at: Pos2, viewport: &Viewport) -> Option<Motion> {
        let (centre_m, seen_axes) = self.pose.as_seen(viewport);
        let (rays, lengths) = (
            [self.from, at].map(|at| projection.ray(at)),
            f64::from((at - self.from).dot(self.onward) / LENGTH),
        );
        let axis = |index: usize| self.pose.rotation * DVec3::AXES[index];
        Some(match (self.part.mode, self.part.axis) {
            (GizmoMode::Move, Some(index)) => {
                let [from_m, to_m] = rays.map(|ray| along_m(&ray, centre_m, seen_axes[index]));
                Motion::Along(axis(index), to_m? - from_m?)
            }
            (GizmoMode::Move, None) => {
                // The pointer runs over a floor that is raised to the gizmo.
                let floor = viewport.controls.floor();
                let place_m = floor.space().unbend(centre_m);
                let over_m = place_m.y - floor.height_m(place_m);
                let [from_m, to_m] = rays.map(|ray| {
                    let lowered = Ray { origin: ray.origin - DVec3::Y * over_m, ..ray };
                    let distance_m =
                        floor.along(&lowered).filter(|&distance_m| distance_m > 0.0)?;
                    Some(viewport.place_of(ray.at(distance_m)))
                });
                Motion::Across((to_m? - from_m?).with_y(0.0))
            }
            (GizmoMode::Rotate, index) => Motion::Turn(axis(index?), lengths.to_degrees()),
            (GizmoMode::Scale, _) => Motion::Scale(lengths.exp2()),
        })
    }
}

/// How far along an axis through `centre_m` the ray comes nearest to it, if that is ahead of the eye.
fn along_m(ray: &Ray, centre_m: DVec3, axis: DVec3) -> Option<f64> {
    let (to_eye_m, cosine) = (ray.origin - centre_m, axis.dot(ray.direction));
    let way_m =
        (to_eye_m.dot(axis) - cosine * to_eye_m.dot(ray.direction)) / (1.0 - cosine * cosine);
    let ahead_m = (axis * way_m - to_eye_m).dot(ray.direction);
    (0.0..to_eye_m.length() * 50.0).contains(&ahead_m).then_some(way_m)
}
