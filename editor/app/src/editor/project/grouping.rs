//! Makes groups, takes them apart, and moves entities between them. Whatever changes, everything stays where it stands.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Context, Result, ensure};
use farfield_bake::{Prefab, append_members, each_member, retain_members};
use farfield_formats::document::{Group, GroupTree, PrefabInstance, Scene};
use glam::Vec3Swizzles;

use super::subscene;
use crate::editor::action::Grouping;
use crate::editor::document::{Edit, EntityId};
use crate::editor::log::Log;
use crate::editor::plugin::{Regrouping, Transform};
use crate::editor::selection::Picking;
use crate::editor::state::EditorState;
use crate::editor::{hierarchy, registry};
use crate::names::Numbering;

/// A new group is rigid if it is no wider than so many times its widest member: a house is, and a street is not.
const RIGID_WITHIN: f64 = 2.5;
/// A group whose bottom is no higher over the ground has its pivot on the ground.
const GROUNDED_M: f64 = 0.3;

type Moves = BTreeMap<EntityId, Option<String>>;

pub(super) fn perform(change: Grouping, state: &mut EditorState, log: &mut Log) -> Result<()> {
    match change {
        Grouping::Group => group(state),
        Grouping::Ungroup => ungroup(state),
        Grouping::Move(ids, into) => move_into(&ids, into, state, log),
        Grouping::SetRigid(id, rigid) => set_rigid(id, rigid, state),
    }
}

/// Those of `ids` that can go into a group, and lie in no group among them.
fn joiners(ids: &[EntityId], state: &EditorState) -> Vec<EntityId> {
    let can_join = |&id: &EntityId| {
        registry::entity(state.scene(), id).is_some_and(|entity| entity.can_join())
    };
    hierarchy::outermost(state.scene(), ids).into_iter().filter(can_join).collect()
}

/// The edits that make the `moves`. `groups` are the scene's as they will be, but for those moves.
fn regrouping(
    mut groups: Vec<Group>,
    moves: Moves,
    within: &[EntityId],
    state: &EditorState,
) -> Vec<Edit> {
    let scene = state.scene();
    for (index, parent) in
        moves.iter().filter_map(|(&id, parent)| Some((scene.index_in::<Group>(id)?, parent)))
    {
        groups[index].group.clone_from(parent);
    }
    let outer: BTreeSet<_> = moves.keys().chain(within).copied().collect();
    let ids: Vec<_> = moves.keys().copied().chain(hierarchy::members_of(scene, &outer)).collect();
    let to = Regrouping { before: GroupTree::of(scene), after: GroupTree::new(groups), moves };
    registry::placed_kinds().filter_map(|kind| kind.regrouping(state, &ids, &to)).collect()
}

fn group(state: &mut EditorState) -> Result<()> {
    let (scene, controls) = (state.scene(), &state.viewport.controls);
    let members = joiners(&state.selection.all(), state);
    let bounds =
        registry::selection_bounds(state, &controls.space()).filter(|_| !members.is_empty());
    let bounds = bounds.context("select the objects, lights or hotspots to group first")?;
    let all = || state.selection.with_members().filter_map(|id| registry::entity(scene, id));
    let widths_m = all()
        .filter_map(|each| each.kind.bounds(state, each.index, &controls.space()))
        .map(|each| (each.max - each.min).xz().length());
    let Transform { site_deg, position_m: [x, y, z], .. } =
        Transform::over_ground(bounds.centre().with_y(bounds.min.y), controls);
    let parents: BTreeSet<_> = members
        .iter()
        .filter_map(|&id| registry::entity(scene, id))
        .map(|each| each.group())
        .collect();
    let floats = all().filter_map(|each| each.transform()).all(|each| !each.on_ground);
    let lowest_m = controls.space().unbend(bounds.centre().with_y(bounds.min.y)).y;
    let group = Group {
        name: Numbering::after(scene.groups.iter().map(|group| &*group.name)).take("Group"),
        group: parents.first().filter(|_| parents.len() == 1).copied().flatten().map(String::from),
        rigid: (bounds.max - bounds.min).xz().length()
            <= widths_m.fold(0.0, f64::max) * RIGID_WITHIN,
        site_deg,
        position_m: [
            x,
            if floats {
                lowest_m
            } else if y > GROUNDED_M {
                y
            } else {
                0.0
            },
            z,
        ],
        on_ground: !floats,
        // It takes the heading of its active member, so that its copies and its own axes line up with that.
        rotation_deg: [
            0.0,
            registry::active(state).transform().map_or(0.0, |active| active.rotation_deg[1]),
            0.0,
        ],
        ..Group::default()
    };
    let moves = members.iter().map(|&id| (id, Some(group.name.clone()))).collect();
    let mut edits =
        regrouping([&scene.groups[..], std::slice::from_ref(&group)].concat(), moves, &[], state);
    edits.push(Edit::append(scene, vec![group]));
    state.add("Group", Edit::Together(edits))
}

fn ungroup(state: &mut EditorState) -> Result<()> {
    let (scene, tree) = (state.scene(), GroupTree::of(state.scene()));
    let ids = hierarchy::outermost(scene, &state.selection.all());
    if ids.iter().any(|id| id.is::<PrefabInstance>()) {
        return unpack(&ids, state);
    }
    let (ids, groups): (Vec<_>, Vec<_>) =
        ids.iter().filter_map(|&id| Some((id, scene.get::<Group>(id)?))).unzip();
    for Group { name, .. } in &groups {
        let copies = scene.prefabs.iter().filter(|instance| instance.of == *name).count();
        ensure!(
            copies == 0,
            "{name} has {copies} copies that follow it. Unpack or delete them first"
        );
    }
    let freed = registry::entities(scene, registry::placed_kinds()).filter_map(|each| {
        let group = tree.get(each.group()?).filter(|group| groups.contains(group))?;
        Some((each.id, group.group.clone()))
    });
    let moves: Moves = freed.collect();
    let freed: Vec<_> = moves.keys().copied().collect();
    let mut edits = regrouping(scene.groups.clone(), moves, &[], state);
    edits.push(Edit::Remove(ids));
    state.apply("Ungroup", Edit::Together(edits))?;
    state.selection.pick(&freed, Picking::Only);
    Ok(())
}

/// Turns the copies of prefabs among `ids` into groups that follow nothing.
fn unpack(ids: &[EntityId], state: &mut EditorState) -> Result<()> {
    let (scene, tree) = (state.scene(), GroupTree::of(state.scene()));
    let (ids, instances): (Vec<_>, Vec<_>) =
        ids.iter().filter_map(|&id| Some((id, scene.get::<PrefabInstance>(id)?))).unzip();
    let (mut all, mut with_them) = (Scene::default(), (**scene).clone());
    for instance in instances {
        let Some(prefab) = Prefab::named(&instance.of, scene, &tree) else { continue };
        let mut part = prefab.copy_at(instance, state.viewport.floor());
        subscene::number(&mut part, &with_them);
        append_members(&mut with_them, part.clone());
        append_members(&mut all, part);
    }
    let mut edits = subscene::additions(&all, state);
    edits.push(Edit::Remove(ids));
    subscene::add("Unpack", edits, state)
}

fn move_into(
    ids: &[EntityId],
    into: Option<EntityId>,
    state: &mut EditorState,
    log: &mut Log,
) -> Result<()> {
    let (scene, ids) = (state.scene(), joiners(ids, state));
    let around = into.map(|into| {
        [vec![into], hierarchy::groups_around(scene, &GroupTree::of(scene), into)].concat()
    });
    let originals =
        ids.iter().filter_map(|&id| scene.find::<Group>(&scene.get::<PrefabInstance>(id)?.of));
    let barred: Vec<_> = ids.iter().copied().chain(originals).collect();
    if around.into_iter().flatten().any(|group| barred.contains(&group)) {
        log.note("Neither a group nor a copy of it can go inside that group");
        return Ok(());
    }
    let name = into.and_then(|id| scene.get::<Group>(id)).map(|group| group.name.clone());
    let edits = regrouping(
        scene.groups.clone(),
        ids.into_iter().map(|id| (id, name.clone())).collect(),
        &[],
        state,
    );
    state.apply(
        if name.is_some() { "Move into a group" } else { "Move out of a group" },
        Edit::all(edits),
    )
}

fn set_rigid(id: EntityId, rigid: bool, state: &mut EditorState) -> Result<()> {
    let (Some(index), mut groups) =
        (state.scene().index_in::<Group>(id), state.scene().groups.clone())
    else {
        return Ok(());
    };
    groups[index].rigid = rigid;
    let own = Edit::replace(id, groups[index].clone());
    let edits = regrouping(groups, Moves::new(), &[id], state);
    state.apply("Rigid", Edit::all(edits.into_iter().chain([own])))
}

/// What is selected, with the members of groups in the place of those. A rigid group is left out, since it stands as one.
pub(super) fn loose_members(state: &EditorState) -> Vec<EntityId> {
    let is_loose = |&id: &EntityId| {
        let group = registry::entity(state.scene(), id).and_then(|entity| entity.group());
        !id.is::<Group>()
            && (state.selection.contains(id) || state.preview.groups.anchor(group).is_none())
    };
    state.selection.with_members().filter(is_loose).collect()
}

/// Removes what is selected, with the members of its groups. Where a prefab has copies that stay, the first becomes the original.
pub(super) fn delete(state: &mut EditorState) -> Result<()> {
    let (scene, tree) = (state.scene(), GroupTree::of(state.scene()));
    let mut ids: BTreeSet<_> =
        state.selection.all().into_iter().chain(state.selection.with_members()).collect();
    let mut originals: Vec<_> = ids.iter().filter_map(|&id| scene.get::<Group>(id)).collect();
    originals.sort_by_key(|group| tree.around(group.group.as_deref()).count());
    let mut heirs = Scene::default();
    for Group { name, .. } in originals {
        let heir = scene
            .entries::<PrefabInstance>()
            .find(|(id, instance)| instance.of == *name && !ids.contains(id));
        if let Some(((id, instance), prefab)) = heir.zip(Prefab::named(name, scene, &tree))
            && heirs.groups.iter().all(|group| group.name != *name)
        {
            let mut part = prefab.copy_at(instance, state.viewport.floor());
            // Those that stand on objects are in no group, so they stay, and find their objects by name.
            part.hotspots.retain(|hotspot| hotspot.object.is_none());
            append_members(&mut heirs, part);
            ids.insert(id);
        }
    }
    let ids = Vec::from_iter(ids);
    let removals = registry::kinds().filter_map(|kind| kind.removal(scene, &ids));
    let edit = Edit::all(subscene::additions(&heirs, state).into_iter().chain(removals));
    state.apply("Delete", edit)
}

/// Has a part stand by itself: its entities leave the groups that it lacks, and it gets hidden originals for its copies of prefabs.
pub(super) fn detach(part: &mut Scene, state: &EditorState) {
    let scene = state.scene();
    while let Some(lacking) = part
        .prefabs
        .iter()
        .find(|instance| part.groups.iter().all(|group| group.name != instance.of))
        && let Some(id) = scene.find::<Group>(&lacking.of)
    {
        let mut original = subscene::of(scene, &[id]);
        original
            .groups
            .iter_mut()
            .filter(|group| group.name == lacking.of)
            .for_each(|group| (group.hidden, group.group) = (true, None));
        let had = GroupTree::of(part);
        let inner = GroupTree::of(&original);
        retain_members(&mut original, &|group| {
            inner.around(group).all(|group| had.get(&group.name).is_none())
        });
        original.groups.retain(|group| had.get(&group.name).is_none());
        original.materials.retain(|material| part.material(&material.name).is_none());
        part.materials.append(&mut original.materials);
        append_members(part, original);
    }
    let tree = GroupTree::of(part);
    each_member(part, &mut |member| _ = member.group.take_if(|name| tree.get(name).is_none()));
}

/// Takes the hidden originals that [`detach`] added out of a part again, if the scene has prefabs of those names.
pub(super) fn drop_known_originals(part: &mut Scene, scene: &Scene) {
    let (own, known) = (GroupTree::of(part), GroupTree::of(scene));
    let followed: BTreeSet<_> = part.prefabs.iter().map(|instance| instance.of.clone()).collect();
    let is_known = |group: &Group| {
        group.hidden && followed.contains(&group.name) && known.get(&group.name).is_some()
    };
    let is_kept = |group: Option<&str>| !own.around(group).any(is_known);
    let hosts: BTreeSet<_> = part
        .objects
        .iter()
        .filter(|object| !is_kept(object.group.as_deref()))
        .map(|object| object.name.clone())
        .collect();
    retain_members(part, &is_kept);
    part.groups.retain(|group| !is_known(group));
    part.hotspots
        .retain(|hotspot| hotspot.object.as_ref().is_none_or(|host| !hosts.contains(host)));
}
