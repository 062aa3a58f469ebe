//! Lets a zoom or a double click stop at an object. The viewport by itself knows only the ground.

use crate::editor::plugin::pick_reach_m;
use crate::editor::registry;
use crate::editor::state::EditorState;

/// Runs before the viewport moves its camera.
pub(super) fn aim_at_entities(ctx: &egui::Context, state: &mut EditorState) {
    let Some(ray) = state.viewport.aiming_ray(ctx) else { return };
    let reach_m = pick_reach_m(state.viewport.controls.floor().along(&ray));
    let hits = registry::placed_kinds().filter_map(|kind| kind.pick(state, &ray, reach_m));
    let nearest_m = hits.map(|hit| hit.distance_m).min_by(f64::total_cmp);
    state.viewport.aim_at_entity(nearest_m);
}
