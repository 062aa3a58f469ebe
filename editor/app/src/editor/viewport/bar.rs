//! The bar over the viewport: the camera, and what is drawn besides the world.

use egui::containers::menu::{MenuButton, MenuConfig};
use egui::{DragValue, Panel, PopupCloseBehavior, Ui};
use farfield_formats::world::View;
use farfield_preview::Displacing;

use super::{MODES, Viewport};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::editor) enum Switch {
    Animate,
    Hud,
    ExternalView,
    Wireframe,
    LodColours,
    TileBorders,
    PatchBorders,
    PickTriangle,
    Collision,
}

impl Switch {
    pub(in crate::editor) const ALL: [Self; 9] = [
        Self::Animate,
        Self::Hud,
        Self::ExternalView,
        Self::Wireframe,
        Self::LodColours,
        Self::TileBorders,
        Self::PatchBorders,
        Self::PickTriangle,
        Self::Collision,
    ];

    /// Its label and its tooltip.
    pub(in crate::editor) fn caption(self) -> (&'static str, &'static str) {
        match self {
            Self::Animate => {
                ("Animate", "Lets the waves and the clouds move, as they do in the player")
            }
            Self::Hud => ("HUD", "Frame rate, triangles, bytes and tiles"),
            Self::ExternalView => ("External view", "The camera and its tiles, from above"),
            Self::Wireframe => ("Wireframe", "The edges of the ground's triangles"),
            Self::LodColours => ("LOD colours", "A colour for each level of detail"),
            Self::TileBorders => ("Tile borders", "Where one tile of heights meets the next"),
            Self::PatchBorders => ("Patch borders", "Where one mesh meets the next"),
            Self::Collision => ("Collision meshes", "What a walker bumps into, near the camera"),
            Self::PickTriangle => {
                ("Pick a triangle", "Click the ground to see the quadtree's path to it")
            }
        }
    }
}

impl Viewport {
    pub(in crate::editor) fn is_on(&self, switch: Switch) -> bool {
        match switch {
            Switch::Animate => self.animated,
            Switch::Hud => self.hud.is_some(),
            Switch::ExternalView => self.external_view.is_some(),
            Switch::Wireframe => self.guides.ground.wireframe,
            Switch::LodColours => self.guides.ground.lod_colours,
            Switch::TileBorders => self.guides.ground.tile_borders,
            Switch::PatchBorders => self.guides.ground.patch_borders,
            Switch::PickTriangle => self.picks_triangles,
            Switch::Collision => self.shows_collision,
        }
    }

    pub(in crate::editor) fn toggle(&mut self, switch: Switch) {
        let on = !self.is_on(switch);
        match switch {
            Switch::Animate => self.animated = on,
            Switch::Hud => self.hud = on.then(Default::default),
            Switch::ExternalView => self.external_view = on.then(Default::default),
            Switch::Wireframe => self.guides.ground.wireframe = on,
            Switch::LodColours => self.guides.ground.lod_colours = on,
            Switch::TileBorders => self.guides.ground.tile_borders = on,
            Switch::PatchBorders => self.guides.ground.patch_borders = on,
            Switch::PickTriangle => (self.picks_triangles, self.guides.picked) = (on, None),
            Switch::Collision => self.shows_collision = on,
        }
    }

    /// `options` adds those of the tools.
    pub(in crate::editor) fn bar(&mut self, ui: &mut Ui, options: impl FnOnce(&mut Ui)) {
        Panel::top("viewport tools").show(ui, |ui| {
            ui.horizontal_wrapped(|ui| {
                ui.spacing_mut().item_spacing.x = 2.0;
                ui.spacing_mut().button_padding.x = 6.0;
                self.camera_fields(ui);
                ui.separator();
                options(ui);
                self.switches(ui);
            })
        });
    }

    fn camera_fields(&mut self, ui: &mut Ui) {
        for (mode, name) in MODES {
            ui.selectable_value(&mut self.controls.mode, mode, name);
        }
        ui.separator();
        let top = ui.selectable_label(self.is_top_view(), "Top");
        if top.on_hover_text("Looks straight down with north up, or goes back. T").clicked() {
            self.toggle_top_view();
        }
        ui.add_space(3.0);
        let label = ui.label("Lens");
        ui.add_space(3.0);
        let lens = DragValue::new(&mut self.controls.camera.fov_deg)
            .range(View::FOV_DEG)
            .speed(0.2)
            .max_decimals(0)
            .suffix("°");
        ui.add(lens)
            .labelled_by(label.id)
            .on_hover_text("The field of view. A saved view keeps it");
    }

    fn switches(&mut self, ui: &mut Ui) {
        let (own, overlays) = Switch::ALL.split_at(3);
        for &switch in own {
            let (label, help) = switch.caption();
            if ui.selectable_label(self.is_on(switch), label).on_hover_text(help).clicked() {
                self.toggle(switch);
            }
        }
        if let Some(external_view) = &mut self.external_view {
            ui.toggle_value(&mut external_view.fills_viewport, "Swap views");
        }
        let config = MenuConfig::new().close_behavior(PopupCloseBehavior::CloseOnClickOutside);
        MenuButton::new("Overlays").config(config).ui(ui, |ui| {
            for &switch in overlays {
                let (label, help) = switch.caption();
                if ui.checkbox(&mut self.is_on(switch), label).on_hover_text(help).changed() {
                    self.toggle(switch);
                }
            }
        });
        if self.controls.space().is_round() {
            ui.menu_button("Displace", |ui| {
                ui.weak("Heights from the vertex shader");
                for (displacing, name) in [
                    (Displacing::WhileEditing, "While editing"),
                    (Displacing::Always, "Always"),
                    (Displacing::Never, "Never"),
                ] {
                    ui.radio_value(&mut self.displacing, displacing, name);
                }
            });
        }
    }
}
