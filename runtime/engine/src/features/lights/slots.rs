//! Chooses the lights that light surfaces. Each keeps its slot, and so its shadow cube, for as long as it is chosen.

use farfield_world::exact::smooth_step;
use farfield_world::space::Bounds;

use super::shining::Shining;
use crate::camera::Frustum;

/// The most lights that light surfaces at once.
pub(super) const SLOTS: usize = 64;

/// How long a light takes to come on once its shadow cube is ready.
const FADE_S: f32 = 0.25;

/// A light that reaches nothing in view counts as this many times as far away. It is not dropped, since the camera may turn.
const OUT_OF_VIEW: f32 = 2.5;

/// No light further away than this lights anything. The table's positions reach a little further.
const REACH_M: f32 = 480.0;

#[derive(Clone, Copy, Default)]
pub(super) struct Slot {
    /// Its `share` has dimmed as it nears being dropped.
    pub(super) light: Option<Shining>,
    /// Whether its shadow cube is this light's, if only as that was before an edit.
    pub(super) has_shadow: bool,
    /// Whether the cube must be made, or made again.
    pub(super) is_stale: bool,
    fade: f32,
}

impl Slot {
    /// Its light, as far as that shows.
    pub(super) fn lit(&self) -> Option<Shining> {
        let light = self.light.filter(|_| self.fade > 0.0)?;
        Some(Shining { share: light.share * self.fade, ..light })
    }

    pub(super) fn is_settled(&self) -> bool {
        self.light.is_none() || self.fade == 1.0 && !self.is_stale
    }
}

/// Up to `most` of the lights, from the nearest on. They dim towards the first that is left out, so none pops.
pub(super) fn nearest(lights: &[Shining], frustum: &Frustum, most: usize) -> Vec<Shining> {
    let mut ranked = Vec::<(f32, Shining)>::new();
    for light in lights {
        let is_seen =
            frustum.sees(&Bounds::at(light.position_m).widened(light.emitter.range_m.into()));
        let distance_m = light.position_m.distance(frustum.camera.eye_m) as f32;
        let rank_m = distance_m * if is_seen { 1.0 } else { OUT_OF_VIEW };
        let place = ranked.partition_point(|&(other_m, _)| other_m <= rank_m);
        if distance_m < REACH_M && place <= most {
            ranked.insert(place, (rank_m, *light));
            ranked.truncate(most + 1);
        }
    }
    let last_m = ranked.get(most).map_or(REACH_M, |&(rank_m, _)| rank_m.min(REACH_M));
    let dimmed = |&(rank_m, light): &(f32, Shining)| Shining {
        share: light.share * smooth_step((1.0 - rank_m / last_m) * 6.0),
        ..light
    };
    ranked.iter().take(most).map(dimmed).collect()
}

/// Gives each of the `chosen` a slot, and fades in those that have their shadows.
pub(super) fn assign(slots: &mut Vec<Slot>, chosen: &[Shining], elapsed_s: f32) {
    slots.resize(SLOTS, Slot::default());
    let mut unplaced = chosen.to_vec();
    for slot in &mut *slots {
        let kept =
            slot.light.and_then(|own| unplaced.iter().position(|light| light.index == own.index));
        slot.light = kept.map(|place| unplaced.swap_remove(place));
        if slot.has_shadow {
            slot.fade = (slot.fade + elapsed_s.min(FADE_S) / FADE_S).min(1.0);
        }
    }
    for slot in slots.iter_mut().filter(|slot| slot.light.is_none()) {
        *slot = Slot { light: unplaced.pop(), is_stale: true, ..Slot::default() };
    }
}
