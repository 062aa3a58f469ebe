//! Names that nothing else of their kind has.

use farfield_formats::world::Sky;

/// `wanted`, with a number after it if that `is_taken`.
pub(crate) fn free_name(wanted: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let mut names =
        [wanted.to_owned()].into_iter().chain((2..).map(|number| format!("{wanted} {number}")));
    names.find(|name| !is_taken(name)).unwrap_or_default()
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
