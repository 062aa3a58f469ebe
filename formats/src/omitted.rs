//! The tests by which serde leaves a field out of the document.

pub(crate) fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

pub(crate) fn is_one(value: &f32) -> bool {
    *value == 1.0
}

#[cfg(feature = "document")]
pub(crate) fn one() -> f32 {
    1.0
}
