//! What drawn and generated rivers share as their stations are laid.

use farfield_formats::features::fresh_water::Station;
use glam::{Vec2, Vec4Swizzles};

use super::point_on_curve;

/// A bank is this many times as wide as the river has cut into the ground, or been built up on it.
const BANK_RUN: f32 = 2.4;

/// The station of a river with the usual depth for its width, where the ground was at `ground_m`.
pub fn station(at_m: Vec2, level_m: f32, half_width_m: f32, ground_m: f32) -> Station {
    let bank_m = 9.0 + 3.0 * half_width_m + BANK_RUN * (ground_m - level_m).abs();
    Station {
        at_m: at_m.into(),
        level_m,
        half_width_m,
        depth_m: 0.45 * half_width_m.sqrt(),
        bank_m: bank_m.min(Station::WIDEST_BANK_M),
    }
}

/// Ends the river that the `stations` end with, in the middle of a piece of another or else at its last station. A tributary comes
/// down to the level of its trunk before their edges meet, so the trunk's surface stays level across.
pub fn join(stations: &mut Vec<Station>, trunk: Option<&[Station; 3]>) {
    let Some(&last) = stations.last() else { return };
    let Some(trunk) = trunk else { return stations.push(last) };
    let middle = point_on_curve(trunk, 0.5);
    let way_m = Vec2::from(last.at_m) - middle.xy();
    for out_m in [middle.w + last.half_width_m + 2.0, 0.3 * middle.w] {
        let at_m = (middle.xy() + way_m * (out_m / (way_m.length() + 0.01)).min(0.9)).into();
        stations.extend_from_slice(&[Station { at_m, level_m: middle.z, ..last }; 2]);
    }
}
