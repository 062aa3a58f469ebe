//! The compass, the scale bar and the pointer's position, in the viewport's lower right corner.

use egui::{Align2, Color32, FontId, Pos2, Rect, Sense, Shape, Stroke, Ui, Vec2, vec2};
use farfield_bake::MapFrame;
use farfield_formats::world::Site;
use farfield_world::Floor;
use glam::{DVec3, Vec3Swizzles};

use super::Viewport;
use super::labels::{LABEL_TEXT, OVERLAY_FILL, named_overlay_label, overlay_label};
use super::projection::Projection;
use crate::editor::icons;

const COMPASS_RADIUS: f32 = 24.0;
const LONGEST_BAR: f32 = 110.0;
const ROW_HEIGHT: f32 = 24.0;

/// The width of the bottom row that the scale bar and its label may take.
pub(super) const SCALE_BAR_ROOM: f32 = LONGEST_BAR + 75.0;

impl Viewport {
    /// `corner` is the lower right one of the room that they have.
    pub(super) fn instruments(&mut self, ui: &Ui, projection: &Projection, corner: Pos2) {
        let bar_end = corner + vec2(-14.0, -19.0);
        // In perspective each part of the picture has its own scale. The bar has that of the ground behind it.
        let floor = self.controls.floor();
        let measured = [bar_end - vec2(LONGEST_BAR / 2.0, 0.0), projection.response.rect.center()];
        if let Some(scale) = measured.iter().find_map(|&at| metres_per_point(projection, floor, at))
        {
            scale_bar(ui, bar_end, scale);
        }
        let centre = corner + vec2(-10.0 - COMPASS_RADIUS, -36.0 - COMPASS_RADIUS);
        if projection.response.hovered()
            && let Some(point_m) = projection.pointed_at(floor)
        {
            let at = centre + vec2(-COMPASS_RADIUS - 12.0, COMPASS_RADIUS - 2.0);
            let text = cursor_read_out(floor, point_m);
            named_overlay_label(ui, "read-out", at, Align2::RIGHT_BOTTOM, &text, f32::INFINITY);
            if let Some(text) = map_read_out(&self.map_frames, floor, point_m) {
                let over = at - vec2(0.0, ROW_HEIGHT);
                named_overlay_label(
                    ui,
                    "map read-out",
                    over,
                    Align2::RIGHT_BOTTOM,
                    &text,
                    f32::INFINITY,
                );
            }
        }
        if compass(ui, centre, self.bearing_deg()) {
            self.face_north();
            ui.ctx().request_repaint();
        }
    }
}

/// Says where a point of the floor is, and how high.
fn cursor_read_out(floor: &Floor, point_m: DVec3) -> String {
    let (space, place_m) = (floor.space(), floor.space().unbend(point_m));
    let position = if space.is_round() {
        let Site([north_deg, east_deg]) = space.site_under(point_m);
        degrees_text(north_deg.into(), east_deg.into(), 4)
    } else {
        format!("X {:.1} m, Z {:.1} m", place_m.x, place_m.z)
    };
    let height_m = floor.height_m(place_m);
    let depth_m = height_m - f64::from(floor.ground().height_at(place_m.x, place_m.z));
    let water =
        if depth_m > 0.0 { format!(" · water {depth_m:.1} m deep") } else { String::new() };
    format!("{position} · height {height_m:.1} m{water}")
}

/// Says where a point is in the coordinates of the elevation map that it lies on, or just beside.
fn map_read_out(frames: &[MapFrame], floor: &Floor, point_m: DVec3) -> Option<String> {
    let (frame, place_m) = frames.iter().rev().find_map(|frame| {
        let site = floor.space().moved_to(frame.site_deg);
        let place_m = site.unbend(site.adopt(floor.space(), point_m)).xz();
        (frame.outside_by(place_m) < 0.1).then_some((frame, place_m))
    })?;
    let own = frame.coordinates_at(place_m);
    let on_grid = (!frame.is_in_degrees).then(|| format!("E {:.0}, N {:.0}", own.x, own.y));
    let on_earth = frame.degrees_at(place_m).map(|at| degrees_text(at.y, at.x, 5));
    Some(on_grid.into_iter().chain(on_earth).collect::<Vec<_>>().join(" · "))
        .filter(|text| !text.is_empty())
}

fn degrees_text(north_deg: f64, east_deg: f64, decimals: usize) -> String {
    let (north, east) =
        (if north_deg < 0.0 { 'S' } else { 'N' }, if east_deg < 0.0 { 'W' } else { 'E' });
    format!("{:.decimals$}° {north}, {:.decimals$}° {east}", north_deg.abs(), east_deg.abs())
}

/// What one point across the screen spans on the floor that shows there.
fn metres_per_point(projection: &Projection, floor: &Floor, at: Pos2) -> Option<f64> {
    let (ray, camera) = (projection.ray(at), &projection.camera);
    let depth_m = floor.along(&ray)? * ray.direction.dot(camera.forward().as_dvec3());
    let ahead_m = camera.eye_m + camera.forward().as_dvec3() * depth_m;
    Some(f64::from(projection.metres_per_point(ahead_m))).filter(|scale| *scale > 0.0)
}

/// The longest of 1, 2 or 5 times a power of ten that fits, ending at `end`.
fn scale_bar(ui: &Ui, end: Pos2, metres_per_point: f64) {
    let most_m = metres_per_point * f64::from(LONGEST_BAR);
    let decade_m = 10_f64.powf(most_m.log10().floor());
    let mut steps_m = [5.0, 2.0].map(|step| step * decade_m).into_iter();
    let length_m = steps_m.find(|&step_m| step_m <= most_m).unwrap_or(decade_m);
    let text = match length_m {
        ..0.99 => format!("{} cm", (length_m * 100.0) as f32),
        ..999.0 => format!("{length_m:.0} m"),
        _ => format!("{:.0} km", length_m / 1000.0),
    };
    let start = end - vec2((length_m / metres_per_point) as f32, 0.0);
    let bar = Rect::from_two_pos(start, end).expand2(vec2(0.0, 9.0));
    icons::canvas(ui, bar, &format!("Scale bar of {text}"), Sense::hover());

    let painter = ui.painter();
    let label =
        overlay_label(painter, start - vec2(10.0, 0.0), Align2::RIGHT_CENTER, &text, LABEL_TEXT);
    let behind = Rect::from_x_y_ranges(start.x - 4.0..=end.x + 5.0, label.y_range().expand(2.0));
    painter.rect_filled(behind, 3, OVERLAY_FILL);
    let (top, bottom) = (vec2(0.0, -4.0), vec2(0.0, 3.0));
    let outline = vec![start + top, start + bottom, end + bottom, end + top];
    painter.add(Shape::line(outline, (1.5, LABEL_TEXT)));
}

/// True if it was clicked.
fn compass(ui: &Ui, centre: Pos2, bearing_deg: f32) -> bool {
    let rect = Rect::from_center_size(centre, Vec2::splat(2.0 * COMPASS_RADIUS));
    let facing = format!("Facing {}°", bearing_deg.round() as u32 % 360);
    let response = ui.interact(rect, ui.scope_id().with("compass"), Sense::click());
    let response = icons::named(response, "Face north");
    ui.ctx().accesskit_node_builder(response.id, |node| node.set_value(facing.as_str()));
    let response = response.on_hover_text(format!("{facing}. Click to face north. N"));

    let (painter, north) = (ui.painter(), Vec2::angled((-90.0 - bearing_deg).to_radians()));
    let rim = Color32::from_white_alpha(if response.hovered() { 200 } else { 50 });
    painter.circle(centre, COMPASS_RADIUS, OVERLAY_FILL, (1.0, rim));
    let red = Color32::from_rgb(0xff, 0x5a, 0x4e);
    for (way, colour) in [(north, red), (-north, LABEL_TEXT)] {
        let side = way.rot90() * 3.5;
        let needle = vec![centre + way * 11.0, centre - side, centre + side];
        painter.add(Shape::convex_polygon(needle, colour, Stroke::NONE));
    }
    let (east, faint) = (-north.rot90(), Color32::from_gray(175));
    for (way, letter, colour) in [
        (north, "N", Color32::WHITE),
        (east, "E", faint),
        (-north, "S", faint),
        (-east, "W", faint),
    ] {
        let font = FontId::proportional(10.0);
        painter.text(centre + way * 17.5, Align2::CENTER_CENTER, letter, font, colour);
    }
    response.clicked()
}
