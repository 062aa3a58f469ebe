//! Names that nothing else of their kind has.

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
