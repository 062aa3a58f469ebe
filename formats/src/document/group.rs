//! Groups of things that are handled as one, and the copies of a group that follow it.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use super::limits::{NAME_CHARACTERS, text};
use super::{Object, Scene, is_default, is_one, is_true};
use crate::check::{Check, Checked, Range, field, in_entry, require, within};
use crate::world::{COORDINATE_M, ROTATION_DEG, Site};

/// Things that are selected, moved, hidden and copied together. Each member names its group, and states its own place in
/// the world. The group's place is only a pivot, which its [`PrefabInstance`]s count from.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Group {
    /// What its members and its instances call it.
    pub name: String,
    /// The group that it is in.
    #[serde(skip_serializing_if = "is_default")]
    pub group: Option<String>,
    /// Hides all of its members. Its instances still show.
    #[serde(skip_serializing_if = "is_default")]
    pub hidden: bool,
    /// Whether the heights of its members count from the ground under its pivot, and not from that under each of them.
    #[serde(skip_serializing_if = "is_true")]
    pub rigid: bool,
    /// On a planet, what X and Z count from.
    #[serde(skip_serializing_if = "is_default")]
    pub site_deg: Site,
    /// Where its pivot is.
    pub position_m: [f64; 3],
    /// Whether the height counts from the ground or the sea.
    #[serde(skip_serializing_if = "is_default")]
    pub on_ground: bool,
    /// How it has been turned as a whole.
    #[serde(skip_serializing_if = "is_default")]
    pub rotation_deg: [f32; 3],
    /// How it has been scaled as a whole.
    #[serde(skip_serializing_if = "is_one")]
    pub scale: f32,
}

impl Group {
    /// How many groups a scene may have.
    pub const COUNT: Range<usize> = 0..=10_000;
    /// How many groups may lie inside each other.
    pub const MOST_NESTED: usize = 16;
}

impl Default for Group {
    fn default() -> Self {
        Self {
            name: "Group".into(),
            group: None,
            hidden: false,
            rigid: true,
            site_deg: Site::default(),
            position_m: [0.0; 3],
            on_ground: false,
            rotation_deg: [0.0; 3],
            scale: 1.0,
        }
    }
}

/// A copy of a group, which shows whatever that group holds now.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct PrefabInstance {
    /// What the editor calls it. It begins the names of the things in it.
    #[serde(skip_serializing_if = "is_default")]
    pub name: String,
    /// The name of the group that it shows.
    pub of: String,
    /// The group that it is in.
    #[serde(skip_serializing_if = "is_default")]
    pub group: Option<String>,
    /// One that is hidden is neither drawn nor published.
    #[serde(skip_serializing_if = "is_default")]
    pub hidden: bool,
    /// On a planet, what X and Z count from.
    #[serde(skip_serializing_if = "is_default")]
    pub site_deg: Site,
    /// Where it has the group's pivot.
    pub position_m: [f64; 3],
    /// Whether the height counts from the ground or the sea.
    #[serde(skip_serializing_if = "is_default")]
    pub on_ground: bool,
    /// How it is turned, in the place of the group's own turn.
    #[serde(skip_serializing_if = "is_default")]
    pub rotation_deg: [f32; 3],
    /// How it is scaled, in the place of the group's own scale.
    #[serde(skip_serializing_if = "is_one")]
    pub scale: f32,
}

impl PrefabInstance {
    /// How many a scene may have.
    pub const COUNT: Range<usize> = 0..=10_000;
}

impl Default for PrefabInstance {
    fn default() -> Self {
        let Group { group, hidden, site_deg, position_m, on_ground, rotation_deg, scale, .. } =
            Group::default();
        let (name, of) = Default::default();
        Self { name, of, group, hidden, site_deg, position_m, on_ground, rotation_deg, scale }
    }
}

/// Checks the fields that say where a thing stands.
pub(crate) fn check_place(
    site_deg: Site,
    position_m: [f64; 3],
    rotation_deg: [f32; 3],
    scale: f32,
) -> Checked {
    field("site_deg", &site_deg)?;
    position_m.iter().try_for_each(|&axis| within("position_m", axis, COORDINATE_M))?;
    rotation_deg.iter().try_for_each(|&axis| within("rotation_deg", axis, ROTATION_DEG))?;
    within("scale", scale, Object::SCALE)
}

impl Check for Group {
    fn check(&self) -> Checked {
        require("name", !self.name.trim().is_empty(), "must not be empty")?;
        text("name", &self.name, NAME_CHARACTERS)?;
        check_place(self.site_deg, self.position_m, self.rotation_deg, self.scale)
    }
}

impl Check for PrefabInstance {
    fn check(&self) -> Checked {
        text("name", &self.name, NAME_CHARACTERS)?;
        check_place(self.site_deg, self.position_m, self.rotation_deg, self.scale)
    }
}

/// A scene's groups, found by their names.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct GroupTree {
    groups: Vec<Group>,
    indices: HashMap<String, usize>,
}

impl GroupTree {
    /// Those of that scene.
    pub fn of(scene: &Scene) -> Self {
        Self::new(scene.groups.clone())
    }

    /// Those groups, in the order of a scene.
    pub fn new(groups: Vec<Group>) -> Self {
        let indices = groups.iter().enumerate().map(|(index, group)| (group.name.clone(), index));
        Self { indices: indices.collect(), groups }
    }

    /// The index of a group among the scene's.
    pub fn index_of(&self, name: &str) -> Option<usize> {
        self.indices.get(name).copied()
    }

    /// The group of that name.
    pub fn get(&self, name: &str) -> Option<&Group> {
        Some(&self.groups[self.index_of(name)?])
    }

    /// The group that a member names, and then each group around that.
    pub fn around(&self, group: Option<&str>) -> impl Iterator<Item = &Group> + use<'_> {
        let first = group.and_then(|name| self.get(name));
        std::iter::successors(first, |inner| self.get(inner.group.as_ref()?))
    }

    /// Whether a group hides a member that names `group`.
    pub fn hides(&self, group: Option<&str>) -> bool {
        self.around(group).any(|group| group.hidden)
    }

    /// The outermost rigid group around a member that names `group`. The member's height counts from the ground there.
    pub fn anchor(&self, group: Option<&str>) -> Option<&Group> {
        self.around(group).filter(|group| group.rigid).last()
    }
}

impl Scene {
    /// The group that each thing names, with the list that the thing is in and its index there.
    pub(super) fn memberships(&self) -> impl Iterator<Item = (&'static str, usize, &String)> {
        fn of<'a, T>(
            list: &'static str,
            all: &'a [T],
            group: fn(&T) -> &Option<String>,
        ) -> impl Iterator<Item = (&'static str, usize, &'a String)> {
            all.iter()
                .enumerate()
                .filter_map(move |(index, each)| Some((list, index, group(each).as_ref()?)))
        }
        of("groups", &self.groups, |each| &each.group)
            .chain(of("prefabs", &self.prefabs, |each| &each.group))
            .chain(of("repeats", &self.repeats, |each| &each.group))
            .chain(of("objects", &self.objects, |each| &each.group))
            .chain(of("lights", &self.lights, |each| &each.group))
            .chain(of("hotspots", &self.hotspots, |each| &each.group))
            .chain(of("zones", &self.zones, |each| &each.group))
            .chain(of("sounds", &self.sounds, |each| &each.group))
    }

    /// Checks that every group which is named is there, and that none lies inside itself.
    pub(super) fn check_groups(&self) -> Checked {
        const UNKNOWN: &str = "names a group that the scene does not have";
        let tree = GroupTree::of(self);
        for (list, index, name) in self.memberships() {
            in_entry(list, index, require("group", tree.get(name).is_some(), UNKNOWN))?;
        }
        for (index, group) in self.groups.iter().enumerate() {
            let has_an_end = tree.around(Some(&group.name)).nth(Group::MOST_NESTED).is_none();
            let rule = "puts the group inside itself, or inside more than 15 others";
            in_entry("groups", index, require("group", has_an_end, rule))?;
        }
        self.prefabs.iter().enumerate().try_for_each(|(index, instance)| {
            in_entry("prefabs", index, require("of", tree.get(&instance.of).is_some(), UNKNOWN))?;
            let is_outside =
                tree.around(instance.group.as_deref()).all(|group| group.name != instance.of);
            in_entry(
                "prefabs",
                index,
                require("group", is_outside, "puts a copy inside its own original"),
            )
        })
    }
}
