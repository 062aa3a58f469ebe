//! A value to edit, together with the one that a reset gives it.

pub(in crate::editor) struct Field<'a, T> {
    pub(in crate::editor) value: &'a mut T,
    /// `None` for one that has no usual value, such as a place.
    pub(in crate::editor) usual: Option<T>,
}

impl<'a, T> Field<'a, T> {
    pub(in crate::editor) fn new(value: &'a mut T, usual: T) -> Self {
        Self { value, usual: Some(usual) }
    }
}

impl<T: Copy> Field<'_, T> {
    /// Reborrows the field.
    pub(in crate::editor) fn again(&mut self) -> Field<'_, T> {
        Field { value: self.value, usual: self.usual }
    }
}

impl<'a, T> From<&'a mut T> for Field<'a, T> {
    fn from(value: &'a mut T) -> Self {
        Self { value, usual: None }
    }
}

impl<'a, T: Copy, const N: usize> Field<'a, [T; N]> {
    pub(in crate::editor) fn each(self) -> [Field<'a, T>; N] {
        let mut usual = self.usual.into_iter().flatten();
        self.value.each_mut().map(|value| Field { value, usual: usual.next() })
    }
}

/// Names the default of a value's type, through any references to it.
pub(in crate::editor) trait Usual: Default {
    fn usual(&self) -> Self {
        Self::default()
    }
}

impl<T: Default> Usual for T {}

/// `field!(sea.waves)` is that field, and resets to what it is in `Sea::default()`.
macro_rules! field {
    ($owner:ident . $($path:tt)+) => {{
        use $crate::editor::property_grid::{Field, Usual};
        let usual = $owner.usual().$($path)+;
        Field::new(&mut $owner.$($path)+, usual)
    }};
}

pub(in crate::editor) use field;
