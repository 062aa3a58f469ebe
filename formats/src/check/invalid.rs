#[cfg(feature = "document")]
use std::fmt;

/// A setting that no world can be made from. Only a document has anyone to tell which, so the web player
/// carries none of that.
#[derive(Clone, Debug, PartialEq)]
pub struct Invalid {
    /// From the outermost field to the innermost.
    #[cfg(feature = "document")]
    pub(crate) path: Vec<Step>,
    #[cfg(feature = "document")]
    fault: Fault,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Step {
    Field(&'static str),
    Item(usize),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Fault {
    OutOfRange {
        value: f64,
        min: f64,
        max: f64,
    },
    Count {
        count: usize,
        min: usize,
        max: usize,
    },
    #[cfg(feature = "document")]
    TooLong {
        count: usize,
        max: usize,
    },
    Broken(&'static str),
}

#[cfg(feature = "document")]
impl Invalid {
    pub(super) fn new(fault: Fault) -> Self {
        Self { path: Vec::new(), fault }
    }

    pub(super) fn under(mut self, step: Step) -> Self {
        self.path.insert(0, step);
        self
    }
}

#[cfg(not(feature = "document"))]
impl Invalid {
    pub(super) fn new(_: Fault) -> Self {
        Self {}
    }

    pub(super) fn under(self, _: Step) -> Self {
        self
    }
}

#[cfg(feature = "document")]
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
            Fault::TooLong { count, max } => {
                write!(f, " has {count} characters, but may have {max} at most")
            }
            Fault::Broken(rule) => write!(f, " {rule}"),
        }
    }
}

#[cfg(feature = "document")]
impl std::error::Error for Invalid {}
