//! The caption of a view, and the buttons of the tour.

use egui::{Align2, Area, Rect, ScrollArea, Ui, vec2};
use farfield_engine::Controls;
use farfield_formats::annotations::RichText;

use super::{panel, rich_text, sign_button};
use crate::visit::Visit;

const CAPTION_WIDTH: f32 = 460.0;

/// True if the visitor has closed it.
pub(super) fn ui(
    ui: &Ui,
    picture: Rect,
    caption: Option<&RichText>,
    visit: &mut Visit,
    controls: &mut Controls,
) -> bool {
    if caption.is_none() && visit.tour.is_none() {
        return false;
    }
    let contents = |ui: &mut Ui| {
        ui.horizontal_top(|ui| {
            ui.vertical(|ui| {
                if let Some(caption) = caption {
                    ui.set_width(CAPTION_WIDTH.min(picture.width() - 92.0).max(60.0));
                    let height = picture.height() * 0.4;
                    ScrollArea::vertical()
                        .max_height(height)
                        .min_scrolled_height(height)
                        .show(ui, |ui| rich_text::ui(ui, caption));
                }
                if visit.tour.is_some() {
                    ui.horizontal(|ui| tour_buttons(ui, visit, controls));
                }
            });
            sign_button(ui, "×", "Close the caption")
        })
        .inner
    };
    let area = Area::new(ui.scope_id().with("story")).pivot(Align2::CENTER_BOTTOM);
    let is_closed = area
        .fixed_pos(picture.center_bottom() - vec2(0.0, 40.0))
        .show(ui.ctx(), |ui| panel(ui, contents))
        .inner;
    if is_closed {
        visit.end_tour(controls);
    }
    is_closed
}

fn tour_buttons(ui: &mut Ui, visit: &mut Visit, controls: &mut Controls) {
    let Some(stop) = visit.tour.map(|tour| tour.stop()) else { return };
    if sign_button(ui, "⏮", "Previous stop") {
        visit.step_tour(controls, false);
    }
    let (sign, name) =
        if visit.is_touring() { ("⏸", "Pause the tour") } else { ("⏵", "Play the tour") };
    if sign_button(ui, sign, name) {
        visit.toggle_tour(controls);
    }
    if sign_button(ui, "⏭", "Next stop") {
        visit.step_tour(controls, true);
    }
    ui.weak(format!("{} of {}", stop + 1, visit.stops()));
}
