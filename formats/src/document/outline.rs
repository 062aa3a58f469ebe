//! Finds places in RON text, which serde forgets once it has built the values.

use super::syntax::tokens;
use crate::check::Step;

/// The offset of the first bracket that opens more than `limit` levels.
pub(super) fn deeper_than(text: &str, limit: usize) -> Option<usize> {
    let mut depth = 0_usize;
    let too_deep = |(_, token): &(usize, &str)| {
        match *token {
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth > limit
    };
    tokens(text).find(too_deep).map(|(offset, _)| offset)
}

/// The offset of the value at `path`, or of the nearest value around it that the text spells out.
pub(super) fn find(text: &str, path: &[Step]) -> usize {
    enum Scope<'a> {
        Struct {
            field: &'a str,
        },
        List {
            item: usize,
        },
        /// The brackets of `Some(..)`, which are no step of a path.
        Wrapper,
    }
    let mut scopes = Vec::new();
    let (mut best, mut best_depth) = (0, 0);
    let mut previous = "";
    for (offset, token) in tokens(text) {
        let in_list = matches!(scopes.last(), Some(Scope::List { .. }));
        if previous == ":" || (in_list && matches!(previous, "[" | ",")) {
            let open = || scopes.iter().filter(|scope| !matches!(scope, Scope::Wrapper));
            let on_path = open().zip(path).all(|pair| match pair {
                (Scope::Struct { field }, Step::Field(name)) => field == name,
                (Scope::List { item }, Step::Item(index)) => item == index,
                _ => false,
            });
            let depth = open().count();
            if on_path && depth > best_depth && depth <= path.len() {
                (best, best_depth) = (offset, depth);
            }
            if best_depth == path.len() {
                break;
            }
        }
        match (token, scopes.last_mut()) {
            ("(", _) if previous == "Some" => scopes.push(Scope::Wrapper),
            ("(", _) => scopes.push(Scope::Struct { field: "" }),
            ("[", _) => scopes.push(Scope::List { item: 0 }),
            (")" | "]", _) => drop(scopes.pop()),
            (":", Some(Scope::Struct { field })) => *field = previous,
            (",", Some(Scope::List { item })) => *item += 1,
            _ => {}
        }
        previous = token;
    }
    best
}

/// The text of each field of the struct that `text` is, such as `seed: 7`.
pub(super) fn fields(text: &str) -> Vec<&str> {
    let (mut fields, mut depth, mut start) = (Vec::new(), 0, 0);
    for (offset, token) in tokens(text) {
        match (token, depth) {
            ("(", 0) => start = offset + 1,
            ("," | ")", 1) => {
                fields.push(text[std::mem::replace(&mut start, offset + 1)..offset].trim());
            }
            _ => {}
        }
        depth += i32::from(matches!(token, "(" | "[")) - i32::from(matches!(token, ")" | "]"));
    }
    fields
}

/// The whole number that starts at `offset`, if one does.
pub(super) fn number_at(text: &str, offset: usize) -> Option<u64> {
    tokens(&text[offset..]).next()?.1.parse().ok()
}

/// Both count from 1.
pub(super) fn line_and_column(text: &str, offset: usize) -> (usize, usize) {
    let before = &text[..offset];
    let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
    (1 + before.matches('\n').count(), 1 + before[line_start..].chars().count())
}
