//! Range checks that name the field at fault.

use std::fmt;

/// The values that a setting may take. The editor's sliders use the same ranges.
pub type Range<T = f32> = std::ops::RangeInclusive<T>;

/// A setting that no world can be made from.
#[derive(Clone, Debug, PartialEq)]
pub struct Invalid {
    /// From the outermost field to the innermost.
    pub(crate) path: Vec<Step>,
    fault: Fault,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Step {
    Field(&'static str),
    Item(usize),
}

#[derive(Clone, Debug, PartialEq)]
enum Fault {
    OutOfRange { value: f64, min: f64, max: f64 },
    Count { count: usize, min: usize, max: usize },
    Broken(&'static str),
}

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
    checked.map_err(|mut invalid| {
        invalid.path.insert(0, step);
        invalid
    })
}

fn fault(name: &'static str, fault: Fault) -> Checked {
    Err(Invalid { path: vec![Step::Field(name)], fault })
}

pub(crate) fn field(name: &'static str, value: &impl Check) -> Checked {
    under(Step::Field(name), value.check())
}

/// Also refuses NaN, which lies in no range.
pub(crate) fn within<T: Copy + Into<f64>>(
    name: &'static str,
    value: T,
    range: Range<T>,
) -> Checked {
    let (value, min, max) = (value.into(), (*range.start()).into(), (*range.end()).into());
    if (min..=max).contains(&value) {
        return Ok(());
    }
    fault(name, Fault::OutOfRange { value, min, max })
}

pub(crate) fn list<T: Check>(name: &'static str, items: &Vec<T>, count: Range<usize>) -> Checked {
    if count.contains(&items.len()) {
        return field(name, items);
    }
    fault(name, Fault::Count { count: items.len(), min: *count.start(), max: *count.end() })
}

pub(crate) fn require(name: &'static str, holds: bool, rule: &'static str) -> Checked {
    if holds { Ok(()) } else { fault(name, Fault::Broken(rule)) }
}

impl fmt::Display for Invalid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (depth, step) in self.path.iter().enumerate() {
            match step {
                Step::Field(name) if depth == 0 => write!(f, "{name}")?,
                Step::Field(name) => write!(f, ".{name}")?,
                Step::Item(index) => write!(f, "[{index}]")?,
            }
        }
        match self.fault {
            // Most settings are f32: printed as f64 they would grow digits that nobody typed.
            Fault::OutOfRange { value, min, max } => {
                let [value, min, max] = [value, min, max].map(|number| number as f32);
                write!(f, " is {value}, but must be from {min} to {max}")
            }
            Fault::Count { count, min, max } => {
                write!(f, " has {count} entries, but must have from {min} to {max}")
            }
            Fault::Broken(rule) => write!(f, " {rule}"),
        }
    }
}

impl std::error::Error for Invalid {}
