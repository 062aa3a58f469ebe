//! The preview: the player's engine, on the scene as it is baked in memory.

mod bar;
mod bodies;
mod external_view;
mod graphics;
mod ground;
mod hud;
mod input;
mod instruments;
mod labels;
mod navigation;
mod painting;
mod pose;
mod projection;
mod survey;

use std::sync::Arc;

use egui::mutex::Mutex;
use egui::{Align2, Rect, Response, Sense, Ui, Vec2};
use farfield_bake::MapFrame;
use farfield_engine::{Controls, Input, Role as CameraRole, SkyChoice, Stats};
use farfield_formats::document::Scene;
use farfield_formats::stream::Manifest;
use farfield_formats::world::{CameraMode, View};
use farfield_player::{Blobs, IDLE_FRAME_S};
use farfield_preview::{Displacing, Guides, Placed};
use farfield_world::Land;
use farfield_world::space::Ray;

use super::log::Log;
use super::{icons, key_names};
use external_view::ExternalView;
use graphics::Graphics;
use ground::Shown;
use hud::Hud;
use input::Keys;
use navigation::Navigation;

pub(super) use bar::Switch;
pub(super) use input::gather_input;
pub(super) use labels::{LABEL_TEXT, legend, named_overlay_label, overlay_label};
pub(super) use painting::{Backdrop, pixels_of};
pub(super) use projection::{Projection, circle};
pub(super) use survey::Sight;

pub(super) const MODES: [(CameraMode, &str); 3] =
    [(CameraMode::Orbit, "Orbit"), (CameraMode::Fly, "Fly"), (CameraMode::Walk, "Walk")];

/// The inset's share of the viewport's width and height.
const INSET_SHARE: f32 = 0.36;

/// What a tool asks of the viewport.
#[derive(Clone, Copy, Default)]
pub(super) struct ToolInput<'a> {
    /// Takes the place of the camera's. An empty one asks for the world alone, with no compass or scale bar either.
    pub(super) hint: Option<&'a str>,
    /// The camera then ignores that button.
    pub(super) has_left_button: bool,
}

/// The viewport as a visitor has it: all moves, and no guides show.
#[derive(Clone, Copy)]
pub(super) struct Playing {
    pub(super) plays_day: bool,
}

pub(super) struct Viewport {
    pub(super) playing: Option<Playing>,
    pub(super) backdrop: Option<Backdrop>,
    /// For the next frame only.
    outlined: Vec<Placed>,
    pub(super) controls: Controls,
    pub(super) sky: SkyChoice,
    /// Shared with the paint callback, which is the only place where GL may be used.
    graphics: Arc<Mutex<Graphics>>,
    shown: Shown,
    /// Whether the world has changed since the camera was given its bodies.
    has_stale_bodies: bool,
    shows_collision: bool,
    guides: Guides,
    pub(super) picks_triangles: bool,
    /// Off at first, so that an idle editor draws nothing.
    animated: bool,
    time_s: f64,
    displacing: Displacing,
    wants_whole_planet: bool,
    hud: Option<Hud>,
    external_view: Option<ExternalView>,
    navigation: Navigation,
    /// Where the main view was last drawn. It is empty until then.
    rect: Rect,
    /// What the tools' buttons covered in the last frame, for the HUD to keep clear of.
    pub(super) tool_strip: Option<Rect>,
    /// They give the read-out its map coordinates.
    pub(super) map_frames: Vec<MapFrame>,
    /// Whether what is shown in its place asks for the height of the panel below, for the next frame.
    pub(super) wants_height: bool,
}

impl Viewport {
    pub(super) fn new(ctx: &egui::Context, world: &Manifest, land: &Land, blobs: Blobs) -> Self {
        let mut controls = Controls::new(world);
        controls.role = CameraRole::Designer;
        Self {
            playing: None,
            backdrop: None,
            outlined: Vec::new(),
            controls,
            sky: SkyChoice::State(
                world
                    .skies
                    .iter()
                    .position(|sky| Some(&sky.name) == world.start_view().sky.as_ref())
                    .unwrap_or(0),
            ),
            graphics: Arc::new(Mutex::new(Graphics::new(ctx, world.clone(), blobs))),
            shown: Shown::new(world, land),
            has_stale_bodies: false,
            shows_collision: false,
            guides: Guides::default(),
            picks_triangles: false,
            animated: false,
            time_s: 0.0,
            displacing: Displacing::WhileEditing,
            wants_whole_planet: false,
            hud: None,
            external_view: None,
            navigation: Navigation::default(),
            rect: Rect::ZERO,
            tool_strip: None,
            map_frames: Vec::new(),
            wants_height: false,
        }
    }

    /// With no view of that index, it goes where a scene with no views starts.
    pub(super) fn go_to_view(&mut self, scene: &Scene, index: usize) {
        let view = scene.views.get(index).cloned().unwrap_or_default();
        self.renew_bodies();
        self.controls.go_to(&view);
        self.show_sky_of(scene, &view);
    }

    fn show_sky_of(&mut self, scene: &Scene, view: &View) {
        if let Some(index) = scene.skies.iter().position(|sky| Some(&sky.name) == view.sky.as_ref())
        {
            self.sky = SkyChoice::State(index);
            self.playing = self.playing.map(|_| Playing { plays_day: false });
        }
    }

    /// The index of the sky that shows, or else of the first.
    pub(super) fn shown_sky(&self, scene: &Scene) -> usize {
        match self.sky {
            SkyChoice::State(index) if index < scene.skies.len() => index,
            SkyChoice::State(_) | SkyChoice::Hour(_) => 0,
        }
    }

    /// Has this frame draw a line around those instances.
    pub(super) fn outline(&mut self, placed: impl Iterator<Item = Placed>) {
        self.outlined = placed.collect();
        self.outlined.sort_unstable();
    }

    /// Whether W, A, S, D, Q and E move the camera. In an orbit they are the tools', unless the right button is down.
    pub(super) fn takes_letters(&self, ctx: &egui::Context) -> bool {
        self.controls.mode != CameraMode::Orbit
            || self.playing.is_some()
            || ctx.input(|input| input.pointer.secondary_down())
    }

    /// The next finished picture is kept for [`Self::take_snapshot`].
    pub(super) fn ask_for_snapshot(&self) {
        self.graphics.lock().wants_snapshot = true;
    }

    pub(super) fn take_snapshot(&self) -> Option<image::RgbaImage> {
        self.graphics.lock().snapshot.take()
    }

    /// Time passes during a visit, whatever **Animate** is set to.
    fn is_animated(&self) -> bool {
        self.animated || self.playing.is_some()
    }

    pub(super) fn rect(&self) -> Rect {
        self.rect
    }

    pub(super) fn stats(&self) -> Stats {
        self.graphics.lock().figures().0
    }

    /// Fills what is left of `ui`.
    pub(super) fn ui(&mut self, ui: &mut Ui, tool_input: ToolInput, log: &mut Log) -> Projection {
        self.ui_steered_by(ui, tool_input, log, &mut Controls::update)
    }

    /// As [`Self::ui`], with `steer` in the place of [`Controls::update`].
    pub(super) fn ui_steered_by(
        &mut self,
        ui: &mut Ui,
        tool_input: ToolInput,
        log: &mut Log,
        steer: &mut dyn FnMut(&mut Controls, &Input, f32) -> bool,
    ) -> Projection {
        self.send_world(ui.input(|input| input.pointer.any_down()));
        self.follow_generated_waters();
        self.follow_bodies();
        if self.playing.is_some_and(|playing| playing.plays_day) {
            self.sky = self.graphics.lock().sky().unwrap_or(self.sky);
        }
        self.graphics
            .lock()
            .take_messages()
            .into_iter()
            .for_each(|message| log.error(&anyhow::anyhow!(message)));

        let whole = ui.available_rect_before_wrap();
        let inset = Align2::RIGHT_BOTTOM
            .align_size_within_rect(whole.size() * INSET_SHARE, whole.shrink(10.0));
        let area = |rect, name| icons::canvas(ui, rect, name, Sense::click_and_drag());
        let large = area(whole, "Viewport");
        let small = self.external_view.is_some().then(|| area(inset, "Inset"));
        let swapped =
            self.external_view.as_ref().is_some_and(|external_view| external_view.fills_viewport);
        let (main, outer) = match small {
            Some(small) if swapped => (small, Some(large)),
            small => (large, small),
        };

        let elapsed_s = ui.input(|input| input.stable_dt);
        // The keys steer the main camera from over either view, so that a flight can be watched.
        let has_keys = self.playing.is_some() || ui.rect_contains_pointer(whole) || main.dragged();
        let keys = match has_keys {
            true if self.takes_letters(ui.ctx()) => Keys::All,
            true => Keys::Arrows,
            false => Keys::None,
        };
        let mut steering = input::gather(&main, keys, tool_input.has_left_button);
        self.rect = main.rect;
        let is_designers = self.playing.is_none();
        if is_designers {
            let is_free = !tool_input.has_left_button && !self.picks_triangles;
            self.navigate(&main, &mut steering, is_free);
        } else {
            self.navigation = Navigation::default();
        }
        let has_moved = steer(&mut self.controls, &steering, elapsed_s);
        if self.advance_flight(elapsed_s) || has_moved {
            ui.ctx().request_repaint();
        }
        if let Some((external_view, response)) = self.external_view.as_mut().zip(outer.as_ref()) {
            external_view.steer(&gather_input(response));
        }
        if self.is_animated() {
            let (passed_s, predicted_s) = ui.input(|input| (input.unstable_dt, input.predicted_dt));
            self.time_s += f64::from(passed_s.min(1.0));
            // egui takes the time that it expects of a frame off the wait.
            ui.ctx().request_repaint_after_secs(IDLE_FRAME_S + predicted_s);
        }
        let projection = self.projection(main);
        if self.picks_triangles
            && let Some(ray) = projection.clicked_ray()
        {
            self.pick_triangle(&ray, log);
        }
        self.paint(ui, whole, inset);
        self.captions(ui, whole, outer.as_ref().map(|outer| outer.rect), tool_input.hint);
        if is_designers && !swapped && tool_input.hint != Some("") {
            let bottom = if outer.is_some() { inset.top() } else { whole.bottom() };
            self.instruments(ui, &projection, egui::pos2(whole.right(), bottom));
        }
        projection
    }

    fn projection(&self, response: Response) -> Projection {
        let (space, home) =
            (self.controls.space(), self.shown.world.planet.unwrap_or_default().home_deg);
        let from_home = (space.axes().transpose() * space.moved_to(home).axes()).as_mat3();
        Projection { camera: self.controls.camera, from_home, response }
    }

    fn pick_triangle(&mut self, ray: &Ray, log: &mut Log) {
        self.guides.picked = self.graphics.lock().cast(ray);
        if let Some(hit) = &self.guides.picked {
            let (at, tile, levels) = (ray.at(hit.distance_m), hit.tile, hit.cell.level);
            log.note(format!("Picked the ground at {at:.1} m: {levels} levels down the quadtree, in tile ({}, {}) of level {}", tile.x, tile.z, tile.level));
        }
    }

    fn captions(&mut self, ui: &mut Ui, whole: Rect, outer: Option<Rect>, tool_hint: Option<&str>) {
        let (stats, fetched_bytes) = self.graphics.lock().figures();
        let left = self.tool_strip.take().map_or(whole.left(), |strip| strip.right());
        if let Some(hud) = &mut self.hud {
            hud.ui(ui, whole.with_min_x(left), &stats, fetched_bytes);
        }
        if let Some(outer) = outer {
            external_view::legend(ui.painter(), outer);
        }
        let is_dropping = ui.input(|input| !input.raw.hovered_files.is_empty());
        let hint =
            if is_dropping { "Drop to import" } else { tool_hint.unwrap_or(self.camera_hint()) };
        if !hint.is_empty() {
            let at = whole.left_bottom() + Vec2::new(14.0, -12.0);
            let taken = if self.playing.is_some() { 0.0 } else { instruments::SCALE_BAR_ROOM };
            let (hint, width) = (key_names::localised(hint), whole.width() - 28.0 - taken);
            named_overlay_label(ui, "hint", at, Align2::LEFT_BOTTOM, &hint, width);
        }
    }

    pub(super) fn camera_hint(&self) -> &'static str {
        match self.controls.mode {
            CameraMode::Orbit => match (self.controls.is_in_space(), self.playing) {
                (true, Some(_)) => "Drag to spin the planet · right-drag to tilt · scroll to zoom",
                (true, None) => {
                    "Drag to spin the planet · middle-drag to tilt · scroll to zoom · double-click to fly there"
                }
                (false, Some(_)) => "Drag to orbit · right-drag to pan · scroll to zoom",
                (false, None) => {
                    "Drag to orbit · right-drag to pan · scroll to zoom · double-click to fly there"
                }
            },
            CameraMode::Fly => "W A S D to fly · Q E down and up · drag to look · scroll for speed",
            CameraMode::Walk => "W A S D to walk · Shift to run · Space to jump · drag to look",
        }
    }
}
