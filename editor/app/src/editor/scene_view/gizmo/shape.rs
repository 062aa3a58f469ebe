//! The gizmo's arrows, rings and knobs, as lines on the screen.

use egui::{Color32, Painter, Pos2, Rect, Shape, Vec2, vec2};
use glam::DVec3;

use crate::editor::action::GizmoMode;
use crate::editor::viewport::{Projection, circle};

/// The length of an arrow, in points.
pub(super) const LENGTH: f32 = 84.0;

const COLOURS: [Color32; 3] = [
    Color32::from_rgb(240, 70, 80),
    Color32::from_rgb(130, 210, 50),
    Color32::from_rgb(60, 140, 250),
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Part {
    pub(super) mode: GizmoMode,
    /// `None` for the one in the middle.
    pub(super) axis: Option<usize>,
}

#[derive(Clone)]
pub(super) struct Handle {
    pub(super) part: Part,
    pub(super) line: Vec<Pos2>,
}

/// `axes` are directions of the camera's space.
pub(super) fn handles(
    projection: &Projection,
    mode: GizmoMode,
    centre_m: DVec3,
    axes: [DVec3; 3],
) -> Vec<Handle> {
    let Some(centre) = projection.project(centre_m) else { return Vec::new() };
    let length_m = f64::from(projection.metres_per_point(centre_m) * LENGTH);
    let to_eye = (projection.camera.eye_m - centre_m).normalize_or_zero();
    let on_screen = |way: DVec3| projection.project(centre_m + way * length_m);
    let line = |axis: usize| -> Option<Vec<Pos2>> {
        if mode != GizmoMode::Rotate {
            // One that points at the eye could not be dragged along.
            let tip = on_screen(axes[axis]).filter(|tip| tip.distance(centre) > 14.0)?;
            return Some(vec![centre.lerp(tip, 0.2), tip]);
        }
        // From its side that is nearest to the eye, as far round as can be seen. It runs the way of a positive turn.
        let near = to_eye.reject_from_normalized(axes[axis]).normalize_or(axes[(axis + 1) % 3]);
        let hidden_under = -0.15 - to_eye.dot(axes[axis]).abs().powi(4) * 2.0;
        let seen = circle().map(|way| -way).filter(|way| way.x > hidden_under);
        seen.map(|way| on_screen(near * way.x + axes[axis].cross(near) * way.y)).collect()
    };
    let middle = (mode != GizmoMode::Rotate)
        .then(|| Handle { part: Part { mode, axis: None }, line: vec![centre; 2] });
    let arms = (0..3).filter_map(|axis| {
        Some(Handle { part: Part { mode, axis: Some(axis) }, line: line(axis)? })
    });
    middle.into_iter().chain(arms).collect()
}

impl Handle {
    pub(super) fn name(&self) -> String {
        let axis = self.part.axis.map(|axis| ["X", "Y", "Z"][axis]);
        match (self.part.mode, axis) {
            (GizmoMode::Move, None) => "Move over the ground".into(),
            (GizmoMode::Rotate, Some(axis)) => format!("Rotate about {axis}"),
            (mode, Some(axis)) => format!("{mode:?} along {axis}"),
            (mode, None) => format!("{mode:?} evenly"),
        }
    }

    /// A point that is surely on it.
    pub(super) fn grip(&self) -> Pos2 {
        self.line[if self.part.mode == GizmoMode::Rotate { self.line.len() * 3 / 8 } else { 1 }]
    }

    /// How far a point is from it, and the way that it runs there.
    pub(super) fn nearest(&self, at: Pos2) -> (f32, Vec2) {
        let to_segment = |ends: &[Pos2]| {
            let way = ends[1] - ends[0];
            let share = ((at - ends[0]).dot(way) / way.length_sq().max(1e-6)).clamp(0.0, 1.0);
            (at.distance(ends[0] + way * share), way.normalized())
        };
        let nearest = self.line.windows(2).map(to_segment).min_by(|a, b| a.0.total_cmp(&b.0));
        nearest.unwrap_or((f32::MAX, Vec2::ZERO))
    }

    pub(super) fn paint(&self, painter: &Painter, is_lit: bool) {
        let own = self.part.axis.map_or(Color32::from_gray(235), |axis| COLOURS[axis]);
        let (colour, edge) = (
            if is_lit { Color32::from_rgb(255, 235, 120) } else { own },
            Color32::from_black_alpha(110),
        );
        let [.., before, tip] = self.line[..] else { return };
        if self.part.axis.is_some() {
            painter.add(Shape::line(self.line.clone(), (4.5, edge)));
            painter.add(Shape::line(self.line.clone(), (2.5, colour)));
        }
        let way = (tip - before).normalized();
        match (self.part.mode, self.part.axis) {
            (GizmoMode::Rotate, _) => {}
            (GizmoMode::Move, None) => {
                _ = painter.circle(tip, 7.0, colour.gamma_multiply(0.45), (2.0, colour));
            }
            (GizmoMode::Move, Some(_)) => {
                let head = vec![
                    tip + way * 9.0,
                    tip - way * 5.0 - way.rot90() * 5.5,
                    tip - way * 5.0 + way.rot90() * 5.5,
                ];
                painter.add(Shape::convex_polygon(head, colour, (1.0, edge)));
            }
            (GizmoMode::Scale, _) => {
                _ = painter.rect(
                    Rect::from_center_size(tip, vec2(11.0, 11.0)),
                    1,
                    colour,
                    (1.0, edge),
                    egui::StrokeKind::Outside,
                );
            }
        }
    }
}
