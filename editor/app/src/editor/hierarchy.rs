//! Which entities lie in which groups.

use std::collections::{BTreeSet, HashSet};

use farfield_formats::document::{Group, GroupTree};

use super::document::{EditorScene, EntityId};
use super::registry::{self, EntityRef};

/// The groups around an entity, from the innermost out.
pub(super) fn groups_around(scene: &EditorScene, tree: &GroupTree, id: EntityId) -> Vec<EntityId> {
    let own = registry::entity(scene, id).and_then(|entity| entity.group());
    let ids =
        tree.around(own).filter_map(|group| scene.ids::<Group>().get(tree.index_of(&group.name)?));
    ids.copied().collect()
}

/// All that lies in the groups among `ids`, at any depth, and is not among them itself.
pub(super) fn members_of(scene: &EditorScene, ids: &BTreeSet<EntityId>) -> Vec<EntityId> {
    let groups = scene.entries::<Group>().filter(|(id, _)| ids.contains(id));
    let names: HashSet<_> = groups.map(|(_, group)| &group.name).collect();
    if names.is_empty() {
        return Vec::new();
    }
    let tree = GroupTree::of(scene);
    let is_inside =
        |entity: &EntityRef| tree.around(entity.group()).any(|group| names.contains(&group.name));
    let members = registry::entities(scene, registry::placed_kinds()).filter(is_inside);
    members.map(|entity| entity.id).filter(|id| !ids.contains(id)).collect()
}

/// Those of `ids` that lie in no group among them.
pub(super) fn outermost(scene: &EditorScene, ids: &[EntityId]) -> Vec<EntityId> {
    let (tree, all) = (GroupTree::of(scene), HashSet::<_>::from_iter(ids));
    let is_outermost =
        |&id: &EntityId| groups_around(scene, &tree, id).iter().all(|group| !all.contains(group));
    ids.iter().copied().filter(is_outermost).collect()
}

/// What a click on an entity selects: the outermost group around it that the selection is not within. So each further click goes
/// one group deeper, and inside a group a click selects one of its members.
pub(super) fn picked_by(
    scene: &EditorScene,
    tree: &GroupTree,
    clicked: EntityId,
    active: EntityId,
) -> EntityId {
    let mut entered = groups_around(scene, tree, active);
    entered.push(active);
    groups_around(scene, tree, clicked)
        .into_iter()
        .rfind(|group| !entered.contains(group))
        .unwrap_or(clicked)
}
