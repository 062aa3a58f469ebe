//! Edits are values. Panels make them, and only the history applies them.
//!
//! An edit names entities by id, so it does no harm if the scene has changed since it was made:
//! what has been removed meanwhile is passed over.

use std::collections::BTreeMap;

use farfield_formats::document::Scene;

use super::entities::{EditorScene, EntityId, IdList};
use super::storage::{Entries, Stored};

pub(in crate::editor) enum Edit {
    /// Sets a field that holds no list of entities. [`set!`] makes one.
    Set {
        field: &'static str,
        swap: Box<dyn FnMut(&mut Scene)>,
    },
    /// Gives entities of one kind new values.
    Replace {
        ids: Vec<EntityId>,
        entries: Box<dyn Entries>,
    },
    /// Adds entries of one kind, which end up at `indices`. Only undo and redo bring `ids` along.
    Insert {
        indices: Vec<usize>,
        ids: Option<Vec<EntityId>>,
        entries: Box<dyn Entries>,
    },
    Remove(Vec<EntityId>),
    /// Moves an entity to another index of its list.
    Reorder {
        id: EntityId,
        index: usize,
    },
    /// Replaces everything. Without `ids`, entries that match old ones keep their ids.
    Scene {
        scene: Box<Scene>,
        ids: Option<Vec<IdList>>,
    },
    /// One step of the history, applied in order.
    Together(Vec<Edit>),
}

/// `set!(terrain.seed = 7)` is the edit that sets that field of the scene.
macro_rules! set {
    ($($field:ident).+ = $value:expr) => {{
        let mut value = $value;
        $crate::editor::document::Edit::Set {
            field: stringify!($($field).+),
            swap: Box::new(move |scene| std::mem::swap(&mut scene.$($field).+, &mut value)),
        }
    }};
}

pub(in crate::editor) use set;

impl Edit {
    pub(in crate::editor) fn replace<T: Stored>(id: EntityId, entry: T) -> Self {
        Self::replace_each([(id, entry)])
    }

    pub(in crate::editor) fn replace_each<T: Stored>(
        changed: impl IntoIterator<Item = (EntityId, T)>,
    ) -> Self {
        let (ids, entries): (_, Vec<T>) = changed.into_iter().unzip();
        Self::Replace { ids, entries: Box::new(entries) }
    }

    /// Adds a run of entries, the first of them at `index`.
    pub(in crate::editor) fn insert<T: Stored>(index: usize, entries: Vec<T>) -> Self {
        let indices = (index..index + entries.len()).collect();
        Self::Insert { indices, ids: None, entries: Box::new(entries) }
    }

    /// Adds entries after the last of their kind.
    pub(in crate::editor) fn append<T: Stored>(scene: &Scene, entries: Vec<T>) -> Self {
        Self::insert(T::all(scene).len(), entries)
    }

    pub(in crate::editor) fn scene(scene: Scene) -> Self {
        Self::Scene { scene: scene.into(), ids: None }
    }

    /// All of the edits as one step. `None` if there are none.
    pub(in crate::editor) fn all(edits: impl IntoIterator<Item = Self>) -> Option<Self> {
        let edits = Vec::from_iter(edits);
        (!edits.is_empty()).then_some(Self::Together(edits))
    }

    /// Returns the edit that undoes this one.
    pub(super) fn apply(self, scene: &mut EditorScene) -> Self {
        match self {
            Self::Set { field, mut swap } => {
                swap(scene.scene_mut());
                Self::Set { field, swap }
            }
            Self::Replace { ids, mut entries } => {
                let indices: Vec<_> = ids.iter().map(|&id| scene.index_of(id)).collect();
                entries.swap_with(scene.scene_mut(), &indices);
                Self::Replace { ids, entries }
            }
            Self::Insert { indices, ids, entries } => {
                let ids = ids.unwrap_or_else(|| {
                    indices.iter().map(|&index| scene.new_id(entries.kind(), index)).collect()
                });
                scene.insert(&indices, ids.clone(), entries);
                Self::Remove(ids)
            }
            Self::Remove(ids) => remove(scene, &ids),
            Self::Reorder { id, index } => {
                let Some(from) = scene.index_of(id) else { return self };
                let (ids, entries) = scene.remove(id.kind(), &[from]);
                scene.insert(&[index], ids, entries);
                Self::Reorder { id, index: from }
            }
            Self::Scene { scene: mut other, ids } => {
                let mut ids = ids.unwrap_or_else(|| scene.matched_ids(&other));
                scene.swap(&mut other, &mut ids);
                Self::Scene { scene: other, ids: Some(ids) }
            }
            Self::Together(edits) => {
                let mut undo: Vec<_> = edits.into_iter().map(|edit| edit.apply(scene)).collect();
                undo.reverse();
                Self::Together(undo)
            }
        }
    }

    /// The entities that it names. `None` if it changes anything besides them.
    pub(super) fn entities(&self) -> Option<Vec<EntityId>> {
        match self {
            Self::Replace { ids, .. } | Self::Remove(ids) => Some(ids.clone()),
            Self::Insert { ids, .. } => ids.clone(),
            Self::Reorder { id, .. } => Some(vec![*id]),
            Self::Set { .. } | Self::Scene { .. } => None,
            Self::Together(edits) => {
                Some(edits.iter().map(Self::entities).collect::<Option<Vec<_>>>()?.concat())
            }
        }
    }

    /// For an edit that undoes another, the entities which that one added, in the order of adding.
    pub(super) fn added_by_inverse(&self) -> Vec<EntityId> {
        if let Self::Together(edits) = self {
            return edits.iter().rev().flat_map(Self::added_by_inverse).collect();
        }
        if let Self::Remove(ids) = self { ids.clone() } else { Vec::new() }
    }

    /// Whether both set the same values, so that undoing the earlier undoes the two.
    pub(super) fn overwrites(&self, earlier: &Self) -> bool {
        match self {
            Self::Set { field, .. } => {
                matches!(earlier, Self::Set { field: other, .. } if other == field)
            }
            Self::Replace { ids, .. } => {
                matches!(earlier, Self::Replace { ids: others, .. } if others == ids)
            }
            Self::Together(edits) => matches!(earlier, Self::Together(others)
                if others.len() == edits.len()
                    && edits.iter().zip(others).all(|(edit, other)| edit.overwrites(other))),
            Self::Insert { .. } | Self::Remove(_) | Self::Reorder { .. } | Self::Scene { .. } => {
                false
            }
        }
    }
}

/// Removes entities of any kinds, and returns the edit that puts them back.
fn remove(scene: &mut EditorScene, ids: &[EntityId]) -> Edit {
    let mut by_kind = BTreeMap::<_, Vec<usize>>::new();
    for &id in ids {
        by_kind.entry(id.kind()).or_default().extend(scene.index_of(id));
    }
    let insertions = by_kind.into_iter().map(|(kind, mut indices)| {
        indices.sort_unstable();
        let (ids, entries) = scene.remove(kind, &indices);
        Edit::Insert { indices, ids: Some(ids), entries }
    });
    Edit::Together(insertions.collect())
}
