//! The material preview: one material on a shape, under a sun that is dragged.

mod costs;
mod geometry;
mod renderer;
mod widgets;

use std::sync::Arc;

use egui::mutex::Mutex;
use egui::{Align2, ComboBox, Panel, Role, Sense, Ui, WidgetInfo, vec2};
use farfield_bake::MapsId;
use farfield_formats::document::{Material, Object};
use farfield_formats::features::relief::Method;
use farfield_preview::{Blank, Rendering, Showing};
use farfield_world::sky::direction;
use glam::Vec3;

use super::names::METHODS;
use super::uses;
use crate::editor::icons;
use crate::editor::orbit::Orbit;
use crate::editor::plugin::ViewContext;
use crate::editor::task::Latest;
use crate::editor::viewport::{LABEL_TEXT, gather_input, overlay_label};
use costs::Costs;
use geometry::{GeometryRequest, Maps, PreviewGeometry, Shape};
use renderer::{FrameParams, Renderer};

/// What the material is seen on.
#[derive(Clone, Copy, PartialEq)]
enum PreviewTarget {
    Blank(Blank),
    Model,
    /// The viewport, and no preview.
    Scene,
}

pub(super) struct PreviewPanel {
    target: PreviewTarget,
    orbit: Orbit,
    to_sun: Vec3,
    /// What is right of the wipe, if the view is split.
    other: Option<Rendering>,
    /// As a share of the width.
    wipe: f32,
    heat: bool,
    maps: Latest<MapsId, Maps>,
    shape: Latest<GeometryRequest, PreviewGeometry>,
    costs: Costs,
    renderer: Arc<Mutex<Renderer>>,
}

impl Default for PreviewPanel {
    fn default() -> Self {
        Self {
            target: PreviewTarget::Blank(Blank::Plane),
            orbit: Orbit::from_above(),
            to_sun: direction(238.0, 30.0),
            other: None,
            wipe: 0.5,
            heat: false,
            maps: Latest::default(),
            shape: Latest::default(),
            costs: Costs::default(),
            renderer: Arc::default(),
        }
    }
}

fn name_of(rendering: Rendering) -> &'static str {
    match rendering {
        Rendering::Mapped(method) => METHODS[method as usize].1,
        Rendering::Displaced => "Displaced geometry",
    }
}

impl PreviewPanel {
    /// The bar above the preview or the viewport. False if it is the viewport that is wanted.
    pub(super) fn toolbar(&mut self, ui: &mut Ui, model: Option<&Object>) -> bool {
        if self.target == PreviewTarget::Model && model.is_none() {
            self.target = PreviewTarget::Blank(Blank::Plane);
        }
        Panel::top("material tools")
            .show(ui, |ui| ui.horizontal_wrapped(|ui| self.tools(ui, model)));
        self.target != PreviewTarget::Scene
    }

    fn tools(&mut self, ui: &mut Ui, model: Option<&Object>) {
        for (blank, name) in
            [(Blank::Plane, "Plane"), (Blank::Cube, "Cube"), (Blank::Sphere, "Sphere")]
        {
            ui.selectable_value(&mut self.target, PreviewTarget::Blank(blank), name);
        }
        ui.add_enabled_ui(model.is_some(), |ui| {
            ui.selectable_value(&mut self.target, PreviewTarget::Model, "Model")
        })
        .inner
        .on_hover_text(
            "The object that was selected last, or else the first that has this material",
        )
        .on_disabled_hover_text("Select an object first");
        ui.selectable_value(&mut self.target, PreviewTarget::Scene, "In the scene");
        if self.target == PreviewTarget::Scene {
            return;
        }
        ui.separator();
        let label = ui.label("Compare with");
        let others = Method::ALL.map(Rendering::Mapped).into_iter().chain([Rendering::Displaced]);
        let list = ComboBox::from_id_salt("other")
            .width(150.0)
            .height(400.0)
            .selected_text(self.other.map_or("Nothing", name_of))
            .show_ui(ui, |ui| {
                for other in [None].into_iter().chain(others.map(Some)) {
                    ui.selectable_value(&mut self.other, other, other.map_or("Nothing", name_of));
                }
            });
        list.response.labelled_by(label.id);
        ui.toggle_value(&mut self.heat, "Heat map")
            .on_hover_text("How many heights each pixel reads");
        ui.separator();
        if ui.button("Reset view").clicked() {
            let Self { orbit, to_sun, .. } = Self::default();
            (self.orbit, self.to_sun) = (orbit, to_sun);
        }
    }

    /// The preview of a material, under the sky that the viewport shows.
    pub(super) fn ui(
        &mut self,
        ui: &mut Ui,
        material: &Material,
        model: Option<&Object>,
        view: &mut ViewContext,
    ) {
        let (ctx, scene, library, log) =
            (&ui.ctx().clone(), view.scene, &view.preview.library, &mut *view.log);
        let sky = &scene.skies[view.viewport.shown_sky(scene)];
        let (shape, baked) = match self.target {
            PreviewTarget::Blank(blank) => Shape::blank(blank, library.material(material)),
            PreviewTarget::Model | PreviewTarget::Scene => model
                .and_then(|object| Shape::of(object, material, library))
                .unwrap_or_else(|| Shape::blank(Blank::Plane, library.material(material))),
        };
        let (settings, copy) = (baked.settings, baked.clone());
        let maps = self.maps.follow(ctx, log, baked.maps_id(), move || Maps::of(&copy)).cloned();
        self.costs.ui(ui, &baked, maps.as_ref(), uses::repeats(scene, library, material), log);

        let whole = ui.available_rect_before_wrap();
        let response = icons::canvas(ui, whole, "Material preview", Sense::click_and_drag());
        self.orbit.steer(&gather_input(&response), 1.0);
        ui.painter().rect_filled(whole, 0, ui.visuals().extreme_bg_color);
        let Some((maps_id, maps)) = maps else { return waiting(ui, whole) };
        let displaced_by =
            self.other.filter(|&other| other == Rendering::Displaced).map(|_| maps_id);
        let request = GeometryRequest::new(shape, displaced_by, &settings.finish);
        let (copy, heights) = (request.clone(), maps.clone());
        let Some((request, geometry)) =
            self.shape.follow(ctx, log, request, move || copy.run(&heights)).cloned()
        else {
            return waiting(ui, whole);
        };
        let is_waiting = self.maps.is_busy() || self.shape.is_busy();

        let staging = self.orbit.staging(
            request.shape.bounds(),
            request.shape.rotation_deg,
            whole.aspect_ratio(),
        );
        let half = request.shape.size() / 2.0;
        let own = Showing {
            material: settings,
            rendering: Rendering::Mapped(settings.relief.method),
            heat: self.heat,
            to_sun: self.to_sun,
            staging,
            sphere: (staging.rotation * half, half.length()),
            scale: request.shape.scale,
        };
        let other = self.other.filter(|&other| other != Rendering::Displaced || !is_waiting);
        let params = FrameParams {
            maps,
            shape: geometry,
            sky: sky.clone(),
            sides: [Some(own), other.map(|rendering| Showing { rendering, ..own })],
            wipe: self.wipe,
            is_moving: is_waiting || ui.input(|input| input.pointer.any_down()),
        };
        ui.painter().add(renderer::callback(self.renderer.clone(), whole, params));

        caption(ui, whole, own.rendering, Align2::LEFT_TOP);
        if let Some(other) = other {
            caption(ui, whole, other, Align2::RIGHT_TOP);
            widgets::wipe(ui, whole, &mut self.wipe);
        }
        widgets::sun(ui, whole, &staging.camera, &mut self.to_sun);
        if is_waiting {
            waiting(ui, whole);
        }
        if self.heat {
            widgets::heat_legend(ui.painter(), whole);
        }
        self.renderer.lock().failure.take().inspect(|error| log.error(&error.clone().into()));
    }
}

/// Says in a corner of the view how that side is drawn.
fn caption(ui: &Ui, view: egui::Rect, rendering: Rendering, corner: Align2) {
    let (text, at) = (name_of(rendering), corner.pos_in_rect(&view.shrink2(vec2(12.0, 9.0))));
    let covered = overlay_label(ui.painter(), at, corner, text, LABEL_TEXT);
    let response = ui.interact(covered, ui.scope_id().with(corner), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Label, true, format!("Showing {text}")));
}

/// No spinner: without a graphics card, its frames would take the time that the work needs.
fn waiting(ui: &Ui, view: egui::Rect) {
    overlay_label(
        ui.painter(),
        view.center_top() + vec2(0.0, 9.0),
        Align2::CENTER_TOP,
        "Preparing…",
        LABEL_TEXT,
    );
}
