//! Groups and prefabs. A player knows of neither: the bake gives it the things that they stand for.

mod member;
mod prefab;
mod renaming;

pub use member::{
    MemberKind, Membership, append_members, each_member, members_where, names_of, retain_members,
};
pub use prefab::Prefab;
pub use renaming::rename_members;

use std::collections::HashMap;

use farfield_formats::document::{GroupTree, PrefabInstance, Scene};
use farfield_formats::features::actions::ZONES;
use farfield_formats::features::hotspots::HOTSPOTS;
use farfield_formats::features::sounds::SOUNDS;

use crate::Owner;
use crate::assembly::Assembly;
use member::count_members;

/// How many things the instances of a scene's prefabs may show between them.
const MOST_COPIES: usize = 100_000;

/// How deep prefabs may lie inside each other. Two that hold each other end here too.
const MOST_NESTED: usize = 8;

/// An instance that is yet to be unpacked.
struct Pending {
    instance: PrefabInstance,
    /// No other instance has it.
    prefix: String,
    /// The scene's own instance that it is, or lies in.
    owner: usize,
    depth: usize,
}

/// Adds what each prefab instance shows to `scene`, and hides the members of hidden groups. Returns the owner of each of its
/// repeats.
pub(super) fn unpack_all(scene: &mut Scene, assembly: &mut Assembly) -> Vec<Owner> {
    let mut of_repeats: Vec<_> = (0..scene.repeats.len()).map(Owner::Repeat).collect();
    let (tree, floor) = (GroupTree::of(scene), assembly.floor());
    let (mut prefabs, mut copies, mut uses) =
        (HashMap::new(), Scene::default(), HashMap::<String, usize>::new());
    let shown = scene
        .prefabs
        .iter()
        .enumerate()
        .filter(|(_, each)| !each.hidden && !tree.hides(each.group.as_deref()));
    let mut prefix_of = |instance: &PrefabInstance| {
        let name = if instance.name.is_empty() { &instance.of } else { &instance.name };
        let count = uses.entry(name.clone()).and_modify(|count| *count += 1).or_insert(1);
        if *count == 1 { format!("{name}/") } else { format!("{name} ({count})/") }
    };
    let own = shown.map(|(owner, instance)| Pending {
        prefix: prefix_of(instance),
        instance: instance.clone(),
        owner,
        depth: 0,
    });
    let mut pending: Vec<_> = own.collect();
    pending.reverse();
    while let Some(Pending { instance, prefix, owner, depth }) = pending.pop() {
        let prefab = prefabs
            .entry(instance.of.clone())
            .or_insert_with(|| Prefab::named(&instance.of, scene, &tree));
        let Some(mut copy) = prefab.as_ref().map(|prefab| prefab.copy_at(&instance, &floor)) else {
            continue;
        };
        if depth == MOST_NESTED || count_members(&copies) + count_members(&copy) > MOST_COPIES {
            assembly.warn(match depth {
                MOST_NESTED => format!("prefabs[{owner}]: {:?} holds itself, or lies more than {MOST_NESTED} prefabs deep, and is cut off there", instance.of),
                _ => format!("prefabs[{owner}] and those after it are left out, since the prefabs of a scene may show {MOST_COPIES} things"),
            });
            if depth == MOST_NESTED { continue } else { break }
        }
        // What a label says stays as it is.
        rename_members(&mut copy, &mut |kind, name| {
            if kind == MemberKind::Hotspots || name.is_empty() {
                name.into()
            } else {
                format!("{prefix}{name}")
            }
        });
        copy.groups[0].group.clone_from(&instance.group);
        for inner in copy.prefabs.iter().filter(|inner| !inner.hidden) {
            pending.push(Pending {
                prefix: prefix_of(inner),
                instance: inner.clone(),
                owner,
                depth: depth + 1,
            });
        }
        assembly.baked.owners.extend(copy.objects.iter().map(|_| Owner::Prefab(owner)));
        of_repeats.extend(copy.repeats.iter().map(|_| Owner::Prefab(owner)));
        append_members(&mut copies, copy);
    }
    append_members(scene, copies);
    keep_within_limits(scene, assembly);
    let tree = GroupTree::of(scene);
    each_member(scene, &mut |member| *member.hidden |= tree.hides(member.group.as_deref()));
    of_repeats
}

fn keep_within_limits(scene: &mut Scene, assembly: &mut Assembly) {
    fn cut<T>(list: &mut Vec<T>, most: usize, what: &str, assembly: &mut Assembly) {
        if let over @ 1.. = list.len().saturating_sub(most) {
            assembly.warn(format!(
                "{over} of the prefabs' {what} are left out, since a scene may have {most}"
            ));
            list.truncate(most);
        }
    }
    cut(&mut scene.hotspots, *HOTSPOTS.end(), "hotspots", assembly);
    cut(&mut scene.zones, *ZONES.end(), "trigger zones", assembly);
    cut(&mut scene.sounds, *SOUNDS.end(), "sounds", assembly);
}
