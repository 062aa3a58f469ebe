//! Finds the low ground in view, which the sea must reach if it is to show.

use egui::Id;
use farfield_formats::features::sea::Sea;
use farfield_formats::world::ALTITUDE_M;

use crate::editor::state::EditorState;
use crate::editor::viewport::Sight;

/// The view is sampled at this many places across, and as many down.
const SAMPLES_ACROSS: u8 = 7;

/// A sea that is raised into view covers about one part in so many of the ground there.
const FLOODED_ONE_IN: usize = 8;

#[derive(Clone, Copy)]
pub(super) struct Lowland {
    pub(super) lowest_m: f32,
    pub(super) flooding_level_m: f32,
}

/// Sampling takes milliseconds, so the result is kept with what it depends on.
#[derive(Clone, Copy)]
struct Cached {
    sight: Sight,
    edition: u64,
    lowland: Option<Lowland>,
}

impl Lowland {
    /// `None` if only the sky is in view. Unless it `must_be_fresh`, it stays as it is during a drag.
    pub(super) fn in_view(
        ctx: &egui::Context,
        state: &EditorState,
        must_be_fresh: bool,
    ) -> Option<Self> {
        let (id, sight, edition) =
            (Id::unique("lowland"), state.viewport.sight(), state.preview.edition);
        let is_dragging = ctx.input(|input| input.pointer.any_down());
        let suits = |cached: &Cached| {
            !must_be_fresh && (is_dragging || (cached.sight, cached.edition) == (sight, edition))
        };
        let cached = ctx.data(|data| data.get_temp(id)).filter(suits);
        let cached =
            cached.unwrap_or_else(|| Cached { sight, edition, lowland: Self::sample(state) });
        ctx.data_mut(|data| data.insert_temp(id, cached));
        cached.lowland
    }

    fn sample(state: &EditorState) -> Option<Self> {
        let floor = state.viewport.controls.floor();
        let points_m = state.viewport.sight().floor_points_m(floor, SAMPLES_ACROSS);
        let places_m = points_m.into_iter().map(|point_m| floor.space().unbend(point_m));
        let mut heights_m: Vec<f32> =
            places_m.map(|place_m| floor.ground().height_at(place_m.x, place_m.z)).collect();
        heights_m.sort_by(f32::total_cmp);
        let shore_m = heights_m.get(heights_m.len() / FLOODED_ONE_IN)?;
        let flooding_level_m =
            (shore_m.floor() + 1.0).clamp(*ALTITUDE_M.start(), *ALTITUDE_M.end());
        Some(Self { lowest_m: heights_m[0], flooding_level_m })
    }

    pub(super) fn hides(&self, sea: &Sea) -> bool {
        sea.level_m <= self.lowest_m
    }
}
