//! Gives short names to all that the shaders declare and the engine does not ask for by name.
//! No shader may declare a name that GLSL has too, such as `step`.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

const TYPES: [&str; 12] = [
    "void",
    "bool",
    "int",
    "float",
    "vec2",
    "vec3",
    "vec4",
    "mat2",
    "mat3",
    "mat4",
    "sampler2D",
    "struct",
];

/// Whether a name that follows this word is being declared. Only structs have names like `Terrain`.
fn is_type(word: &str) -> bool {
    TYPES.contains(&word)
        || word.starts_with(char::is_uppercase) && word.ends_with(char::is_lowercase)
}

fn in_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

/// A word and the one character that ends it. Either may be missing.
fn pieces(source: &str) -> impl Iterator<Item = (&str, &str)> {
    source
        .split_inclusive(|c| !in_word(c))
        .map(|piece| piece.split_at(piece.trim_end_matches(|c| !in_word(c)).len()))
}

/// The name of each macro, wherever it is defined.
fn macros(source: &str) -> impl Iterator<Item = &str> {
    let definitions = source.lines().filter_map(|line| line.strip_prefix("#define "));
    definitions.filter_map(|rest| Some(pieces(rest).next()?.0))
}

fn declared(source: &str) -> impl Iterator<Item = &str> {
    let pairs = pieces(source).zip(pieces(source).skip(1));
    pairs.filter(|((kind, end), _)| *end == " " && is_type(kind)).map(|(_, (name, _))| name)
}

/// Cuts a source where each function's parameters begin, and where its body ends. So every second part is a function's own.
fn parts(source: &str) -> Vec<&str> {
    let (mut cuts, mut depth, mut parameters) = (vec![0], 0, 0);
    for (at, c) in source.char_indices() {
        match c {
            '(' if depth == 0 => parameters = at,
            '{' if depth == 0 && source[..at].ends_with(')') => cuts.push(parameters),
            '}' if depth == 1 && cuts.len() % 2 == 0 => cuts.push(at),
            _ => {}
        }
        depth += i32::from(c == '{') - i32::from(c == '}');
    }
    cuts.push(source.len());
    cuts.windows(2).map(|cut| &source[cut[0]..cut[1]]).collect()
}

/// `outside`, which has no function's body, less the bodies of its structs.
fn without_fields(outside: &str) -> impl Iterator<Item = &str> {
    outside.split('}').filter_map(|piece| piece.split('{').next())
}

pub(super) struct Names {
    short: BTreeMap<String, String>,
    /// A function may use one of these as well as a local of the same name, so such a local is not renamed apart.
    globals: BTreeSet<String>,
}

#[derive(Default)]
struct Uses {
    count: usize,
    /// Counted in words.
    first: Option<usize>,
}

/// For macros, and for what is declared outside functions: one name for each, the same in every shader. The commonest get one
/// letter. The rest get theirs in the order that they are first met, which Brotli finds more regular.
pub(super) fn names(sources: &[&str]) -> Names {
    let is_fixed = |name: &str| {
        name == "main"
            || ["u_", "a_"].iter().any(|start| name.starts_with(start))
            || name.chars().all(|c| "xyzwrgbastpq".contains(c))
    };
    let outside = sources.iter().flat_map(|source| parts(source).into_iter().step_by(2));
    let macros = sources.iter().flat_map(|source| macros(source));
    let globals =
        outside.clone().flat_map(without_fields).flat_map(declared).map(String::from).collect();
    let all = outside.flat_map(declared).chain(macros).filter(|name| !is_fixed(name));
    let mut uses: BTreeMap<&str, Uses> = all.map(|name| (name, Uses::default())).collect();
    for (at, (word, _)) in sources.iter().flat_map(|source| pieces(source)).enumerate() {
        if let Some(Uses { count, first }) = uses.get_mut(word) {
            *count += 1;
            first.get_or_insert(at);
        }
    }
    let mut declared: Vec<_> = uses.into_iter().collect();
    declared.sort_by_key(|(_, uses)| Reverse(uses.count));
    declared.get_mut(26..).unwrap_or_default().sort_by_key(|(_, uses)| uses.first);
    // No keyword and no swizzle begins with a capital.
    let pairs =
        ('A'..='Z').flat_map(|first| ('a'..='z').map(move |second| format!("{first}{second}")));
    let short = ('A'..='Z').map(String::from).chain(pairs);
    assert!(declared.len() <= 27 * 26, "there are more names than short ones");
    Names { short: declared.into_iter().map(|(name, _)| name.into()).zip(short).collect(), globals }
}

/// Each function's own names start again from `a`, so that all functions look alike to Brotli.
pub(super) fn apply(source: &str, names: &Names) -> String {
    let mut short = String::new();
    for (index, part) in parts(source).into_iter().enumerate() {
        let mut own = BTreeMap::new();
        for name in declared(part).filter(|&name| index % 2 == 1 && !names.globals.contains(name)) {
            let (round, letter) = (own.len() / 26, char::from(b'a' + (own.len() % 26) as u8));
            own.entry(name).or_insert(if round == 0 {
                letter.into()
            } else {
                format!("{letter}{round}")
            });
        }
        for (word, end) in pieces(part) {
            let local = if short.ends_with('.') { None } else { own.get(word) };
            short.extend([local.or(names.short.get(word)).map_or(word, String::as_str), end]);
        }
    }
    without_idle_zeros(&joined(&short))
}

/// Only the preprocessor needs its lines.
fn joined(source: &str) -> String {
    let mut joined = String::new();
    for line in source.lines() {
        let is_directive = line.starts_with('#');
        if is_directive && !joined.ends_with('\n') || joined.ends_with(in_word) {
            joined.push('\n');
        }
        joined.extend([line, if is_directive { "\n" } else { "" }]);
    }
    joined
}

/// `0.5` becomes `.5`, and `2.0` becomes `2.`.
fn without_idle_zeros(source: &str) -> String {
    let (chars, in_number) = (source.as_bytes(), |c: u8| in_word(c.into()));
    let is_idle = |at: usize| match chars.get(at.wrapping_sub(1)..at + 2) {
        Some(&[b'.', b'0', after]) => !in_number(after),
        Some(&[before, b'0', b'.']) => {
            !in_number(before) && (chars[at + 2] != b'0' || in_number(chars[at + 3]))
        }
        _ => false,
    };
    source.char_indices().filter(|&(at, _)| !is_idle(at)).map(|(_, c)| c).collect()
}
