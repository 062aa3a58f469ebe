//! What moved and stamped things snap to.

use farfield_world::space::Bounds;
use glam::{DQuat, DVec3};
use serde::{Deserialize, Serialize};

/// How near an edge must come to another to snap to it, in points of the screen.
pub(super) const REACH_POINTS: f32 = 14.0;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Snapping {
    pub(super) is_on: bool,
    pub(super) target: SnapTarget,
    pub(super) move_m: f64,
    pub(super) turn_deg: f64,
    pub(super) scale_percent: f64,
    /// Whether things lean with the surface that they land on. It does not depend on `is_on`.
    pub(super) aligns: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum SnapTarget {
    /// Whole steps from where a drag began.
    Steps,
    /// Whole steps from the origin.
    Grid,
    /// The sides and the middles of the boxes around other objects.
    Objects,
}

impl Default for Snapping {
    fn default() -> Self {
        Self {
            is_on: false,
            target: SnapTarget::Steps,
            move_m: 1.0,
            turn_deg: 15.0,
            scale_percent: 10.0,
            aligns: false,
        }
    }
}

/// The multiple of `step` that is nearest to `value`.
pub(super) fn to_step(value: f64, step: f64) -> f64 {
    if step > 0.0 { (value / step).round() * step } else { value }
}

/// The boxes of a thing and of its neighbours, all along the thing's own axes.
pub(super) struct SnapBoxes {
    pub(super) axes: DQuat,
    pub(super) own: Bounds,
    pub(super) others: Vec<Bounds>,
}

impl SnapBoxes {
    /// What to add to a move of the thing by `way_m`, so that on each axis it meets a neighbour that is within `reach_m`.
    pub(super) fn pull_m(&self, way_m: DVec3, reach_m: f64) -> DVec3 {
        let way_m = self.axes.inverse() * way_m;
        let own = Bounds { min: self.own.min + way_m, max: self.own.max + way_m };
        let within = own.widened(reach_m);
        let is_near = |other: &&Bounds| {
            other.min.cmple(within.max).all() && other.max.cmpge(within.min).all()
        };
        let gaps = self.others.iter().filter(is_near).flat_map(|other| {
            [
                other.min - own.max,
                other.max - own.min,
                other.min - own.min,
                other.max - own.max,
                other.centre() - own.centre(),
            ]
        });
        let gaps: Vec<DVec3> = gaps.collect();
        let least = |axis: usize| {
            let near = gaps.iter().map(|gap| gap[axis]).filter(|gap_m| gap_m.abs() < reach_m);
            near.min_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0)
        };
        self.axes * DVec3::from([0, 1, 2].map(least))
    }
}

#[cfg(test)]
mod tests {
    use glam::dvec3;

    use super::*;

    #[test]
    fn a_wall_meets_the_end_of_a_turned_one_and_leaves_a_far_one_alone() {
        let wall = |x: f64| Bounds { min: dvec3(x, 0.0, 0.0), max: dvec3(x + 4.0, 2.0, 0.5) };
        let boxes = SnapBoxes {
            axes: DQuat::from_rotation_y(0.5),
            own: wall(0.0),
            others: vec![wall(10.0)],
        };
        let way_m = boxes.axes * dvec3(5.8, 0.0, 0.1);
        assert!(
            (way_m + boxes.pull_m(way_m, 0.3)).abs_diff_eq(boxes.axes * dvec3(6.0, 0.0, 0.0), 1e-9)
        );
        assert_eq!(boxes.pull_m(boxes.axes * dvec3(5.0, 0.0, 0.1), 0.3), DVec3::ZERO);
    }
}
