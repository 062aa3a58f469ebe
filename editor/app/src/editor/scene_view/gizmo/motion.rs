//! What a drag of the gizmo does to a transform.

use farfield_bake::{angles_of, rotation_of};
use farfield_formats::Range;
use farfield_formats::document::Object;
use farfield_world::space::Space;
use glam::{DQuat, DVec3};

use crate::editor::plugin::Transform;
use crate::editor::snapping::{SnapTarget, Snapping, to_step};
use crate::placement::rounded_m;

/// Directions and lengths are among the places of the site that is worked on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Motion {
    /// A direction, and how far.
    Along(DVec3, f64),
    /// Over the ground, where Y is the rise onto a roof or a deck. Then the lean that the new surface gives.
    Across(DVec3, DQuat),
    /// An axis, and degrees about it.
    Turn(DVec3, f64),
    Scale(f64),
    /// A direction, and the factor along it.
    Stretch(DVec3, f64),
}

impl Motion {
    /// `from_m` is the place that is to land on the grid. `pull_m` gives what takes a move on to a neighbour.
    pub(super) fn snapped(
        self,
        snapping: Snapping,
        from_m: DVec3,
        pull_m: impl Fn(DVec3) -> DVec3,
    ) -> Self {
        let Snapping { target, move_m, turn_deg, scale_percent, .. } = snapping;
        let origin_m = if target == SnapTarget::Grid { from_m } else { DVec3::ZERO };
        let along = |axis: DVec3, way_m: DVec3| match target {
            SnapTarget::Steps | SnapTarget::Grid => {
                to_step((origin_m + way_m).dot(axis), move_m) - origin_m.dot(axis)
            }
            SnapTarget::Objects => (way_m + pull_m(way_m)).dot(axis),
        };
        let stepped = |factor: f64| (1.0 + to_step(factor - 1.0, scale_percent / 100.0)).max(0.01);
        match self {
            Self::Along(axis, way_m) => Self::Along(axis, along(axis, axis * way_m)),
            Self::Across(way_m, lean) => Self::Across(
                DVec3::new(along(DVec3::X, way_m), way_m.y, along(DVec3::Z, way_m)),
                lean,
            ),
            Self::Turn(axis, angle_deg) => Self::Turn(axis, to_step(angle_deg, turn_deg)),
            Self::Scale(factor) => Self::Scale(stepped(factor)),
            Self::Stretch(direction, factor) => Self::Stretch(direction, stepped(factor)),
        }
    }

    pub(super) fn offset_m(self) -> DVec3 {
        match self {
            Self::Along(axis, way_m) => axis * way_m,
            Self::Across(way_m, _) => way_m,
            Self::Turn(..) | Self::Scale(_) | Self::Stretch(..) => DVec3::ZERO,
        }
    }

    pub(super) fn caption(self) -> String {
        match self {
            Self::Along(_, way_m) => format!("{way_m:.2} m"),
            Self::Across(way_m, _) => format!("{:.2} m, {:.2} m", way_m.x, way_m.z),
            Self::Turn(_, angle_deg) => format!("{angle_deg:.1}°"),
            Self::Scale(factor) | Self::Stretch(_, factor) => format!("× {factor:.2}"),
        }
    }

    /// `depth_m` is how far the entity reaches under its position. One on the ground turns and grows
    /// about the height of its own foot, since that is what its Y counts from.
    pub(super) fn apply(
        self,
        start: Transform,
        depth_m: f64,
        space: &Space,
        mut pivot_m: DVec3,
    ) -> Transform {
        let (site, mut moved) = (space.moved_to(start.site_deg), start);
        let place_m = start.place_m(space);
        if start.on_ground {
            pivot_m.y = place_m.y - depth_m;
        }
        let to_m = match self {
            Self::Along(..) => place_m + self.offset_m(),
            Self::Across(way_m, lean) => {
                if !lean.is_near_identity() {
                    moved.rotation_deg =
                        angles_of(lean.as_quat() * rotation_of(start.rotation_deg));
                }
                pivot_m + lean * (place_m - pivot_m) + way_m
            }
            Self::Stretch(direction, factor) => {
                let own = (rotation_of(start.rotation_deg).inverse() * direction.as_vec3())
                    .abs()
                    .max_position();
                moved.stretch[own] = scaled(start.stretch[own], factor, Object::STRETCH);
                let growth = f64::from(moved.stretch[own] / start.stretch[own]) - 1.0;
                place_m + (place_m - pivot_m).project_onto_normalized(direction) * growth
            }
            Self::Turn(axis, angle_deg) => {
                let turn = DQuat::from_axis_angle(axis, angle_deg.to_radians());
                moved.rotation_deg = turned_deg(start.rotation_deg, axis, angle_deg);
                pivot_m + turn * (place_m - pivot_m)
            }
            Self::Scale(factor) => {
                moved.scale = scaled(start.scale, factor, Object::SCALE);
                pivot_m + (place_m - pivot_m) * f64::from(moved.scale / start.scale)
            }
        };
        Transform { position_m: rounded_m(site.adopt_place(space, to_m)), ..moved }
    }
}

/// To four digits.
fn scaled(size: f32, factor: f64, range: Range) -> f32 {
    let grown: f32 = format!("{:.3e}", f64::from(size) * factor).parse().unwrap_or(size);
    grown.clamp(*range.start(), *range.end())
}

fn turned_deg([x, y, z]: [f32; 3], axis: DVec3, angle_deg: f64) -> [f32; 3] {
    // Y is applied last, so a turn about it leaves the other two as they were typed.
    if axis.abs_diff_eq(DVec3::Y, 1e-6) {
        let turned_deg = (f64::from(y) + angle_deg + 180.0).rem_euclid(360.0) - 180.0;
        return [x, ((turned_deg * 100.0).round() / 100.0 + 0.0) as f32, z];
    }
    angles_of(
        DQuat::from_axis_angle(axis, angle_deg.to_radians()).as_quat() * rotation_of([x, y, z]),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_angles_that_are_written_make_the_turn_that_was_dragged() {
        for before in [[0.0; 3], [-90.0, 0.0, 0.0], [20.0, 170.0, -35.0], [90.0, 45.0, 10.0]] {
            for (axis, angle_deg) in
                DVec3::AXES.into_iter().flat_map(|axis| [(axis, 90.0), (axis, -33.0)])
            {
                let wanted = DQuat::from_axis_angle(axis, f64::to_radians(angle_deg)).as_quat()
                    * rotation_of(before);
                let found = rotation_of(turned_deg(before, axis, angle_deg));
                assert!(found.angle_between(wanted) < 0.003, "{before:?} about {axis}");
            }
        }
    }
}
