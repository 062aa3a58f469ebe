//! Names that nothing else of their kind has.

use std::collections::{HashMap, HashSet};

use farfield_formats::world::Sky;

/// `wanted`, with a number after it if that `is_taken`.
pub(crate) fn free_name(wanted: &str, is_taken: impl Fn(&str) -> bool) -> String {
    if is_taken(wanted) { numbered_name(wanted, 2, is_taken) } else { wanted.into() }
}

/// Adds each of `more`, under a name of its own.
pub(crate) fn add_skies(skies: &mut Vec<Sky>, more: Vec<Sky>) {
    for sky in more {
        skies.push(Sky {
            name: free_name(&sky.name, |name| skies.iter().any(|sky| sky.name == name)),
            ..sky
        });
    }
}

/// `kind` with the first number from `first` on that is not taken.
pub(crate) fn numbered_name(kind: &str, first: usize, is_taken: impl Fn(&str) -> bool) -> String {
    let mut names = (first..).map(|number| format!("{kind} {number}"));
    names.find(|name| !is_taken(name)).unwrap_or_default()
}

/// Hands out names for many copies at once: a copy of "House 3" is the next house that is free.
pub(crate) struct Numbering {
    taken: HashSet<String>,
    /// For each name without its number, the first number that has not been tried.
    next: HashMap<String, usize>,
}

impl Numbering {
    pub(crate) fn after<'a>(taken: impl IntoIterator<Item = &'a str>) -> Self {
        Self { taken: taken.into_iter().map(String::from).collect(), next: HashMap::new() }
    }

    /// `wanted` itself, if that is free.
    pub(crate) fn take(&mut self, wanted: &str) -> String {
        let numbered = wanted
            .rsplit_once(' ')
            .and_then(|(stem, number)| Some((stem, number.parse::<u16>().ok()?)));
        let (stem, own) = numbered.unwrap_or((wanted, 1));
        let (mut name, next) =
            (wanted.to_owned(), self.next.entry(stem.into()).or_insert(usize::from(own) + 1));
        while !self.taken.insert(name.clone()) {
            name = format!("{stem} {next}");
            *next += 1;
        }
        name
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_copy_gets_the_next_free_number() {
        let mut names = Numbering::after(["House", "House 3", "Tower 1840"]);
        let taken =
            ["House", "House", "House 3", "Tower 1840", "Barn"].map(|name| names.take(name));
        assert_eq!(taken, ["House 2", "House 4", "House 5", "Tower 1841", "Barn"]);
    }
}
