//! The brush and the handles that work on the sky in the viewport.

use egui::{Align2, Color32, CursorIcon, PointerButton, Rect, Sense, Ui, Vec2, vec2};
use farfield_bake::{SkyBrush, SkyStroke};
use farfield_formats::world::{Body, Sky, Srgb};
use farfield_world::sky::{angles_of, direction};
use glam::{DVec3, Vec3};

use crate::editor::icons;
use crate::editor::numbers::signed_deg;
use crate::editor::viewport::{LABEL_TEXT, Projection, overlay_label};

const RING: f32 = 16.0;

fn far_along(projection: &Projection, direction: Vec3) -> DVec3 {
    projection.camera.eye_m + (projection.from_home * direction).as_dvec3() * 1000.0
}

fn pointed_to(projection: &Projection, at: egui::Pos2) -> Vec3 {
    projection.from_home.transpose() * projection.ray(at).direction.as_vec3()
}

/// A dab goes down with the button, and then with each move.
pub(super) fn paint(
    ui: &Ui,
    projection: &Projection,
    brush: &mut SkyBrush,
    stroke: &mut Option<SkyStroke>,
    sky: &mut Sky,
) {
    stroke.take_if(|_| {
        ui.input(|input| input.pointer.primary_pressed() || !input.pointer.primary_down())
    });
    let Some(at) = projection.response.interact_pointer_pos().or(projection.response.hover_pos())
    else {
        return;
    };
    let towards = pointed_to(projection, at);
    let (picks, dabs) = ui.input(|input| {
        let moves = input.pointer.primary_down() && input.pointer.delta() != Vec2::ZERO;
        (input.modifiers.command, input.pointer.button_pressed(PointerButton::Primary) || moves)
    });
    let [bearing_deg, elevation_deg] = angles_of(towards);
    if dabs
        && projection.response.interact_pointer_pos().is_some()
        && elevation_deg > -brush.radius_deg
    {
        if picks {
            brush.colour = SkyBrush::pick(sky, towards);
        } else {
            stroke.get_or_insert_with(|| SkyStroke::begin(sky)).dab(brush, towards, sky);
        }
    }
    for edge_deg in [-brush.radius_deg, brush.radius_deg] {
        let edge_deg = (elevation_deg.max(0.0) + edge_deg).clamp(0.0, 89.0);
        let arc = (-30..=30).map(|step| {
            far_along(projection, direction(bearing_deg + step as f32 * 2.0, edge_deg))
        });
        projection.line(ui, arc, 1.0, Color32::from_white_alpha(130));
    }
    let Srgb([r, g, b]) = brush.colour;
    projection.painter(ui).circle(at, 6.0, Color32::from_rgb(r, g, b), (1.5, Color32::WHITE));
}

/// Draws a ring to drag for each sun and moon. One that is out of view has its ring at the edge that it lies beyond, and can be pulled in from there.
pub(super) fn move_bodies(ui: &Ui, projection: &Projection, bodies: &mut [Body]) {
    let view = projection.response.rect.shrink2(vec2(RING + 12.0, RING + 24.0));
    for index in 0..bodies.len() {
        let (name, body) = (body_name(bodies, index), &mut bodies[index]);
        let seen = projection
            .project(far_along(projection, direction(body.azimuth_deg, body.elevation_deg)))
            .filter(|&at| projection.response.rect.contains(at));
        let at = seen.unwrap_or_else(|| {
            let [bearing_deg, elevation_deg] =
                angles_of(projection.from_home * direction(body.azimuth_deg, body.elevation_deg));
            let turn_deg = signed_deg(bearing_deg - projection.camera.heading_deg);
            let away = vec2(turn_deg, projection.camera.pitch_deg - elevation_deg) / view.size();
            view.center() + away / away.abs().max_elem().max(1e-6) * view.size() / 2.0
        });
        let response = ui.interact(
            Rect::from_center_size(at, Vec2::splat(2.0 * RING)),
            ui.scope_id().with(("body", index)),
            Sense::drag(),
        );
        let response = icons::named(response, &format!("Drag {}", name.to_lowercase()));
        if response.drag_delta() != Vec2::ZERO
            && let Some(pointer) = response.interact_pointer_pos()
        {
            [body.azimuth_deg, body.elevation_deg] = angles_of(pointed_to(projection, pointer))
                .map(|angle| (angle * 10.0).round() / 10.0);
        }
        let (painter, is_live) =
            (projection.painter(ui), response.on_hover_cursor(CursorIcon::Grab).hovered());
        painter.circle_stroke(at, RING, (3.5, Color32::from_black_alpha(70)));
        painter.circle_stroke(
            at,
            RING,
            (if is_live { 2.5 } else { 1.5 }, Color32::from_white_alpha(220)),
        );
        if is_live || seen.is_none() {
            overlay_label(
                &painter,
                at + vec2(0.0, RING + 6.0),
                Align2::CENTER_TOP,
                &name,
                LABEL_TEXT,
            );
        }
    }
}

/// What the editor calls a body, such as "Sun" or "Moon 2".
pub(super) fn body_name(bodies: &[Body], index: usize) -> String {
    let is_moon = bodies[index].phase.is_some();
    let kind = if is_moon { "Moon" } else { "Sun" };
    match bodies[..index].iter().filter(|body| body.phase.is_some() == is_moon).count() {
        0 => kind.into(),
        before => format!("{kind} {}", before + 1),
    }
}
