//! Entities as a small scene of their own, which is what Copy, Paste and Duplicate work with.

use std::collections::{BTreeSet, HashMap, HashSet};

use anyhow::Result;
use farfield_bake::{MemberKind, names_of, rename_members};
use farfield_formats::document::{Hotspot, Object, Scene};

use crate::editor::document::{Edit, EditorScene, EntityId};
use crate::editor::selection::Picking;
use crate::editor::state::EditorState;
use crate::editor::{hierarchy, registry};
use crate::names::Numbering;
use crate::placement::stem_of;

/// The entities, the members of the groups among them, and what all of those refer to.
pub(super) fn of(scene: &EditorScene, ids: &[EntityId]) -> Scene {
    let mut all = BTreeSet::from_iter(ids.iter().copied());
    let members = hierarchy::members_of(scene, &all);
    let hosts: HashSet<_> = members
        .iter()
        .filter_map(|&id| scene.get(id))
        .map(|object: &Object| &object.name)
        .collect();
    let stands_on_one =
        |hotspot: &Hotspot| hotspot.object.as_ref().is_some_and(|host| hosts.contains(host));
    all.extend(
        scene
            .entries()
            .filter(|(_, hotspot)| stands_on_one(hotspot))
            .map(|(id, _)| id)
            .chain(members),
    );
    let (mut part, all) = (Scene::default(), Vec::from_iter(all));
    for kind in registry::kinds().filter(|kind| kind.info().fewest == 0) {
        (kind.storage().clear)(&mut part);
    }
    registry::kinds().for_each(|kind| kind.copy(scene, &all, &mut part));
    part
}

/// Gives a part's placed entities names that the scene does not have yet. What a label says stays as it is.
pub(super) fn number(part: &mut Scene, scene: &Scene) {
    let mut taken = HashMap::new();
    // The outliner calls an object with no name after its model.
    let unnamed: BTreeSet<_> = scene
        .objects
        .iter()
        .filter(|object| object.name.is_empty())
        .map(|object| &object.model)
        .collect();
    for object in &mut part.objects {
        if object.name.is_empty() && unnamed.contains(&object.model) {
            object.name = format!("{} 2", stem_of(&object.model));
        }
    }
    rename_members(part, &mut |kind, name| {
        if kind == MemberKind::Hotspots || name.is_empty() {
            return name.into();
        }
        taken.entry(kind).or_insert_with(|| Numbering::after(names_of(scene, kind))).take(name)
    });
}

/// The edits that add the placed entities of a part.
pub(super) fn additions(part: &Scene, state: &EditorState) -> Vec<Edit> {
    let kinds = registry::placed_kinds().filter(|kind| kind.has_name(part, 0));
    kinds.map(|kind| kind.paste(part, state)).collect()
}

/// Applies edits as one step, and selects the placed entities that they add, but for those inside new groups.
pub(super) fn add(label: &str, edits: Vec<Edit>, state: &mut EditorState) -> Result<()> {
    let mut added = state.document.history.apply(label, Edit::Together(edits))?;
    added.retain(|&id| registry::is_placed(id));
    let mut picked = hierarchy::outermost(state.scene(), &added);
    // A hotspot that came with a group's object is not what was asked for.
    if picked.len() < added.len() {
        picked.retain(|&id| {
            registry::entity(state.scene(), id).is_some_and(|entity| entity.can_join())
        });
    }
    state.selection.pick(&picked, Picking::Only);
    Ok(())
}
