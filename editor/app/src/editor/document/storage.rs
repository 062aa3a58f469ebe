//! Where a scene keeps each kind of entity, and the few operations on those lists that edits need.

use std::any::TypeId;
use std::fmt::Debug;

use farfield_formats::document::Scene;

use super::matching::match_entries;

/// A type of the scene document whose values get ids.
pub(in crate::editor) trait Stored: Clone + Debug + PartialEq + 'static {
    /// All that the scene has. A kind with exactly one, such as the sea, gives a slice of one.
    fn all(scene: &Scene) -> &[Self];

    /// The list behind [`Self::all`]. `None` for a kind with exactly one.
    fn list(_scene: &mut Scene) -> Option<&mut Vec<Self>> {
        None
    }

    /// The name in the document, which may be empty. `None` for a kind that has no names.
    fn name(&self) -> Option<&str> {
        None
    }
}

/// A [`Stored`] type as a value, for code that treats all kinds alike.
#[derive(Clone, Copy)]
pub(in crate::editor) struct Storage {
    pub(in crate::editor) kind: TypeId,
    pub(in crate::editor) count: fn(&Scene) -> usize,
    pub(in crate::editor) clear: fn(&mut Scene),
    pub(super) remove: fn(&mut Scene, &[usize]) -> Box<dyn Entries>,
    /// For each entry of the second scene, the index of its match in the first.
    pub(super) matches: fn(&Scene, &Scene) -> Vec<Option<usize>>,
}

impl Storage {
    pub(in crate::editor) fn of<T: Stored>() -> Self {
        Self {
            kind: TypeId::of::<T>(),
            count: |scene| T::all(scene).len(),
            clear: |scene| list_of::<T>(scene).clear(),
            remove: |scene, indices| Box::new(remove_at(list_of::<T>(scene), indices)),
            matches: |old, new| match_entries(T::all(old), T::all(new), T::name),
        }
    }
}

/// Some values of one [`Stored`] type.
pub(in crate::editor) trait Entries {
    fn kind(&self) -> TypeId;

    /// Exchanges each value with the scene's entry at its index. One with no index stays here.
    fn swap_with(&mut self, scene: &mut Scene, indices: &[Option<usize>]);

    /// Puts the values into the scene, so that they end up at `indices`, which ascend.
    fn insert_into(self: Box<Self>, scene: &mut Scene, indices: &[usize]);
}

impl<T: Stored> Entries for Vec<T> {
    fn kind(&self) -> TypeId {
        TypeId::of::<T>()
    }

    fn swap_with(&mut self, scene: &mut Scene, indices: &[Option<usize>]) {
        let list = list_of::<T>(scene);
        for (value, &index) in self.iter_mut().zip(indices) {
            if let Some(index) = index {
                std::mem::swap(value, &mut list[index]);
            }
        }
    }

    fn insert_into(self: Box<Self>, scene: &mut Scene, indices: &[usize]) {
        insert_at(list_of::<T>(scene), indices, *self);
    }
}

fn list_of<T: Stored>(scene: &mut Scene) -> &mut Vec<T> {
    T::list(scene).expect("a kind with exactly one entity is edited by its fields")
}

/// Inserts in one pass, so that the values end up at `indices`, which ascend. An index past the
/// end appends.
pub(super) fn insert_at<T>(list: &mut Vec<T>, indices: &[usize], values: Vec<T>) {
    let mut kept = std::mem::take(list).into_iter();
    for (index, value) in indices.iter().zip(values) {
        list.extend(kept.by_ref().take(index - list.len()));
        list.push(value);
    }
    list.extend(kept);
}

/// Removes the values at `indices`, which ascend, in one pass.
pub(super) fn remove_at<T>(list: &mut Vec<T>, indices: &[usize]) -> Vec<T> {
    let mut all = 0..;
    list.extract_if(.., |_| all.next().is_some_and(|index| indices.binary_search(&index).is_ok()))
        .collect()
}
