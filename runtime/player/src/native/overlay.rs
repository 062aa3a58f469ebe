//! Runs egui over the native player's picture, for a world that has words or sounds.

use std::time::Duration;

use anyhow::{Result, anyhow};
use egui::{Order, Sense, ViewportId};
use farfield_formats::annotations::Annotations;
use farfield_formats::stream::BlobId;
use farfield_world::space::Ray;
use winit::event::WindowEvent;
use winit::window::Window;

use super::context::Canvas;
use super::fetching::Fetching;
use super::loader::Blobs;
use super::presenter::{Backdrop, Notice, Presenter};
use crate::playback::Playback;
use crate::visit::Venue;

pub(super) struct Overlay {
    events: egui_winit::State,
    painter: egui_glow::Painter,
    blobs: Blobs,
    /// Until the annotations have come.
    fetching: Option<Fetching<Annotations>>,
    presenter: Option<Presenter>,
}

impl Overlay {
    /// `wake` asks for a frame, from any thread.
    pub(super) fn new(
        canvas: &Canvas,
        annotations: BlobId,
        blobs: Blobs,
        wake: impl Fn() + Send + Sync + 'static,
    ) -> Result<Self> {
        let ctx = egui::Context::default();
        ctx.set_theme(egui::Theme::Dark);
        // Nothing here moves with time alone, so a frame that is asked for later is not needed.
        ctx.all_styles_mut(|style| {
            (style.animation_time, style.interaction.tooltip_delay) = (0.0, 0.0);
        });
        ctx.set_request_repaint_callback(move |request| {
            if request.delay == Duration::ZERO {
                wake();
            }
        });
        let painter = egui_glow::Painter::new(canvas.gl.clone(), "", None, false)
            .map_err(|cause| anyhow!("{cause}"))?;
        let fetching =
            Fetching::begin(&ctx, &blobs, annotations, |json| Ok(serde_json::from_slice(json)?));
        let events = egui_winit::State::new(
            ctx,
            ViewportId::ROOT,
            &canvas.window,
            None,
            None,
            Some(painter.max_texture_side()),
        );
        Ok(Self { events, painter, blobs, fetching: Some(fetching), presenter: None })
    }

    pub(super) fn is_loading(&self) -> bool {
        self.fetching.is_some()
    }

    /// Takes the annotations if they have come. Without them, the world is shown with no words.
    pub(super) fn poll(&mut self) -> Result<()> {
        if let Some(outcome) = self.fetching.as_ref().and_then(Fetching::take) {
            self.fetching = None;
            self.presenter = Some(Presenter::new(outcome?, self.blobs.clone()));
        }
        Ok(())
    }

    /// True if the event is for a card or a caption, and not for the camera.
    pub(super) fn observe(&mut self, window: &Window, event: &WindowEvent) -> bool {
        if self.events.on_window_event(window, event).repaint
            && *event != WindowEvent::RedrawRequested
        {
            window.request_redraw();
        }
        let ctx = self.events.egui_ctx();
        let layer = ctx.pointer_latest_pos().and_then(|at| ctx.layer_id_at(at));
        let begins = match event {
            WindowEvent::MouseInput { state, .. } => state.is_pressed(),
            _ => matches!(event, WindowEvent::MouseWheel { .. }),
        };
        begins && layer.is_some_and(|layer| layer.order != Order::Background)
    }

    /// Returns whether a card was open.
    pub(super) fn close_card(&mut self) -> bool {
        self.presenter.as_mut().is_some_and(Presenter::close_card)
    }

    pub(super) fn show_about(&mut self) {
        if let Some(presenter) = &mut self.presenter {
            presenter.show_about(self.events.egui_ctx());
        }
    }

    /// Draws into the window's framebuffer.
    pub(super) fn paint(&mut self, window: &Window, playback: &mut Playback) -> Vec<Notice> {
        let (input, ctx) = (self.events.take_egui_input(window), self.events.egui_ctx().clone());
        let Playback { engine, controls, visit, .. } = playback;
        let mut notices = Vec::new();
        let mut output = ctx.run_ui(input, |ui| {
            let Some(presenter) = &mut self.presenter else { return };
            let response = &ui.interact(ui.max_rect(), ui.scope_id().with("world"), Sense::click());
            let ground_along = &|ray: &Ray| engine.cast(ray).map(|hit| hit.distance_m);
            let venue = &mut Venue { world: engine.world(), controls };
            notices.extend(presenter.ui(ui, &Backdrop { response, ground_along }, visit, venue));
        });
        self.events.handle_platform_output(window, output.platform_output);
        let primitives = ctx.tessellate(output.shapes, output.pixels_per_point);
        let size_px = window.inner_size().into();
        self.painter.paint_and_update_textures(
            size_px,
            output.pixels_per_point,
            &primitives,
            &mut output.textures_delta,
        );
        notices
    }
}

impl Drop for Overlay {
    fn drop(&mut self) {
        self.painter.destroy();
    }
}
