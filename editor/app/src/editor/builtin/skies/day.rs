//! Adds a preset to the scene, and keeps the day that it joins a whole one.

use farfield_formats::world::Sky;

use super::ADD;
use crate::editor::action::Action;
use crate::editor::document::Edit;
use crate::editor::plugin::appending;

const NOON: f32 = 12.0;

/// With a sun this high, a sky is one of daytime.
const DAYTIME_SUN_DEG: f32 = 15.0;

fn is_daytime(sky: &Sky) -> bool {
    sky.bodies.iter().any(|body| body.phase.is_none() && body.elevation_deg >= DAYTIME_SUN_DEG)
}

/// Dawn and Sunset alone would blend into a day of twilight. So a day that has no daytime takes in the scene's first
/// daytime sky at noon, or else gets the one among `presets`.
pub(super) fn add_preset(mut preset: Sky, presets: &'static [Sky]) -> Action {
    Action::run(move |state, log| {
        let scene = state.scene();
        let is_taken = |hour: f32| scene.skies.iter().any(|sky| sky.hour == Some(hour));
        // Of two skies at one hour, the day would jump from one to the other.
        preset.hour = preset.hour.filter(|&hour| !is_taken(hour));
        let day: Vec<_> =
            scene.skies.iter().chain([&preset]).filter(|sky| sky.hour.is_some()).collect();
        let lacks_daytime =
            preset.hour.is_some() && !is_taken(NOON) && !day.iter().any(|sky| is_daytime(sky));
        let has_room = scene.skies.len() + 2 <= *Sky::STATES.end();

        let own = scene.entries::<Sky>().find(|(_, sky)| is_daytime(sky));
        let stock = presets.iter().find(|sky| sky.hour == Some(NOON) && day.len() > 1 && has_room);
        let (noon, edit) = match (own, stock) {
            (Some((id, sky)), _) if lacks_daytime => {
                let at_noon = Edit::replace(id, Sky { hour: Some(NOON), ..sky.clone() });
                (Some(sky), Edit::Together(vec![at_noon, appending(vec![preset], state)]))
            }
            (None, Some(sky)) if lacks_daytime => {
                (Some(sky), appending(vec![sky.clone(), preset], state))
            }
            _ => (None, appending(vec![preset], state)),
        };
        let note = noon
            .map(|sky| format!("{} is in the day at 12:00, so that it has a daytime", sky.name));
        state.add(ADD, edit)?;
        note.into_iter().for_each(|note| log.note(note));
        Ok(())
    })
}
