//! Tells which entries of two versions of a list are the same entity, since a file holds no ids.

use std::collections::{HashMap, VecDeque};
use std::fmt::Debug;
use std::hash::Hash;

/// For each entry of `new`, the index of the entry of `old` that it continues. None is used twice.
///
/// Equal entries match first, and then those of the same name. What is left matches by position
/// where as many entries came as went between two matches, which is how an edit in place looks.
/// The time is linear in the length of the lists.
pub(super) fn match_entries<T: Debug + PartialEq>(
    old: &[T],
    new: &[T],
    name: fn(&T) -> Option<&str>,
) -> Vec<Option<usize>> {
    let mut matching = Matching { old_of: vec![None; new.len()], is_taken: vec![false; old.len()] };
    let front = old.iter().zip(new).take_while(|(a, b)| a == b).count();
    let from_the_end = old[front..].iter().rev().zip(new[front..].iter().rev());
    let back = from_the_end.take_while(|(a, b)| a == b).count();
    (0..front).for_each(|index| matching.pair(index, index));
    (1..=back).for_each(|step| matching.pair(old.len() - step, new.len() - step));
    if (old.len(), new.len()) != (front + back + 1, front + back + 1) {
        // Entries hold floats and cannot be hashed, but their text can.
        matching.pair_by(old, new, |entry| Some(format!("{entry:?}")));
        matching.pair_by(old, new, |entry| name(entry).filter(|name| !name.is_empty()));
    }
    matching.pair_gaps();
    matching.old_of
}

struct Matching {
    /// By new index.
    old_of: Vec<Option<usize>>,
    /// By old index.
    is_taken: Vec<bool>,
}

impl Matching {
    fn pair(&mut self, old: usize, new: usize) {
        (self.old_of[new], self.is_taken[old]) = (Some(old), true);
    }

    /// Pairs the unmatched entries that have the same key, in order.
    fn pair_by<'a, T, Key: Eq + Hash>(
        &mut self,
        old: &'a [T],
        new: &'a [T],
        key: impl Fn(&'a T) -> Option<Key>,
    ) {
        let mut waiting: HashMap<Key, VecDeque<usize>> = HashMap::new();
        for index in (0..old.len()).filter(|&index| !self.is_taken[index]) {
            if let Some(key) = key(&old[index]) {
                waiting.entry(key).or_default().push_back(index);
            }
        }
        for (index, entry) in new.iter().enumerate() {
            if self.old_of[index].is_none()
                && let Some(old) = key(entry).and_then(|key| waiting.get_mut(&key)?.pop_front())
            {
                self.pair(old, index);
            }
        }
    }

    /// Pairs each run of unmatched new entries with the old run after the same neighbour, if the
    /// two are equally long.
    fn pair_gaps(&mut self) {
        let (mut old, mut new) = (0, 0);
        while new < self.old_of.len() {
            if let Some(matched) = self.old_of[new] {
                (old, new) = (matched + 1, new + 1);
                continue;
            }
            let came = self.old_of[new..].iter().take_while(|old| old.is_none()).count();
            let went = self.is_taken[old..].iter().take_while(|&&is_taken| !is_taken).count();
            if came == went {
                (0..came).for_each(|step| self.pair(old + step, new + step));
            }
            new += came;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each word is an entry, and what precedes its digits is its name. `-` is no match.
    fn matches(old: &str, new: &str) -> String {
        let [old, new] = [old, new].map(|text| Vec::from_iter(text.split_whitespace()));
        let found = match_entries(&old, &new, |word| word.split(char::is_numeric).next());
        found.iter().map(|old| old.map_or("-".into(), |old| old.to_string())).collect()
    }

    #[test]
    fn entries_match_by_content_then_by_name_then_by_position() {
        assert_eq!(matches("a1 b1 c1", "c1 a1"), "20");
        assert_eq!(matches("a1 a2 a3", "a3 a2"), "21", "content tells those of one name apart");
        assert_eq!(matches("a1 b1 c1", "n1 c2 b2"), "021");
        assert_eq!(matches("a1 b1 c1", "a1 x1 c1"), "012", "one is renamed in place");
        assert_eq!(matches("1 2 3 4", "0 1 5 3"), "-012", "those with no name match by position");
    }

    #[test]
    fn an_entry_that_could_be_several_is_new() {
        assert_eq!(matches("a1 b1 c1", "x1 c1"), "-2");
        assert_eq!(matches("a1", "a1 a1"), "0-");
        assert_eq!(matches("", "a1"), "-");
    }
}
