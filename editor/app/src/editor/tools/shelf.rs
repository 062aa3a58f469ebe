//! The tools down the side of the viewport, and their options in the bar over it.

use egui::containers::menu::{MenuButton, MenuConfig};
use egui::{
    Align, DragValue, Frame, Grid, Layout, PopupCloseBehavior, Rect, Sense, Ui, UiBuilder, vec2,
};

use super::{BRUSHES, Snapping, Tools, Transform};
use crate::editor::action::Action;
use crate::editor::icons::{self, Icon};

const BUTTON: f32 = 28.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::editor) enum ToolSwitch {
    Snap,
    OwnAxes,
    Injected,
}

impl ToolSwitch {
    pub(in crate::editor) const ALL: [Self; 3] = [Self::Snap, Self::OwnAxes, Self::Injected];

    /// Its label and its tooltip.
    pub(in crate::editor) fn caption(self) -> (&'static str, &'static str) {
        match self {
            Self::Snap => {
                ("Snap", "Moves, turns and scales objects in steps. Ctrl does the opposite")
            }
            Self::OwnAxes => {
                ("Local", "Moves and turns an object by its own axes, and not the world's")
            }
            Self::Injected => {
                ("Injected", "Shows where the features are: orange if pinned, and blue if additive")
            }
        }
    }
}

impl Tools {
    pub(in crate::editor) fn is_on(&self, switch: ToolSwitch, snapping: &Snapping) -> bool {
        match switch {
            ToolSwitch::Snap => snapping.is_on,
            ToolSwitch::OwnAxes => self.gizmo.has_own_axes,
            ToolSwitch::Injected => self.shows_injected,
        }
    }

    pub(in crate::editor) fn toggle(&mut self, switch: ToolSwitch, snapping: &mut Snapping) {
        match switch {
            ToolSwitch::Snap => snapping.is_on ^= true,
            ToolSwitch::OwnAxes => self.gizmo.has_own_axes ^= true,
            ToolSwitch::Injected => self.shows_injected ^= true,
        }
    }

    pub(in crate::editor) fn options(&mut self, ui: &mut Ui, snapping: &mut Snapping) {
        for switch in ToolSwitch::ALL {
            let (label, help) = switch.caption();
            if ui
                .selectable_label(self.is_on(switch, snapping), label)
                .on_hover_text(help)
                .clicked()
            {
                self.toggle(switch, snapping);
            }
            match switch {
                ToolSwitch::Snap => steps_menu(ui, snapping),
                ToolSwitch::OwnAxes => _ = ui.separator(),
                ToolSwitch::Injected => {}
            }
        }
    }

    /// In as many columns as the viewport's height calls for.
    pub(in crate::editor) fn shelf(&self, ui: &mut Ui, viewport: Rect, actions: &mut Vec<Action>) {
        let transforms = [
            (Transform::Move, "Move", Icon::Move, "Selects, and moves objects and features. W"),
            (Transform::Rotate, "Rotate", Icon::RotateCw, "Turns objects. E"),
            (Transform::Scale, "Scale", Icon::Scaling, "Scales objects. R"),
        ]
        .map(|(transform, name, icon, help)| {
            (name, icon, help, self.holds(transform), Action::Transform(transform))
        });
        let brushes = BRUSHES.map(|brush| {
            (
                brush.name,
                brush.icon,
                brush.help,
                self.paints_with(brush.tool),
                Action::Brush(brush.tool),
            )
        });
        let rows = (((viewport.height() - 66.0) / BUTTON) as usize).max(1);
        let columns = (1..=BRUSHES.len()).find(|&columns| {
            [transforms.len(), brushes.len()]
                .map(|count| count.div_ceil(columns))
                .iter()
                .sum::<usize>()
                <= rows
        });
        let columns = columns.unwrap_or(BRUSHES.len());

        let mut ui = ui.new_child(
            UiBuilder::new().max_rect(viewport.shrink(8.0)).layout(Layout::top_down(Align::LEFT)),
        );
        let frame = Frame::NONE
            .fill(ui.visuals().panel_fill.gamma_multiply(0.94))
            .corner_radius(6)
            .inner_margin(2);
        for tools in [&transforms[..], &brushes] {
            // It takes the clicks between its buttons too.
            ui.scope_builder(UiBuilder::new().sense(Sense::click_and_drag()), |ui| {
                frame.show(ui, |ui| {
                    ui.spacing_mut().item_spacing = vec2(0.0, 0.0);
                    for row in tools.chunks(columns) {
                        ui.horizontal(|ui| {
                            for (name, icon, help, is_held, action) in row {
                                let button = icons::button(ui, *icon, name, BUTTON, *is_held)
                                    .on_hover_ui(|ui| {
                                        ui.strong(*name);
                                        ui.label(*help);
                                    });
                                actions.extend(button.clicked().then(|| action.clone()));
                            }
                        });
                    }
                })
            });
        }
    }
}

fn steps_menu(ui: &mut Ui, snapping: &mut Snapping) {
    let button =
        egui::Button::new(icons::glyph(Icon::ChevronDown, 11.0)).frame_when_inactive(false);
    let config = MenuConfig::new().close_behavior(PopupCloseBehavior::CloseOnClickOutside);
    let (button, _) = MenuButton::from_button(button).config(config).ui(ui, |ui| {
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
    icons::named(button, "Snap steps").on_hover_text("The steps");
}
