//! Words over a picture.

use egui::{Align2, Color32, FontId, Rect, Vec2};

/// The colour of a label's text, where that need not stand for anything.
pub(in crate::editor) const LABEL_TEXT: Color32 = Color32::from_gray(235);

/// Text on a dark ground, legible over any picture. Returns what it covers.
pub(in crate::editor) fn overlay_label(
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
