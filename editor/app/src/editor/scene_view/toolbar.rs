//! The tools down the side of the viewport, and their options in the bar over it.

use egui::containers::menu::{MenuButton, MenuConfig};
use egui::{DragValue, Grid, Key, Modifiers, PopupCloseBehavior, Rect, Ui};

use super::{SceneView, tool_strip};
use crate::editor::action::{Action, GizmoMode, GizmoSwitch};
use crate::editor::command::Command;
use crate::editor::icons::{self, Icon};
use crate::editor::registry;
use crate::editor::snapping::{SnapTarget, Snapping};
use crate::editor::state::EditorState;

impl SceneView {
    pub(in crate::editor) fn mode_buttons(&self, state: &EditorState) -> Vec<Command> {
        let modes = [
            (GizmoMode::Move, Key::W, Icon::Move, "Selects, and moves objects and features. W"),
            (GizmoMode::Rotate, Key::E, Icon::RotateCw, "Turns objects. E"),
            (GizmoMode::Scale, Key::R, Icon::Scaling, "Scales objects. R"),
        ];
        let button = |(mode, key, icon, help)| {
            let command =
                Command::new(format!("{mode:?}"), Action::Gizmo(mode)).key(Modifiers::NONE, key);
            command.on(state.tool.is_none() && self.mode == mode).icon(icon).help(help)
        };
        modes.map(button).into()
    }

    pub(in crate::editor) fn switches(&self, snapping: &Snapping) -> [Command; 3] {
        [
            Command::new("Snap", Action::SwitchGizmo(GizmoSwitch::Snap))
                .on(snapping.is_on)
                .help("Moves, turns and scales objects in steps. Ctrl does the opposite")
                .apart(),
            Command::new("Local", Action::SwitchGizmo(GizmoSwitch::OwnAxes))
                .on(self.gizmo.has_own_axes)
                .help("Moves and turns an object by its own axes, and not the world's"),
            Command::new("Align", Action::SwitchGizmo(GizmoSwitch::Align))
                .on(snapping.aligns)
                .help("What is moved or stamped leans with the slope, the roof or the wall that it lands on"),
        ]
    }

    pub(in crate::editor) fn toggle(&mut self, switch: GizmoSwitch, snapping: &mut Snapping) {
        match switch {
            GizmoSwitch::Snap => snapping.is_on ^= true,
            GizmoSwitch::Align => snapping.aligns ^= true,
            GizmoSwitch::OwnAxes => self.gizmo.has_own_axes ^= true,
        }
    }

    /// The gizmo's switches in the bar over the viewport, and after them those of the plugins.
    pub(super) fn options(
        &self,
        ui: &mut Ui,
        snapping: &mut Snapping,
        of_plugins: Vec<Command>,
        actions: &mut Vec<Action>,
    ) {
        let mut switch = |ui: &mut Ui, Command { label, action, is_on, help, .. }| {
            let label = ui.selectable_label(is_on == Some(true), label).on_hover_text(help);
            actions.extend(label.clicked().then_some(action));
        };
        let [snap, own_axes, align] = self.switches(snapping);
        switch(ui, snap);
        steps_menu(ui, snapping);
        switch(ui, own_axes);
        switch(ui, align);
        ui.separator();
        of_plugins.into_iter().for_each(|command| switch(ui, command));
    }

    /// The gizmo's buttons and each plugin's, down the side of the viewport. Returns what they cover.
    pub(super) fn tool_buttons(
        &self,
        ui: &mut Ui,
        viewport: Rect,
        state: &EditorState,
        actions: &mut Vec<Action>,
    ) -> Rect {
        let of_plugins = registry::plugins().flat_map(|plugin| plugin.tool_buttons(state));
        tool_strip::ui(ui, viewport, self.mode_buttons(state), of_plugins.collect(), actions)
    }
}

fn steps_menu(ui: &mut Ui, snapping: &mut Snapping) {
    let button =
        egui::Button::new(icons::glyph(Icon::ChevronDown, 11.0)).frame_when_inactive(false);
    let config = MenuConfig::new().close_behavior(PopupCloseBehavior::CloseOnClickOutside);
    let (button, _) = MenuButton::from_button(button).config(config).ui(ui, |ui| {
        for (target, label, help) in [
            (SnapTarget::Steps, "Snap in steps", "Whole steps from where the drag began"),
            (SnapTarget::Grid, "Snap to the grid", "Positions become multiples of the step"),
            (
                SnapTarget::Objects,
                "Snap to other objects",
                "Sides and middles meet those of a neighbour",
            ),
        ] {
            snapping.is_on |=
                ui.radio_value(&mut snapping.target, target, label).on_hover_text(help).clicked();
        }
        ui.separator();
        Grid::new("steps").show(ui, |ui| {
            for (label, step, range, suffix) in [
                ("Move by", &mut snapping.move_m, 0.001..=1000.0, " m"),
                ("Turn by", &mut snapping.turn_deg, 0.1..=180.0, "°"),
                ("Scale by", &mut snapping.scale_percent, 1.0..=100.0, " %"),
            ] {
                let (label, speed) = (ui.label(label), *step / 50.0);
                ui.add(DragValue::new(step).range(range).speed(speed).suffix(suffix))
                    .labelled_by(label.id);
                ui.end_row();
            }
        });
    });
    icons::named(button, "Snap steps").on_hover_text("What it snaps to, and the steps");
}
