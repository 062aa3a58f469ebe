//! Range checks that name the field at fault.

mod invalid;

pub use invalid::Invalid;
pub(crate) use invalid::Step;

use invalid::Fault;

/// The values that a setting may take. The editor's sliders use the same ranges.
pub type Range<T = f32> = std::ops::RangeInclusive<T>;

/// Whether a manifest is checked as it is read. A web player is published along with its manifest, which was checked then,
/// and it fetches that by its hash.
pub(crate) const CHECKS_MANIFESTS: bool = !cfg!(target_arch = "wasm32");

pub(crate) type Checked = Result<(), Invalid>;

pub(crate) trait Check {
    fn check(&self) -> Checked;
}

impl<T: Check> Check for Option<T> {
    fn check(&self) -> Checked {
        self.as_ref().map_or(Ok(()), T::check)
    }
}

impl<T: Check> Check for Vec<T> {
    fn check(&self) -> Checked {
        self.iter().enumerate().try_for_each(|(i, item)| under(Step::Item(i), item.check()))
    }
}

pub(crate) fn under(step: Step, checked: Checked) -> Checked {
    checked.map_err(|invalid| invalid.under(step))
}

#[cfg(feature = "document")]
pub(crate) fn in_entry(list: &'static str, index: usize, checked: Checked) -> Checked {
    under(Step::Field(list), under(Step::Item(index), checked))
}

fn fault(name: &'static str, fault: Fault) -> Checked {
    Err(Invalid::new(fault).under(Step::Field(name)))
}

pub(crate) fn field(name: &'static str, value: &impl Check) -> Checked {
    under(Step::Field(name), value.check())
}

/// Checks that a value is in its range. NaN lies in no range, and is refused.
#[inline(always)]
pub(crate) fn within<T: Copy + PartialOrd + Into<f64>>(
    name: &'static str,
    value: T,
    range: Range<T>,
) -> Checked {
    let (min, max) = range.into_inner();
    if is_within(value, min, max) {
        return Ok(());
    }
    fault(name, Fault::OutOfRange { value: value.into(), min: min.into(), max: max.into() })
}

/// Out of line, since it is asked a hundred times.
#[inline(never)]
fn is_within<T: PartialOrd>(value: T, min: T, max: T) -> bool {
    min <= value && value <= max
}

pub(crate) fn list<T: Check>(name: &'static str, items: &Vec<T>, count: Range<usize>) -> Checked {
    if count.contains(&items.len()) {
        return field(name, items);
    }
    fault(name, Fault::Count { count: items.len(), min: *count.start(), max: *count.end() })
}

#[cfg(feature = "document")]
pub(crate) fn at_most_characters(name: &'static str, count: usize, max: usize) -> Checked {
    if count <= max { Ok(()) } else { fault(name, Fault::TooLong { count, max }) }
}

pub(crate) fn require(name: &'static str, holds: bool, rule: &'static str) -> Checked {
    if holds { Ok(()) } else { fault(name, Fault::Broken(rule)) }
}
