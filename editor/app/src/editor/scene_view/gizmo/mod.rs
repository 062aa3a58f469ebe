//! The gizmo that moves, turns and scales the selected entities.

mod drag;
mod motion;
mod shape;

use egui::{Align2, Color32, CursorIcon, Key, PointerButton, Pos2, Rect, Sense, Ui, Vec2, vec2};
use farfield_bake::rotation_of;
use glam::DQuat;

use crate::editor::action::{Action, GizmoMode};
use crate::editor::state::EditorState;
use crate::editor::viewport::{Projection, overlay_label};
use crate::editor::{icons, registry};
use drag::{Drag, Grab, Pose};
use shape::Handle;

/// How near a handle the pointer takes it, in points.
const REACH: f32 = 10.0;

#[derive(Clone, Copy)]
pub(super) struct GizmoContext<'a> {
    pub(super) state: &'a EditorState,
    pub(super) mode: GizmoMode,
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
        let Some(mut pose) =
            self.drag.as_ref().map(|drag| drag.pose(viewport)).or_else(|| self.pose_at_rest(cx))
        else {
            (self.handles, self.has_button) = (Vec::new(), false);
            return false;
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
        self.drag.take_if(|drag| !drag.selected.iter().eq(state.selection.placed()));
        if !projection.response.dragged() {
            (self.drag, self.has_button) = (None, false);
        }
        if let Some((drag, at)) = self.drag.as_mut().zip(projection.response.interact_pointer_pos())
        {
            let snaps = state.snapping.is_on != ui.input(|input| input.modifiers.command);
            actions.extend(drag.follow(projection, at, snaps, state));
            pose = drag.pose(viewport);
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
        let lit = self.drag.as_ref().map(|drag| drag.grab.part).or(hovered);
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

    /// Under the middle of the selection. `None` if that has no place.
    fn pose_at_rest(&self, GizmoContext { state, mode }: GizmoContext) -> Option<Pose> {
        let (active, space) =
            (registry::active(state).transform()?, state.viewport.floor().space());
        let bounds = registry::selection_bounds(state, space)?;
        // A thing can only be stretched along its own axes.
        let has_own_axes = self.has_own_axes || mode == GizmoMode::Scale;
        Some(Pose {
            pivot_m: space.unbend(bounds.centre().with_y(bounds.min.y)),
            rotation: if has_own_axes {
                rotation_of(active.rotation_deg).as_dquat().normalize()
            } else {
                DQuat::IDENTITY
            },
        })
    }

    fn begin(&self, from: Pos2, pose: Pose, state: &EditorState) -> Option<Drag> {
        let handle = self.handle_at(from)?;
        let onward = handle.part.axis.map_or(vec2(0.7, -0.7), |_| handle.nearest(from).1);
        Drag::begin(Grab { part: handle.part, pose, from, onward }, state)
    }
}
