//! Words over a picture.

use std::sync::Arc;

use egui::{Align2, Color32, FontId, Galley, Pos2, Rect, Role, Sense, Ui, Vec2, WidgetInfo};

/// The colour of a label's text, where that need not stand for anything.
pub(in crate::editor) const LABEL_TEXT: Color32 = Color32::from_gray(235);

pub(super) const OVERLAY_FILL: Color32 = Color32::from_black_alpha(180);

const FONT: FontId = FontId::proportional(12.0);

/// Text on a dark ground, legible over any picture. Returns what it covers.
pub(in crate::editor) fn overlay_label(
    painter: &egui::Painter,
    at: Pos2,
    anchor: Align2,
    text: &str,
    colour: Color32,
) -> Rect {
    paint_label(painter, at, anchor, painter.layout_no_wrap(text.into(), FONT, colour))
}

/// An [`overlay_label`] that wraps at `width`, and that tests and screen readers can read. `id` is its own in `ui`.
pub(in crate::editor) fn named_overlay_label(
    ui: &Ui,
    id: &str,
    at: Pos2,
    anchor: Align2,
    text: &str,
    width: f32,
) {
    let galley = ui.painter().layout(text.into(), FONT, LABEL_TEXT, width);
    let covered = paint_label(ui.painter(), at, anchor, galley);
    let response = ui.interact(covered, ui.scope_id().with(id), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Label, true, text));
}

fn paint_label(painter: &egui::Painter, at: Pos2, anchor: Align2, galley: Arc<Galley>) -> Rect {
    let rect = anchor.anchor_size(at, galley.size());
    painter.rect_filled(rect.expand2(Vec2::new(5.0, 2.0)), 3, OVERLAY_FILL);
    painter.galley(rect.min, galley, LABEL_TEXT);
    rect
}

/// Names some colours, up the right side of a view.
pub(in crate::editor) fn legend(
    painter: &egui::Painter,
    view: Rect,
    entries: impl Iterator<Item = (String, [u8; 3])>,
) {
    let mut at = view.right_bottom() + Vec2::new(-30.0, -10.0);
    for (name, [r, g, b]) in entries {
        let text = overlay_label(painter, at, Align2::RIGHT_BOTTOM, &name, LABEL_TEXT);
        let swatch = Rect::from_center_size(
            text.right_center() + Vec2::new(14.0, 0.0),
            Vec2::new(16.0, text.height() + 4.0),
        );
        painter.rect_filled(swatch, 2, Color32::from_rgb(r, g, b));
        at.y = text.top() - 5.0;
    }
}
