//! What is selected. It is not part of the document.

use std::collections::BTreeSet;

use farfield_formats::document::Scene;

use super::document::{EditorScene, EntityId};

/// How a pick combines with what is selected already.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Picking {
    Only,
    Also,
    /// Picked entities that were selected no longer are.
    Toggle,
}

/// Placed entities, which have a transform, can be selected together. Any other is selected alone.
pub(super) struct Selection {
    active: EntityId,
    /// The index that the active entity was last seen at.
    active_index: usize,
    placed: BTreeSet<EntityId>,
    /// What lies in the selected groups, and is not selected itself.
    members: Vec<EntityId>,
    /// Whether a pick or an edit has come since `members` was found.
    has_stale_members: bool,
    last_placed: Option<EntityId>,
    /// The active entities that have left the scene since the last pick, the latest last.
    removed: Vec<EntityId>,
    /// The scene itself, which is active when nothing else is.
    root: EntityId,
    /// Whether anything has been selected since the last repair.
    is_new: bool,
    /// The revision of the scene at the last repair.
    revision: u64,
}

impl Selection {
    pub(super) fn new(scene: &EditorScene) -> Self {
        let root = scene.single::<Scene>();
        Self {
            active: root,
            active_index: 0,
            placed: BTreeSet::new(),
            members: Vec::new(),
            has_stale_members: false,
            last_placed: None,
            removed: Vec::new(),
            root,
            is_new: false,
            revision: 0,
        }
    }

    /// The entity that the inspector shows.
    pub(super) fn active(&self) -> EntityId {
        self.active
    }

    /// The selected placed entities, the active one among them. It is empty if that one is not placed.
    pub(super) fn placed(&self) -> &BTreeSet<EntityId> {
        &self.placed
    }

    /// The selected placed entities, and all that lies in the groups among them.
    pub(super) fn with_members(&self) -> impl Iterator<Item = EntityId> {
        self.placed.iter().chain(&self.members).copied()
    }

    /// `members_of` looks through the whole scene, so it is asked only after a pick or an edit.
    pub(super) fn renew_members(
        &mut self,
        members_of: impl FnOnce(&BTreeSet<EntityId>) -> Vec<EntityId>,
    ) {
        if std::mem::take(&mut self.has_stale_members) {
            self.members = members_of(&self.placed);
        }
    }

    /// The placed entity that was active last, even if another kind is selected now.
    pub(super) fn last_placed(&self) -> Option<EntityId> {
        self.last_placed
    }

    pub(super) fn contains(&self, id: EntityId) -> bool {
        id == self.active || self.placed.contains(&id)
    }

    pub(super) fn all(&self) -> Vec<EntityId> {
        if self.placed.is_empty() {
            vec![self.active]
        } else {
            self.placed.iter().copied().collect()
        }
    }

    pub(super) fn select(&mut self, id: EntityId) {
        self.pick(&[id], Picking::Only);
    }

    /// The last of `ids` becomes the active entity. To pick nothing deselects only placed entities.
    pub(super) fn pick(&mut self, ids: &[EntityId], picking: Picking) {
        self.removed.clear();
        self.has_stale_members = true;
        let was_placed = !self.placed.is_empty();
        if picking == Picking::Only {
            self.placed.clear();
        }
        for id in ids {
            if !self.placed.insert(*id) && picking == Picking::Toggle {
                self.placed.remove(id);
            }
        }
        let mut candidates = [ids.last().copied(), Some(self.active), self.placed.last().copied()]
            .into_iter()
            .flatten();
        match candidates.find(|id| self.placed.contains(id)) {
            Some(id) => (self.active, self.is_new) = (id, true),
            None if was_placed => self.active = self.root,
            None => {}
        }
    }

    /// Drops what has left the scene, and returns whether the active entity is newly selected.
    ///
    /// If an active entity that is not placed has gone, the one that took its index is selected, or
    /// else the `fallback` for it. If it comes back before anything else is picked, it is selected again.
    pub(super) fn repair(
        &mut self,
        scene: &EditorScene,
        revision: u64,
        is_placed: impl Fn(EntityId) -> bool,
        fallback: impl FnOnce(EntityId) -> EntityId,
    ) -> bool {
        let is_edited = std::mem::replace(&mut self.revision, revision) != revision;
        if !is_edited && !self.is_new {
            return false;
        }
        self.has_stale_members = true;
        self.placed.retain(|&id| is_placed(id) && scene.index_of(id).is_some());
        if let Some(back) = self.removed.iter().position(|&id| scene.index_of(id).is_some()) {
            (self.active, self.is_new) = (self.removed[back], true);
            self.removed.truncate(back);
        }
        if scene.index_of(self.active).is_none() {
            self.active = if is_placed(self.active) {
                self.placed.last().copied().unwrap_or(self.root)
            } else {
                self.removed.push(self.active);
                let successor = scene.ids_of(self.active.kind()).get(self.active_index);
                successor.copied().unwrap_or_else(|| fallback(self.active))
            };
        }
        self.active_index = scene.index_of(self.active).unwrap_or_default();
        if is_placed(self.active) {
            self.last_placed = Some(self.active);
        }
        std::mem::take(&mut self.is_new)
    }
}
