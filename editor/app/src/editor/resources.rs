//! The state of plugins in an open scene, such as a brush's settings: one value of each type.

use std::any::{Any, TypeId};
use std::collections::HashMap;

#[derive(Default)]
pub(super) struct Resources(HashMap<TypeId, Box<dyn Any>>);

impl Resources {
    /// `None` until [`Self::get_mut`] has made it.
    pub(super) fn get<T: Any>(&self) -> Option<&T> {
        self.0.get(&TypeId::of::<T>())?.downcast_ref()
    }

    /// Makes it at first use.
    pub(super) fn get_mut<T: Any + Default>(&mut self) -> &mut T {
        let value = self.0.entry(TypeId::of::<T>()).or_insert_with(|| Box::<T>::default());
        value.downcast_mut().expect("each value is kept under its own type")
    }
}
