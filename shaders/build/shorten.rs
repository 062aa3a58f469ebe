//! Gives short names to all that the shaders declare and the engine does not ask for by name.
//! No shader may declare a name that GLSL has too, such as `step`.

use std::cmp::Reverse;
use std::collections::BTreeMap;

const TYPES: [&str; 11] =
    ["void", "bool", "int", "float", "vec2", "vec3", "vec4", "mat2", "mat3", "mat4", "struct"];

fn in_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

/// One name for each, the same in every shader. The commonest get the shortest.
pub(crate) fn names<'a>(sources: impl Iterator<Item = &'a str>) -> BTreeMap<String, String> {
    let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
    let words: Vec<&str> =
        sources.flat_map(|source| source.split_inclusive(|c| !in_word(c))).collect();
    let bare = |word: &'a str| word.trim_end_matches(|c| !in_word(c));
    for pair in words.windows(2) {
        let (is_declared, name) =
            (pair[0].strip_suffix(' ').is_some_and(|word| TYPES.contains(&word)), bare(pair[1]));
        let is_swizzle = name.chars().all(|c| "xyzwrgbastpq".contains(c));
        if is_declared
            && !is_swizzle
            && name != "main"
            && !name.starts_with("u_")
            && !name.starts_with("a_")
        {
            counts.insert(name, 0);
        }
    }
    words
        .iter()
        .for_each(|word| counts.get_mut(bare(word)).into_iter().for_each(|count| *count += 1));
    let mut declared: Vec<_> = counts.into_iter().collect();
    declared.sort_by_key(|&(_, count)| Reverse(count));
    // No keyword and no swizzle begins with a capital.
    let pairs =
        ('A'..='Z').flat_map(|first| ('a'..='z').map(move |second| format!("{first}{second}")));
    let short = ('A'..='Z').map(String::from).chain(pairs);
    assert!(declared.len() <= 27 * 26, "there are more names than short ones");
    declared.into_iter().map(|(name, _)| name.into()).zip(short).collect()
}

/// Joins the lines too, but for the preprocessor's.
pub(crate) fn apply(source: &str, names: &BTreeMap<String, String>) -> String {
    let mut short = String::new();
    for line in source.lines() {
        let is_directive = line.starts_with('#');
        if is_directive && !short.ends_with('\n') || short.ends_with(in_word) {
            short.push('\n');
        }
        for piece in line.split_inclusive(|c| !in_word(c)) {
            let word = piece.trim_end_matches(|c| !in_word(c));
            short.extend([names.get(word).map_or(word, String::as_str), &piece[word.len()..]]);
        }
        short.extend(is_directive.then_some('\n'));
    }
    without_idle_zeros(&short)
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
