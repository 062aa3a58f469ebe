//! The manifest's actions. Each names its target by an index.

use super::ZONES;
use crate::check::{Checked, require};
use crate::features::models::ObjectId;
use crate::stream::{Manifest, Section};
use crate::{wire_enum, wire_struct};

/// All that a world does in answer to its visitor.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Actions {
    /// The boxes whose entering and leaving are heard.
    pub zones: Vec<BakedZone>,
    /// Those with the same cause run in this order.
    pub triggers: Vec<Trigger>,
    /// For each name that an action shows or hides, the objects that have it.
    pub groups: Vec<Vec<ObjectId>>,
    /// The objects that do not show, in the order of their ids.
    pub hidden: Vec<HiddenObject>,
}

/// A trigger zone.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BakedZone {
    /// On a planet, this and the rotation are in the planet's own axes.
    pub centre_m: [f64; 3],
    /// A unit quaternion: x, y, z, w.
    pub rotation: [f32; 4],
    /// Along its own axes.
    pub size_m: [f32; 3],
    /// Whether its actions run only the first time.
    pub once: bool,
}

/// An action, and when it runs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Trigger {
    /// When.
    pub cause: Cause,
    /// What.
    pub action: BakedAction,
}

/// Something that a visitor does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// The visit begins.
    Start,
    /// A click on an object.
    ObjectClicked(ObjectId),
    /// With an index into the manifest's `hotspots`.
    HotspotOpened(u32),
    /// With an index into [`Actions::zones`].
    ZoneEntered(u32),
    /// With an index into [`Actions::zones`].
    ZoneLeft(u32),
}

/// Something that the world does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BakedAction {
    /// With an index into the annotations' `cards`.
    ShowCard(u32),
    /// With an index into the manifest's `views`.
    GoToView(u32),
    /// With an index into the manifest's `skies`.
    SetSky(u32),
    /// With an index into [`Actions::groups`].
    Show(u32),
    /// With an index into [`Actions::groups`].
    Hide(u32),
    /// With an index into [`Actions::groups`].
    Toggle(u32),
    /// With an index into the manifest's `sounds`.
    PlaySound(u32),
    /// With an index into the manifest's `sounds`.
    StopSound(u32),
    /// With an index into the annotations' `links`.
    Open(u32),
}

/// An object that does not show. Its instance has a scale of zero, so the code that draws needs no word of hiding.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct HiddenObject {
    /// Which.
    pub id: ObjectId,
    /// The scale that it has when it shows.
    pub scale: f32,
}

impl Manifest {
    /// Shows or hides an object that the world [has](Self::has).
    pub fn set_shown(&mut self, id: ObjectId, is_shown: bool) {
        let scale = &mut self.models[id.model as usize].instances[id.instance as usize].scale;
        let hidden = &mut self.actions.hidden;
        match hidden.binary_search_by_key(&id, |object| object.id) {
            Ok(index) if is_shown => *scale = hidden.remove(index).scale,
            Err(index) if !is_shown => {
                hidden.insert(index, HiddenObject { id, scale: std::mem::take(scale) });
            }
            _ => {}
        }
    }

    /// Shows every object, as an editor does.
    pub fn show_all(&mut self) {
        while let Some(last) = self.actions.hidden.last() {
            self.set_shown(last.id, true);
        }
    }
}

wire_struct!(Actions { zones, triggers, groups, hidden });
wire_struct!(BakedZone { centre_m, rotation, size_m, once });
wire_struct!(Trigger { cause, action });
wire_struct!(HiddenObject { id, scale });
wire_enum!(Cause {
    Start,
    ObjectClicked(value),
    HotspotOpened(value),
    ZoneEntered(value),
    ZoneLeft(value)
});
wire_enum!(BakedAction {
    ShowCard(value),
    GoToView(value),
    SetSky(value),
    Show(value),
    Hide(value),
    Toggle(value),
    PlaySound(value),
    StopSound(value),
    Open(value)
});

impl Section for Actions {
    const TAG: [u8; 4] = *b"ACTS";
    const VERSION: u8 = 1;

    /// The annotations come later, so whoever reads those checks the indices into them.
    fn check_in(&self, world: &Manifest) -> Checked {
        use BakedAction::*;
        require("zones", ZONES.contains(&self.zones.len()), "are too many")?;
        let has_target = |trigger: &Trigger| match trigger.action {
            GoToView(view) => (view as usize) < world.views.len(),
            SetSky(sky) => (sky as usize) < world.skies.len(),
            Show(group) | Hide(group) | Toggle(group) => (group as usize) < self.groups.len(),
            PlaySound(sound) | StopSound(sound) => (sound as usize) < world.sounds.len(),
            ShowCard(_) | Open(_) => true,
        };
        require("triggers", self.triggers.iter().all(has_target), "must have targets")?;
        let are_known = self.groups.iter().flatten().all(|&id| world.has(id))
            && self.hidden.iter().all(|object| world.has(object.id));
        require("groups", are_known, "must name objects")?;
        require("hidden", self.hidden.is_sorted_by(|a, b| a.id < b.id), "must be in order")
    }
}
