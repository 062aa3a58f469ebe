//! Hands the viewport's pictures to egui, to be drawn when GL is at hand.

use std::sync::Arc;

use egui::{Color32, PaintCallback, PaintCallbackInfo, Rect, Ui};
use egui_glow::CallbackFn;
use farfield_preview::Guides;

use super::Viewport;
use super::graphics::FrameParams;

/// A place under all of the window's panels, for the world to be drawn in.
pub(in crate::editor) struct Backdrop {
    painter: egui::Painter,
    shape: egui::layers::ShapeIdx,
}

impl Backdrop {
    /// The backdrop is plain until the world takes it.
    pub(in crate::editor) fn lay(ui: &Ui) -> Self {
        let painter = ui.painter_at(ui.max_rect());
        Self {
            shape: painter.rect_filled(ui.max_rect(), 0, ui.visuals().panel_fill.to_opaque()),
            painter,
        }
    }
}

impl Viewport {
    pub(super) fn paint(&mut self, ui: &Ui, mut whole: Rect, inset: Rect) {
        self.graphics.lock().collision = self.collision_wireframe();
        self.graphics.lock().outlined = std::mem::take(&mut self.outlined);
        let (mut camera, swapped) =
            (self.controls.camera, self.external_view.as_ref().is_some_and(|it| it.fills_viewport));
        if self.playing.is_some() && whole.is_positive() {
            camera = camera.fitted_to(whole.aspect_ratio());
        }
        let mut backdrop = self.backdrop.take();
        if swapped || !whole.is_positive() {
            backdrop = None;
        }
        if let Some(Backdrop { painter, .. }) = &backdrop {
            // The viewport keeps its picture, and that goes on evenly to all sides until it fills the window.
            let (window, middle) = (painter.clip_rect(), whole.center());
            let size = (middle - window.min).max(window.max - middle) * 2.0;
            let spread = (camera.fov_deg / 2.0).to_radians().tan() * size.y / whole.height();
            (whole, camera.fov_deg) =
                (Rect::from_center_size(middle, size), spread.atan().to_degrees() * 2.0);
        }
        let size_px = whole.size() * ui.pixels_per_point();
        let params = FrameParams {
            camera,
            size_px: [size_px.x as u32, size_px.y as u32],
            time_s: self.time_s,
            is_animated: self.is_animated(),
            sky: self.sky,
            displacing: self.displacing,
            guides: if self.playing.is_some() { Guides::default() } else { self.guides },
            plays_day: self.playing.is_some_and(|playing| playing.plays_day),
        };
        let views =
            match self.external_view.as_ref().map(|external_view| external_view.camera(&camera)) {
                None => vec![(whole, None)],
                external_view if swapped => vec![(whole, external_view), (inset, None)],
                external_view => vec![(whole, None), (inset, external_view)],
            };
        for (index, (rect, external_view)) in views.into_iter().enumerate() {
            let graphics = self.graphics.clone();
            let callback = CallbackFn::new(move |info, painter| {
                let mut graphics = graphics.lock();
                if index == 0 {
                    graphics.update(painter.gl(), &params);
                }
                graphics.draw(
                    &params.guides,
                    external_view.as_ref(),
                    pixels_of(&info),
                    info.pixels_per_point,
                );
            });
            let picture = PaintCallback { rect, callback: Arc::new(callback) };
            match backdrop.take() {
                Some(Backdrop { painter, shape }) => painter.set(shape, picture),
                None => _ = ui.painter().add(picture),
            }
        }
        if self.external_view.is_some() {
            ui.painter().rect_stroke(inset, 0, (1.5, Color32::WHITE), egui::StrokeKind::Outside);
        }
    }
}

/// The part of the framebuffer that a paint callback is to fill. It may reach past the window.
pub(in crate::editor) fn pixels_of(info: &PaintCallbackInfo) -> farfield_engine::Rect {
    let [min, max] = [info.viewport.min, info.viewport.max]
        .map(|corner| (corner * info.pixels_per_point).round());
    farfield_engine::Rect {
        corner: [min.x as i32, info.screen_size_px[1] as i32 - max.y as i32],
        size: [(max.x - min.x) as u32, (max.y - min.y) as u32],
    }
}
