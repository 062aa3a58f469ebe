//! What is dragged over the preview, and its legend.

use std::f32::consts::{PI, TAU};

use egui::{Color32, CursorIcon, Painter, Rect, Sense, Stroke, Ui, Vec2, pos2, vec2};
use farfield_engine::Camera;
use glam::Vec3;

use crate::editor::icons::canvas;
use crate::editor::viewport::legend;

const SUN: Color32 = Color32::from_rgb(0xff, 0xd8, 0x70);

/// The stops of `heat` in `model.frag`, and about the count at each.
const HEAT: [(&str, [u8; 3]); 5] = [
    ("no reads", [51, 69, 150]),
    ("2", [51, 150, 209]),
    ("7", [89, 199, 130]),
    ("22", [240, 224, 79]),
    ("64 reads", [224, 41, 41]),
];

pub(super) fn wipe(ui: &Ui, view: Rect, share: &mut f32) {
    let middle = pos2(view.lerp_inside([*share, 0.5]).x.round(), view.center().y);
    let response = canvas(
        ui,
        Rect::from_center_size(middle, vec2(18.0, view.height())),
        "Wipe",
        Sense::drag(),
    );
    if let Some(at) = response.on_hover_cursor(CursorIcon::ResizeHorizontal).interact_pointer_pos()
    {
        *share = ((at.x - view.left()) / view.width()).clamp(0.0, 1.0);
    }
    let (painter, grip) = (ui.painter_at(view), pos2(middle.x, view.bottom() - 40.0));
    painter.vline(middle.x, view.y_range(), Stroke::new(1.5, Color32::from_white_alpha(200)));
    painter.circle(grip, 12.0, Color32::from_black_alpha(190), Stroke::new(1.5, Color32::WHITE));
    for side in [-1.0, 1.0] {
        let arrow = [vec2(3.0 * side, -4.0), vec2(7.0 * side, 0.0), vec2(3.0 * side, 4.0)];
        painter.line(arrow.map(|point| grip + point).into(), Stroke::new(1.5, Color32::WHITE));
    }
}

/// The sun shines from the side that its handle is on: from the eye at the middle of the view, and
/// from behind at its edge.
pub(super) fn sun(ui: &Ui, view: Rect, camera: &Camera, to_sun: &mut Vec3) {
    let (back, reach) = (-camera.forward(), view.size().min_elem() / 2.0 - 18.0);
    let right = Vec3::Y.cross(back).normalize();
    let down = right.cross(back);
    let side = vec2(to_sun.dot(right), to_sun.dot(down)).normalized();
    let at = view.center() + side * (to_sun.angle_between(back) / PI).sqrt() * reach;

    let response =
        canvas(ui, Rect::from_center_size(at, Vec2::splat(34.0)), "Light", Sense::drag());
    let response =
        response.on_hover_cursor(CursorIcon::Grab).on_hover_text("Drag to move the light");
    if response.dragged()
        && let Some(pointer) = response.interact_pointer_pos()
    {
        let offset = (pointer - view.center()) / reach;
        let ((sin, cos), side) =
            ((offset.length_sq().min(0.97) * PI).sin_cos(), offset.normalized());
        *to_sun = back * cos + (right * side.x + down * side.y) * sin;
    }
    let painter = ui.painter_at(view);
    painter.circle_filled(
        at,
        16.0,
        Color32::from_black_alpha(if response.hovered() { 190 } else { 120 }),
    );
    painter.circle_filled(at, 6.0, SUN);
    for ray in (0..8).map(|ray| Vec2::angled(ray as f32 / 8.0 * TAU)) {
        painter.line_segment([at + ray * 9.0, at + ray * 13.0], Stroke::new(1.5, SUN));
    }
}

pub(super) fn heat_legend(painter: &Painter, view: Rect) {
    let stops = HEAT.map(|(name, colour)| (name.to_owned(), colour));
    legend(painter, view, stops.into_iter());
}
