//! New names for copies, which go on referring to each other.

use std::collections::{HashMap, HashSet};

use farfield_formats::document::{Scene, TriggerAction};

use super::{MemberKind, each_member};

/// Calls `each` with every name by which one member refers to another. A prefab's original is not among them, since a copy of an
/// instance follows the same original.
fn each_reference(part: &mut Scene, each: &mut dyn FnMut(MemberKind, &mut String)) {
    use TriggerAction::*;
    each_member(part, &mut |member| {
        member.group.iter_mut().for_each(|name| each(MemberKind::Groups, name));
    });
    for name in part.hotspots.iter_mut().filter_map(|hotspot| hotspot.object.as_mut()) {
        each(MemberKind::Objects, name);
    }
    for action in part.actions_mut() {
        match action {
            Show(name) | Hide(name) | Toggle(name) => each(MemberKind::Objects, name),
            PlaySound(name) | StopSound(name) => each(MemberKind::Sounds, name),
            ShowCard(_) | GoToView(_) | SetSky(_) | OpenLink(_) | OpenScene(_) => {}
        }
    }
}

/// Gives each member of `part` the name that `rename` makes of its own. What refers to a member follows it, and members that
/// are referred to by one name still share one.
pub fn rename_members(part: &mut Scene, rename: &mut dyn FnMut(MemberKind, &str) -> String) {
    let mut referred_to = HashSet::new();
    each_reference(part, &mut |kind, name| _ = referred_to.insert((kind, name.clone())));
    let mut new_names = HashMap::new();
    each_member(part, &mut |member| {
        let old = (member.kind, std::mem::take(member.name));
        *member.name = new_names.get(&old).cloned().unwrap_or_else(|| rename(old.0, &old.1));
        if referred_to.contains(&old) {
            new_names.insert(old, member.name.clone());
        }
    });
    each_reference(part, &mut |kind, name| {
        if let Some(new) = new_names.get(&(kind, name.clone())) {
            name.clone_from(new);
        }
    });
}
