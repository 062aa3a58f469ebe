//! The preview: the player's engine, on the scene as it is baked in memory.

mod graphics;
mod ground;
mod hud;
mod input;
mod outside;

use std::sync::Arc;

use egui::mutex::Mutex;
use egui::{
    Align2, Color32, FontId, MenuBar, PaintCallback, Panel, Rect, Response, Role, Sense, Ui, Vec2,
    WidgetInfo,
};
use egui_glow::CallbackFn;
use farfield_engine::{Controls, Displacing, Guides, SkyChoice};
use farfield_formats::stream::Manifest;
use farfield_formats::world::{CameraMode, View};
use farfield_player::Blobs;
use farfield_world::Land;
use farfield_world::space::{Bounds, Ray};

use super::log::Log;
use super::tools::Lens;
use graphics::{Graphics, Shot};
use ground::Shown;
use hud::Hud;
pub(super) use input::gather_input;
use outside::Outside;

pub(super) const MODES: [(CameraMode, &str); 3] =
    [(CameraMode::Orbit, "Orbit"), (CameraMode::Fly, "Fly"), (CameraMode::Walk, "Walk")];

/// The inset's share of the viewport's width and height.
const INSET_SHARE: f32 = 0.36;

pub(super) struct Viewport {
    pub(super) controls: Controls,
    pub(super) sky: SkyChoice,
    /// Shared with the paint callback, which is the only place where GL may be used.
    graphics: Arc<Mutex<Graphics>>,
    shown: Shown,
    guides: Guides,
    pub(super) picks_triangles: bool,
    /// Off at first, so that an idle editor draws nothing.
    animated: bool,
    time_s: f64,
    displacing: Displacing,
    wants_whole_planet: bool,
    hud: Option<Hud>,
    outside: Option<Outside>,
}

impl Viewport {
    pub(super) fn new(ctx: &egui::Context, world: &Manifest, land: &Land, blobs: Blobs) -> Self {
        Self {
            controls: Controls::new(world),
            sky: SkyChoice::State(
                world
                    .skies
                    .iter()
                    .position(|sky| Some(&sky.name) == world.start_view().sky.as_ref())
                    .unwrap_or(0),
            ),
            graphics: Arc::new(Mutex::new(Graphics::new(ctx, world.clone(), blobs))),
            shown: Shown::new(world, land),
            guides: Guides::default(),
            picks_triangles: false,
            animated: false,
            time_s: 0.0,
            displacing: Displacing::WhileEditing,
            wants_whole_planet: false,
            hud: None,
            outside: None,
        }
    }

    /// While there is a `tool_hint`, the left button is that tool's.
    pub(super) fn ui(
        &mut self,
        ui: &mut Ui,
        outline: Option<Bounds>,
        tool_hint: Option<&str>,
        log: &mut Log,
    ) -> Lens {
        self.send_world(ui.input(|input| input.pointer.any_down()));
        Panel::top("viewport tools").show(ui, |ui| MenuBar::new().ui(ui, |ui| self.toolbar(ui)));
        self.graphics
            .lock()
            .take_messages()
            .into_iter()
            .for_each(|message| log.error(&anyhow::anyhow!(message)));

        let whole = ui.available_rect_before_wrap();
        let inset = Align2::RIGHT_BOTTOM
            .align_size_within_rect(whole.size() * INSET_SHARE, whole.shrink(10.0));
        let large = area(ui, whole, "Viewport");
        let small = self.outside.is_some().then(|| area(ui, inset, "Inset"));
        let swapped = self.outside.as_ref().is_some_and(|outside| outside.fills_viewport);
        let (main, outer) = match small {
            Some(small) if swapped => (small, Some(large)),
            small => (large, small),
        };

        let elapsed_s = ui.input(|input| input.stable_dt);
        // The keys steer the main camera from over either view, so that a flight can be watched.
        let steering = gather_input(&main, ui.rect_contains_pointer(whole) || main.dragged());
        let steering =
            if tool_hint.is_some() { input::beside_a_tool(&main, steering) } else { steering };
        if self.controls.update(&steering, elapsed_s) {
            ui.ctx().request_repaint();
        }
        if let Some((outside, response)) = self.outside.as_mut().zip(outer.as_ref()) {
            outside.steer(&gather_input(response, false));
        }
        if self.animated {
            self.time_s += f64::from(elapsed_s);
            ui.ctx().request_repaint();
        }
        let (space, home) =
            (self.controls.space(), self.shown.world.planet.unwrap_or_default().home_deg);
        let from_home = (space.axes().transpose() * space.moved_to(home).axes()).as_mat3();
        let lens = Lens { camera: self.controls.camera, from_home, response: main };
        if let Some(ray) = lens.clicked_ray().filter(|_| self.picks_triangles) {
            self.pick_triangle(&ray, log);
        }
        self.guides.selection = outline;

        self.paint(ui, whole, inset);
        self.captions(ui, whole, outer.map(|outer| outer.rect), tool_hint);
        lens
    }

    fn toolbar(&mut self, ui: &mut Ui) {
        for (mode, name) in MODES {
            ui.selectable_value(&mut self.controls.mode, mode, name);
        }
        ui.separator();
        let label = ui.label("Lens");
        let lens = egui::DragValue::new(&mut self.controls.camera.fov_deg)
            .range(View::FOV_DEG)
            .speed(0.2)
            .max_decimals(0)
            .suffix("°");
        ui.add(lens)
            .labelled_by(label.id)
            .on_hover_text("The field of view. A saved view keeps it");
        ui.separator();
        ui.toggle_value(&mut self.animated, "Animate")
            .on_hover_text("Lets the waves and the clouds move, as they do in the player");
        let config = egui::containers::menu::MenuConfig::new()
            .close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside);
        egui::containers::menu::MenuButton::new("Overlays").config(config).ui(ui, |ui| {
            ui.checkbox(&mut self.guides.ground.wireframe, "Wireframe");
            ui.checkbox(&mut self.guides.ground.lod_colours, "LOD colours");
            ui.checkbox(&mut self.guides.ground.tile_borders, "Tile borders");
            ui.checkbox(&mut self.guides.ground.patch_borders, "Patch borders");
            let pick = ui.checkbox(&mut self.picks_triangles, "Pick a triangle");
            if pick.on_hover_text("Click the ground to see the quadtree's path to it").changed() {
                self.guides.picked = None;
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
        toggle(ui, &mut self.hud, "HUD");
        toggle(ui, &mut self.outside, "External view");
        if let Some(outside) = &mut self.outside {
            ui.toggle_value(&mut outside.fills_viewport, "Swap views");
        }
    }

    fn pick_triangle(&mut self, ray: &Ray, log: &mut Log) {
        self.guides.picked = self.graphics.lock().cast(ray);
        if let Some(hit) = &self.guides.picked {
            let (at, tile, levels) = (ray.at(hit.distance_m), hit.tile, hit.cell.level);
            log.note(format!("Picked the ground at {at:.1} m: {levels} levels down the quadtree, in tile ({}, {}) of level {}", tile.x, tile.z, tile.level));
        }
    }

    fn paint(&self, ui: &Ui, whole: Rect, inset: Rect) {
        let size_px = whole.size() * ui.pixels_per_point();
        let shot = Shot {
            camera: self.controls.camera,
            size_px: [size_px.x as u32, size_px.y as u32],
            time_s: self.time_s,
            sky: self.sky,
            displacing: self.displacing,
            guides: self.guides,
        };
        let outside = self
            .outside
            .as_ref()
            .map(|outside| (outside.camera(&shot.camera), outside.fills_viewport));
        let views = match outside {
            None => vec![(whole, None)],
            Some((camera, false)) => vec![(whole, None), (inset, Some(camera))],
            Some((camera, true)) => vec![(whole, Some(camera)), (inset, None)],
        };
        for (index, (rect, outside)) in views.into_iter().enumerate() {
            let graphics = self.graphics.clone();
            let callback = CallbackFn::new(move |info, painter| {
                let mut graphics = graphics.lock();
                if index == 0 {
                    graphics.update(painter.gl(), &shot);
                }
                graphics.draw(&shot.guides, outside.as_ref(), pixels_of(&info));
            });
            ui.painter().add(PaintCallback { rect, callback: Arc::new(callback) });
        }
        if outside.is_some() {
            ui.painter().rect_stroke(inset, 0, (1.5, Color32::WHITE), egui::StrokeKind::Outside);
        }
    }

    fn captions(&mut self, ui: &mut Ui, whole: Rect, outer: Option<Rect>, tool_hint: Option<&str>) {
        let (stats, fetched_bytes) = self.graphics.lock().figures();
        if let Some(hud) = &mut self.hud {
            hud.ui(ui, whole, &stats, fetched_bytes);
        }
        if let Some(outer) = outer {
            outside::legend(ui.painter(), outer);
        }
        let hint = match self.controls.mode {
            _ if ui.input(|input| !input.raw.hovered_files.is_empty()) => "Drop to import",
            CameraMode::Orbit if self.controls.is_in_space() => {
                "Drag to spin the planet · right-drag to tilt · scroll to zoom"
            }
            CameraMode::Orbit => "Drag to orbit · right-drag to pan · scroll to zoom",
            CameraMode::Fly => "W A S D to fly · Q E down and up · drag to look · scroll for speed",
            CameraMode::Walk => "W A S D to walk · Shift to run · drag to look",
        };
        plate(
            ui.painter(),
            whole.left_bottom() + Vec2::new(14.0, -12.0),
            Align2::LEFT_BOTTOM,
            tool_hint.unwrap_or(hint),
            Color32::from_gray(230),
        );
    }
}

/// The part of the framebuffer that a paint callback is to fill.
pub(super) fn pixels_of(info: &egui::PaintCallbackInfo) -> farfield_engine::Rect {
    let pixels = info.viewport_in_pixels();
    farfield_engine::Rect {
        corner: [pixels.left_px, pixels.from_bottom_px],
        size: [pixels.width_px as u32, pixels.height_px as u32],
    }
}

fn area(ui: &Ui, rect: Rect, name: &str) -> Response {
    let response = ui.interact(rect, ui.scope_id().with(name), Sense::click_and_drag());
    response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, name));
    response
}

fn toggle<T: Default>(ui: &mut Ui, tool: &mut Option<T>, label: &str) {
    if ui.selectable_label(tool.is_some(), label).clicked() {
        *tool = tool.is_none().then(T::default);
    }
}

/// Text on a dark ground, legible over any picture. Returns what it covers.
pub(super) fn plate(
    painter: &egui::Painter,
    at: egui::Pos2,
    anchor: Align2,
    text: &str,
    colour: Color32,
) -> Rect {
    let galley = painter.layout_no_wrap(text.into(), FontId::proportional(12.0), colour);
    let rect = anchor.anchor_size(at, galley.size());
    painter.rect_filled(rect.expand2(Vec2::new(5.0, 2.0)), 3, Color32::from_black_alpha(150));
    painter.galley(rect.min, galley, colour);
    rect
}

/// Names some colours, up the right side of a view.
pub(super) fn legend(
    painter: &egui::Painter,
    view: Rect,
    entries: impl Iterator<Item = (String, [u8; 3])>,
) {
    let mut at = view.right_bottom() + Vec2::new(-30.0, -10.0);
    for (name, [r, g, b]) in entries {
        let text = plate(painter, at, Align2::RIGHT_BOTTOM, &name, Color32::from_gray(235));
        let swatch = Rect::from_center_size(
            text.right_center() + Vec2::new(14.0, 0.0),
            Vec2::new(16.0, text.height() + 4.0),
        );
        painter.rect_filled(swatch, 2, Color32::from_rgb(r, g, b));
        at.y = text.top() - 5.0;
    }
}
