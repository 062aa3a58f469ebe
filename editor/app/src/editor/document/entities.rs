//! Stable ids for the entries of a scene. They live in the editor only, in lists beside the scene's own.

use std::any::TypeId;
use std::fmt::Debug;
use std::ops::Deref;
use std::sync::Arc;

use farfield_formats::document::Scene;

use super::storage::{Entries, Storage, Stored, insert_at, remove_at};

/// Names one entity for as long as its scene is open, wherever it moves in its list. It is never
/// given to another, so an id that has outlived its entity finds nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(in crate::editor) struct EntityId {
    serial: usize,
    kind: TypeId,
    list: usize,
}

impl EntityId {
    /// The type that the scene stores the entity as.
    pub(in crate::editor) fn kind(self) -> TypeId {
        self.kind
    }

    /// Where its kind is among the storages that its scene was made with.
    pub(in crate::editor) fn list(self) -> usize {
        self.list
    }

    pub(in crate::editor) fn is<T: Stored>(self) -> bool {
        self.kind == TypeId::of::<T>()
    }
}

/// The ids of one kind, in the order of its entries in the scene.
pub(in crate::editor) struct IdList {
    storage: Storage,
    ids: Vec<EntityId>,
}

/// A scene, with an id for each of its entities. Only an edit can change it.
pub(in crate::editor) struct EditorScene {
    /// Shared with a save in the background, and copied only if it is edited meanwhile.
    scene: Arc<Scene>,
    lists: Vec<IdList>,
    /// By serial number, the index that each id last had. It is stale for a removed entity.
    indices: Vec<usize>,
}

impl Deref for EditorScene {
    type Target = Scene;

    fn deref(&self) -> &Scene {
        &self.scene
    }
}

impl EditorScene {
    /// `storages` has one entry for each kind that gets ids.
    pub(super) fn new(scene: Scene, storages: &[Storage]) -> Self {
        let mut this = Self { scene: scene.into(), lists: Vec::new(), indices: Vec::new() };
        for (list, &storage) in storages.iter().enumerate() {
            let count = (storage.count)(&this.scene);
            this.lists.push(IdList { storage, ids: Vec::new() });
            let ids = (0..count).map(|index| this.new_id(storage.kind, index)).collect();
            this.lists[list].ids = ids;
        }
        this
    }

    /// The ids of all entities of a kind, in the scene's order.
    pub(in crate::editor) fn ids_of(&self, kind: TypeId) -> &[EntityId] {
        &self.lists[self.list_of(kind)].ids
    }

    pub(in crate::editor) fn ids<T: Stored>(&self) -> &[EntityId] {
        self.ids_of(TypeId::of::<T>())
    }

    /// The id of a kind that every scene has exactly one of.
    pub(in crate::editor) fn single<T: Stored>(&self) -> EntityId {
        self.ids::<T>()[0]
    }

    /// Where the entity now is in its list. `None` if it has been removed.
    pub(in crate::editor) fn index_of(&self, id: EntityId) -> Option<usize> {
        let index = *self.indices.get(id.serial)?;
        (self.lists[id.list].ids.get(index) == Some(&id)).then_some(index)
    }

    /// The index of the entity, if it is still there and is a `T`.
    pub(in crate::editor) fn index_in<T: Stored>(&self, id: EntityId) -> Option<usize> {
        if id.is::<T>() { self.index_of(id) } else { None }
    }

    /// The entity, if it is still there and is a `T`.
    pub(in crate::editor) fn get<T: Stored>(&self, id: EntityId) -> Option<&T> {
        T::all(self).get(self.index_in::<T>(id)?)
    }

    pub(in crate::editor) fn entries<T: Stored>(&self) -> impl Iterator<Item = (EntityId, &T)> {
        self.ids::<T>().iter().copied().zip(T::all(self))
    }

    /// The first `T` of that name.
    pub(in crate::editor) fn find<T: Stored>(&self, name: &str) -> Option<EntityId> {
        self.entries::<T>().find(|(_, entry)| entry.name() == Some(name)).map(|(id, _)| id)
    }

    /// For changes that leave every list its length and its order.
    pub(super) fn scene_mut(&mut self) -> &mut Scene {
        Arc::make_mut(&mut self.scene)
    }

    /// The scene as it is now, for another thread. Later edits do not reach it.
    pub(super) fn snapshot(&self) -> Arc<Scene> {
        self.scene.clone()
    }

    pub(super) fn new_id(&mut self, kind: TypeId, index: usize) -> EntityId {
        self.indices.push(index);
        EntityId { serial: self.indices.len() - 1, kind, list: self.list_of(kind) }
    }

    /// Puts entries into their list, so that they end up at `indices`, which ascend.
    pub(super) fn insert(
        &mut self,
        indices: &[usize],
        ids: Vec<EntityId>,
        entries: Box<dyn Entries>,
    ) {
        let list = self.list_of(entries.kind());
        entries.insert_into(self.scene_mut(), indices);
        insert_at(&mut self.lists[list].ids, indices, ids);
        self.reindex(list);
    }

    /// Takes the entries at `indices`, which ascend, out of the list of a kind.
    pub(super) fn remove(
        &mut self,
        kind: TypeId,
        indices: &[usize],
    ) -> (Vec<EntityId>, Box<dyn Entries>) {
        let list = self.list_of(kind);
        let ids = remove_at(&mut self.lists[list].ids, indices);
        self.reindex(list);
        (ids, (self.lists[list].storage.remove)(self.scene_mut(), indices))
    }

    /// Ids for another version of the scene. An entry that has a match in this version keeps its id.
    pub(super) fn matched_ids(&mut self, other: &Scene) -> Vec<IdList> {
        let lists = 0..self.lists.len();
        let matched = |list: usize| {
            let storage = self.lists[list].storage;
            let matches = (storage.matches)(&self.scene, other).into_iter().enumerate();
            let ids = matches.map(|(index, old)| match old {
                Some(old) => self.lists[list].ids[old],
                None => self.new_id(storage.kind, index),
            });
            IdList { storage, ids: ids.collect() }
        };
        lists.map(matched).collect()
    }

    /// Exchanges the whole scene and its ids for another version's.
    pub(super) fn swap(&mut self, scene: &mut Scene, lists: &mut Vec<IdList>) {
        std::mem::swap(self.scene_mut(), scene);
        std::mem::swap(&mut self.lists, lists);
        (0..self.lists.len()).for_each(|list| self.reindex(list));
    }

    /// Whether every entry has one id.
    pub(super) fn is_consistent(&self) -> bool {
        self.lists.iter().all(|list| list.ids.len() == (list.storage.count)(&self.scene))
    }

    fn list_of(&self, kind: TypeId) -> usize {
        let list = self.lists.iter().position(|list| list.storage.kind == kind);
        list.expect("every kind of entity is listed by its plugin")
    }

    fn reindex(&mut self, list: usize) {
        for (index, id) in self.lists[list].ids.iter().enumerate() {
            self.indices[id.serial] = index;
        }
    }
}
