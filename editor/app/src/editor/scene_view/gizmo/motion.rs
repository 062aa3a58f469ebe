//! What a drag of the gizmo does to a transform.

use farfield_bake::rotation_of;
use farfield_formats::document::Object;
use farfield_world::space::Space;
use glam::{DQuat, DVec3, EulerRot};
use serde::{Deserialize, Serialize};

use crate::editor::plugin::Transform;
use crate::placement::rounded_m;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(in crate::editor) struct Snapping {
    pub(in crate::editor) is_on: bool,
    pub(in crate::editor) move_m: f64,
    pub(in crate::editor) turn_deg: f64,
    pub(in crate::editor) scale_percent: f64,
}

impl Default for Snapping {
    fn default() -> Self {
        Self { is_on: false, move_m: 1.0, turn_deg: 15.0, scale_percent: 10.0 }
    }
}

/// Directions and lengths are among the places of the site that is worked on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Motion {
    /// A direction, and how far.
    Along(DVec3, f64),
    /// Over the ground.
    Across(DVec3),
    /// An axis, and degrees about it.
    Turn(DVec3, f64),
    Scale(f64),
}

impl Motion {
    /// In whole steps from where the drag began.
    pub(super) fn snapped(
        self,
        Snapping { move_m, turn_deg, scale_percent, .. }: Snapping,
    ) -> Self {
        let to =
            |value: f64, step: f64| if step > 0.0 { (value / step).round() * step } else { value };
        match self {
            Self::Along(axis, way_m) => Self::Along(axis, to(way_m, move_m)),
            Self::Across(way_m) => Self::Across(way_m.map(|part| to(part, move_m))),
            Self::Turn(axis, angle_deg) => Self::Turn(axis, to(angle_deg, turn_deg)),
            Self::Scale(factor) => {
                Self::Scale((1.0 + to(factor - 1.0, scale_percent / 100.0)).max(0.01))
            }
        }
    }

    pub(super) fn offset_m(self) -> DVec3 {
        match self {
            Self::Along(axis, way_m) => axis * way_m,
            Self::Across(way_m) => way_m,
            Self::Turn(..) | Self::Scale(_) => DVec3::ZERO,
        }
    }

    pub(super) fn caption(self) -> String {
        match self {
            Self::Along(_, way_m) => format!("{way_m:.2} m"),
            Self::Across(way_m) => format!("{:.2} m, {:.2} m", way_m.x, way_m.z),
            Self::Turn(_, angle_deg) => format!("{angle_deg:.1}°"),
            Self::Scale(factor) => format!("× {factor:.2}"),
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
            Self::Along(..) | Self::Across(_) => place_m + self.offset_m(),
            Self::Turn(axis, angle_deg) => {
                let turn = DQuat::from_axis_angle(axis, angle_deg.to_radians());
                moved.rotation_deg = turned_deg(start.rotation_deg, axis, angle_deg);
                pivot_m + turn * (place_m - pivot_m)
            }
            Self::Scale(factor) => {
                let scale: f32 = format!("{:.3e}", f64::from(start.scale) * factor)
                    .parse()
                    .unwrap_or(start.scale);
                moved.scale = scale.clamp(*Object::SCALE.start(), *Object::SCALE.end());
                pivot_m + (place_m - pivot_m) * f64::from(moved.scale / start.scale)
            }
        };
        Transform { position_m: rounded_m(site.adopt_place(space, to_m)), ..moved }
    }
}

fn turned_deg([x, y, z]: [f32; 3], axis: DVec3, angle_deg: f64) -> [f32; 3] {
    // Y is applied last, so a turn about it leaves the other two as they were typed.
    let angles_deg = if axis.abs_diff_eq(DVec3::Y, 1e-6) {
        [x.into(), (f64::from(y) + angle_deg + 180.0).rem_euclid(360.0) - 180.0, z.into()]
    } else {
        let turn = DQuat::from_axis_angle(axis, angle_deg.to_radians())
            * rotation_of([x, y, z]).as_dquat();
        let (y, x, z) = turn.normalize().to_euler(EulerRot::YXZ);
        [x, y, z].map(f64::to_degrees)
    };
    angles_deg.map(|angle| ((angle * 100.0).round() / 100.0 + 0.0) as f32)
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
