//! What all things that can be in a group have in common.

use farfield_formats::document::{
    Group, Hotspot, Light, Object, PrefabInstance, Repeat, Scene, Sound, TriggerZone,
};

/// A kind of thing that can be in a group. Names of different kinds do not clash.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[expect(missing_docs, reason = "each is the list of the scene that has its name")]
pub enum MemberKind {
    Groups,
    Prefabs,
    Repeats,
    Objects,
    Lights,
    Hotspots,
    Zones,
    Sounds,
}

/// The fields that every member has.
pub struct Membership<'a> {
    /// What it is.
    pub kind: MemberKind,
    /// Its own name.
    pub name: &'a mut String,
    /// That of its group.
    pub group: &'a mut Option<String>,
    /// Its own flag.
    pub hidden: &'a mut bool,
}

macro_rules! members {
    ($($kind:ident: $list:ident of $type:ty,)*) => {
        /// Calls `each` with everything in the scene that can be in a group.
        pub fn each_member(scene: &mut Scene, each: &mut dyn FnMut(Membership)) {
            $(for member in &mut scene.$list {
                let kind = MemberKind::$kind;
                each(Membership { kind, name: &mut member.name, group: &mut member.group, hidden: &mut member.hidden });
            })*
        }

        /// The names that the things of one kind have.
        pub fn names_of(scene: &Scene, kind: MemberKind) -> Vec<&str> {
            match kind {
                $(MemberKind::$kind => scene.$list.iter().map(|member| member.name.as_str()).collect(),)*
            }
        }

        /// A scene of only those things whose own group passes a test.
        pub fn members_where(scene: &Scene, passes: &dyn Fn(Option<&str>) -> bool) -> Scene {
            let mut part = Scene::default();
            $(part.$list = scene.$list.iter().filter(|member: &&$type| passes(member.group.as_deref())).cloned().collect();)*
            part
        }

        /// Removes the things whose own group does not pass a test.
        pub fn retain_members(scene: &mut Scene, passes: &dyn Fn(Option<&str>) -> bool) {
            $(scene.$list.retain(|member| passes(member.group.as_deref()));)*
        }

        /// Moves all members of `part` to the ends of the scene's lists.
        pub fn append_members(scene: &mut Scene, mut part: Scene) {
            $(scene.$list.append(&mut part.$list);)*
        }

        pub(super) fn count_members(scene: &Scene) -> usize {
            0 $(+ scene.$list.len())*
        }
    };
}

members! {
    Groups: groups of Group,
    Prefabs: prefabs of PrefabInstance,
    Repeats: repeats of Repeat,
    Objects: objects of Object,
    Lights: lights of Light,
    Hotspots: hotspots of Hotspot,
    Zones: zones of TriggerZone,
    Sounds: sounds of Sound,
}
