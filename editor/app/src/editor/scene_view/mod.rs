//! The viewport with its tools. With no tool chosen, the left button selects and drags the gizmo.

mod aiming;
mod gizmo;
mod picking;
mod tool_strip;
mod toolbar;

use egui::{Align2, Color32, Key, Ui};

use super::action::{Action, GizmoMode};
use super::assets::DraggedAsset;
use super::icons;
use super::landing::Supports;
use super::log::Log;
use super::plugin::{DropPoint, Placement, ViewContext};
use super::registry;
use super::snapping::Snapping;
use super::state::EditorState;
use super::theme::ACCENT;
use super::viewport::{Projection, ToolInput};
use gizmo::{Gizmo, GizmoContext};
use picking::Picker;

pub(super) struct SceneView {
    pub(super) mode: GizmoMode,
    gizmo: Gizmo,
    picker: Picker,
}

impl Default for SceneView {
    fn default() -> Self {
        Self { mode: GizmoMode::Move, gizmo: Gizmo::default(), picker: Picker::default() }
    }
}

impl SceneView {
    pub(super) fn ui(
        &mut self,
        ui: &mut Ui,
        state: &mut EditorState,
        snapping: &mut Snapping,
        log: &mut Log,
        actions: &mut Vec<Action>,
    ) {
        let switches = registry::plugins().flat_map(|plugin| plugin.tool_switches(state)).collect();
        state.viewport.bar(ui, |ui| self.options(ui, snapping, switches, actions));
        state.snapping = *snapping;
        let outlined: Vec<_> =
            registry::plugins().flat_map(|plugin| plugin.outlined(state)).collect();
        state.viewport.outline(outlined.into_iter());
        aiming::aim_at_entities(ui.ctx(), state);
        let projection = state.viewport.ui(ui, self.tool_input(ui, state), log);
        markers(ui, &projection, state);

        if !ui.ctx().text_edit_focused() && ui.input(|input| input.key_pressed(Key::Escape)) {
            state.tool = None;
        }
        let active = registry::active(state);
        let kind = active.kind;
        if let Some(transform) = active.transform() {
            state.viewport.work_at(transform.site_deg);
        }
        let tool = state.tool.and_then(registry::tool);
        let is_taken = tool.is_some() || {
            let cx = GizmoContext { state, mode: self.mode };
            self.gizmo.ui(ui, &projection, cx, actions)
        };

        let (view, resources) = &mut ViewContext::split(state, log, actions);
        if let Some(tool) = tool {
            (tool.ui)(ui, &projection, view, resources);
        }
        registry::plugins().for_each(|plugin| plugin.overlay(ui, &projection, view, resources));
        if tool.is_none() {
            kind.handles(ui, &projection, view, resources);
        }

        if !is_taken {
            actions.extend(self.picker.ui(ui, &projection, state));
        }
        let strip = self.tool_buttons(ui, projection.response.rect, state, actions);
        state.viewport.tool_strip = Some(strip);
        actions.extend(dropped_asset(&projection, state));
    }

    /// What the mouse does, where that is not what the camera's mode says.
    fn tool_input(&self, ui: &Ui, state: &EditorState) -> ToolInput<'static> {
        if let Some(tool) = state.tool.and_then(registry::tool) {
            return ToolInput { hint: Some(tool.hint), has_left_button: true };
        }
        if self.gizmo.is_dragged() {
            return ToolInput {
                hint: Some("Ctrl snaps, or stops snapping · Esc cancels"),
                has_left_button: true,
            };
        }
        let boxes = self.picker.is_boxing() || ui.input(|input| input.modifiers.command);
        let hint = self
            .gizmo
            .is_shown()
            .then_some("Drag a handle · Shift-click adds · Ctrl-drag selects in a box · F frames");
        ToolInput { hint, has_left_button: boxes || self.gizmo.is_pressed(ui) }
    }
}

/// Draws its kind's icon on each placed entity that the engine does not draw.
fn markers(ui: &Ui, projection: &Projection, state: &EditorState) {
    let kinds = registry::kinds().filter(|kind| kind.info().placement == Placement::Marker);
    let painter = projection.painter(ui);
    for entity in registry::entities(state.scene(), kinds) {
        if let Some(at) = picking::on_screen(entity, projection, state) {
            let fill = if state.selection.contains(entity.id) {
                ACCENT
            } else {
                Color32::from_black_alpha(150)
            };
            painter.circle_filled(at, 11.0, fill);
            let icon = entity.kind.icon(entity.index).unicode();
            painter.text(at, Align2::CENTER_CENTER, icon, icons::font(13.0), Color32::WHITE);
        }
    }
}

/// What is to be done with an asset that is let go over the viewport.
fn dropped_asset(projection: &Projection, state: &EditorState) -> Option<Action> {
    let dragged = projection.response.dnd_release_payload::<DraggedAsset>()?;
    let ray = projection.ray(projection.response.ctx.pointer_interact_pos()?);
    let (scene, preview, controls) = (state.scene(), &state.preview, &state.viewport.controls);
    let point_m = Supports { scene, preview, controls, own: &[], width_m: 0.0, aligns: false }
        .along(&ray)
        .map(|landing| landing.point_m);
    let modifiers = projection.response.ctx.input(|input| input.modifiers);
    (dragged.drop)(
        &dragged.asset,
        DropPoint { point_m, entity: picking::entity_along(state, &ray), ray, modifiers },
    )
}
