//! The labels of hotspots.

use egui::text::{LayoutJob, TextWrapping};
use egui::{Color32, CursorIcon, FontId, Rect, Role, Sense, StrokeKind, Ui, WidgetInfo, vec2};
use farfield_formats::annotations::Label;

use crate::visit::{LABEL_HEIGHT, PlacedLabel};

const STEM: f32 = 14.0;
const PADDING: f32 = 13.0;
const WIDEST_WORDS: f32 = 234.0;

/// `lay_out` is given the width of each label, and says which show. Returns the index of one that was clicked.
pub(super) fn ui(
    ui: &Ui,
    picture: Rect,
    labels: &[Label],
    lay_out: impl FnOnce(&[f32]) -> Vec<PlacedLabel>,
) -> Option<usize> {
    let painter = ui.painter_at(picture);
    let words_of = |label: &Label| {
        let mut job = LayoutJob::simple_singleline(
            label.name.clone(),
            FontId::proportional(14.0),
            Color32::PLACEHOLDER,
        );
        job.wrap = TextWrapping::truncate_at_width(WIDEST_WORDS);
        painter.layout_job(job)
    };
    let galleys: Vec<_> = labels.iter().map(words_of).collect();
    let widths: Vec<f32> = galleys.iter().map(|words| words.size().x + 2.0 * PADDING).collect();
    let mut clicked = None;
    for PlacedLabel { hotspot, at } in lay_out(&widths) {
        let Some(label) = labels.get(hotspot) else { continue };
        let (foot, words) = (picture.min + vec2(at.x, at.y), &galleys[hotspot]);
        let size = vec2(widths[hotspot], LABEL_HEIGHT - STEM);
        let pill = Rect::from_min_size(foot - vec2(size.x / 2.0, LABEL_HEIGHT), size);
        let (sense, role) = if label.opens {
            (Sense::click(), Role::Button)
        } else {
            (Sense::hover(), Role::Label)
        };
        let response =
            ui.interact(pill.intersect(picture), ui.scope_id().with(("hotspot", hotspot)), sense);
        response.widget_info(|| WidgetInfo::labeled(role, true, &label.name));

        let is_lit = label.opens && (response.hovered() || response.has_focus());
        let (fill, ink) = match (label.opens, is_lit) {
            (_, true) => (Color32::WHITE, Color32::BLACK),
            (true, _) => (Color32::from_rgba_unmultiplied(17, 22, 28, 200), Color32::WHITE),
            (false, _) => (Color32::TRANSPARENT, Color32::WHITE),
        };
        let corner = pill.center() - words.size() / 2.0;
        painter.line_segment([pill.center_bottom(), foot], (1.0, Color32::WHITE));
        painter.circle(foot, 3.0, Color32::WHITE, (1.0, Color32::from_black_alpha(120)));
        if label.opens {
            painter.rect(pill, 15, fill, (1.0, Color32::from_white_alpha(80)), StrokeKind::Outside);
            clicked = clicked.or(response
                .on_hover_cursor(CursorIcon::PointingHand)
                .clicked()
                .then_some(hotspot));
        } else {
            // A dark edge keeps a place name legible on snow.
            for offset in [vec2(1.0, 1.0), vec2(-1.0, 1.0), vec2(1.0, -1.0), vec2(-1.0, -1.0)] {
                painter.galley(corner + offset, words.clone(), Color32::from_black_alpha(150));
            }
        }
        painter.galley(corner, words.clone(), ink);
    }
    clicked
}
