//! Carries a change of a scene over into its text, and leaves the rest of that as it was typed.
//!
//! It is a merge of three trees: the text as it was *typed*, and the scene as we would write it
//! *before* the change and *after* it. Where the last two agree, the first is kept.

use std::collections::{HashMap, VecDeque};

use super::syntax::{Entry, Group, Value};

/// With `is_sparing`, a struct that the text leaves out is written with only the fields that have
/// changed. That is wrong where its default is not that of its type, so the caller checks.
pub(super) fn revise(typed: &str, [before, after]: [&str; 2], is_sparing: bool) -> Option<String> {
    let (head, typed, tail) = Value::root_of(typed)?;
    let (before, after) = (Value::root_of(before)?.1, Value::root_of(after)?.1);
    let mut writer = Reviser { text: head.into(), is_sparing };
    writer.value(&typed, &before, &after);
    Some(writer.text + tail)
}

/// One entry of a revised group.
enum Piece<'t, 'a> {
    /// The index of a typed one, and its value before and after, if that is known to us.
    Typed(usize, Option<[&'t Value<'a>; 2]>),
    /// One that was not typed, and its value before.
    Added(&'t Entry<'a>, Option<&'t Value<'a>>),
}

struct Reviser {
    text: String,
    is_sparing: bool,
}

impl Reviser {
    fn value(&mut self, typed: &Value, before: &Value, after: &Value) {
        if is_same(before, after) {
            return self.text.push_str(typed.text);
        }
        let Some(own) = &typed.group else { return self.fresh(after) };
        if own.open.starts_with("Some") && own.entries.len() == 1 && after.text != "None" {
            return self.group(own, &[Piece::Typed(0, Some([before, after]))]);
        }
        match before.group.as_ref().zip(after.group.as_ref()) {
            Some((before, new)) if before.open == new.open && !is_blank(own) => {
                if own.has_keys() && before.has_keys() && new.has_keys() {
                    self.group(own, &fields(own, before, new));
                } else if own.entries.len() == before.entries.len() {
                    self.group(own, &items(before, new));
                } else {
                    self.fresh(after);
                }
            }
            _ => self.fresh(after),
        }
    }

    fn group(&mut self, typed: &Group, pieces: &[Piece]) {
        let entries = &typed.entries;
        // A comment above an entry may head many, so it outlasts that entry.
        let mut is_kept = vec![false; entries.len()];
        for piece in pieces {
            if let Piece::Typed(index, _) = piece {
                is_kept[*index] = true;
            }
        }
        let orphans = |from: usize| {
            let gone = (from..entries.len()).take_while(|&index| !is_kept[index]);
            gone.map(|index| entries[index].before.trim_end()).collect::<String>()
        };
        let ends_in_comma = entries.last().is_none_or(|last| !last.comma.is_empty());

        self.text.push_str(typed.open);
        let mut comments = orphans(0);
        for (place, piece) in pieces.iter().enumerate() {
            let has_comma = place + 1 < pieces.len() || ends_in_comma;
            let spacing = spacing(typed, place);
            match *piece {
                Piece::Typed(index, change) => {
                    let entry = &entries[index];
                    let is_spaced = (index == 0) == (place == 0) || entry.before.contains('/');
                    self.space(&comments, if is_spaced { entry.before } else { &spacing });
                    self.text.push_str(entry.label);
                    match change {
                        Some([before, after]) => self.value(&entry.value, before, after),
                        None => self.text.push_str(entry.value.text),
                    }
                    self.text.push_str(entry.comma.strip_suffix(',').unwrap_or_default());
                    self.text.extend(has_comma.then_some(','));
                    comments = entry.remark.to_owned() + &orphans(index + 1);
                }
                Piece::Added(entry, before) => {
                    self.space(&std::mem::take(&mut comments), &spacing);
                    self.text.push_str(entry.label);
                    let start = self.text.len();
                    self.changes(before, &entry.value);
                    if typed.open == "["
                        && entries.last().is_some_and(|last| !last.value.text.contains('\n'))
                    {
                        let lines = self.text.split_off(start);
                        self.text.push_str(&on_one_line(&lines));
                    }
                    self.text.extend(has_comma.then_some(','));
                }
            }
        }
        self.space(&comments, typed.close);
    }

    /// Writes both, and sees that a line comment at the end of the first swallows nothing.
    fn space(&mut self, comments: &str, spacing: &str) {
        let indent = self.indent().to_owned();
        self.text.push_str(comments);
        let is_open = comments.lines().last().is_some_and(|line| line.contains("//"));
        if is_open && !spacing.trim_start_matches([' ', '\t']).starts_with('\n') {
            self.text.extend(["\n", &indent]);
        }
        self.text.push_str(spacing);
    }

    /// A value that the text has left to its default so far.
    fn changes(&mut self, before: Option<&Value>, after: &Value) {
        let groups = before.and_then(|before| before.group.as_ref().zip(after.group.as_ref()));
        let Some((before, new)) = groups.filter(|(before, new)| {
            self.is_sparing && [before, new].iter().all(|own| own.open == "(" && own.has_keys())
        }) else {
            return self.fresh(after);
        };
        let typed = Group { open: "(", entries: Vec::new(), close: ")" };
        self.group(&typed, &fields(&typed, before, new));
        if self.text.ends_with(",)") {
            self.text.remove(self.text.len() - 2);
        }
    }

    /// As we would write it, indented like the line that it begins on.
    fn fresh(&mut self, value: &Value) {
        let last_line = value.text.rsplit_once('\n').map_or("", |(_, line)| line);
        let (own, wanted) = (format!("\n{}", indent_of(last_line)), format!("\n{}", self.indent()));
        self.text.push_str(&value.text.replace(&own, &wanted));
    }

    fn indent(&self) -> &str {
        // A file that is all on one line must not be searched to its start for every entry.
        let recent =
            &self.text[self.text.floor_char_boundary(self.text.len().saturating_sub(500))..];
        recent.rsplit_once('\n').map_or("", |(_, line)| indent_of(line))
    }
}

/// For text of our own, which has no comments.
pub(super) fn on_one_line(text: &str) -> String {
    let mut line = String::new();
    for part in text.lines().map(str::trim) {
        if line.ends_with(',') && part.starts_with([')', ']', '}']) {
            line.pop();
        } else if line.ends_with(',') {
            line.push(' ');
        }
        line.push_str(part);
    }
    line
}

fn indent_of(line: &str) -> &str {
    &line[..line.len() - line.trim_start().len()]
}

fn is_blank(group: &Group) -> bool {
    group.entries.is_empty() && group.close.trim_start().len() == 1
}

/// `5` and `5.0` are the same.
fn is_same(a: &Value, b: &Value) -> bool {
    a.text == b.text || a.text.parse::<f64>().is_ok_and(|number| b.text.parse() == Ok(number))
}

/// What goes before an entry at that place, going by how the others are laid out.
fn spacing(typed: &Group, place: usize) -> String {
    let like = typed.entries.get(place.min(1)).or(typed.entries.first());
    // Where there is none yet, a comment shows the way.
    let before = like.map_or(typed.close[..typed.close.len() - 1].trim_end(), |entry| entry.before);
    match before.rsplit_once('\n') {
        Some((_, line)) => format!("\n{}", indent_of(line)),
        None if place == 0 => indent_of(before).into(),
        None => " ".into(),
    }
}

/// The typed fields keep their order. A new one follows the field that we would write before it.
fn fields<'t, 'a>(
    typed: &'t Group<'a>,
    before: &'t Group<'a>,
    after: &'t Group<'a>,
) -> Vec<Piece<'t, 'a>> {
    let mut pieces = Vec::new();
    for (index, own) in typed.entries.iter().enumerate() {
        let change = match (before.get(own.key), after.get(own.key)) {
            (None, None) => None,
            (Some(_), None) => continue,
            // We leave out a default that the text spells out, so the text stands in for it.
            (before, Some(after)) => Some([&before.unwrap_or(own).value, &after.value]),
        };
        pieces.push((own.key, Piece::Typed(index, change)));
    }
    let mut place = 0;
    for entry in &after.entries {
        let before = before.get(entry.key).map(|before| &before.value);
        if let Some(found) = pieces.iter().position(|(key, _)| *key == entry.key) {
            place = found + 1;
        } else if before.is_none_or(|before| !is_same(before, &entry.value)) {
            pieces.insert(place, (entry.key, Piece::Added(entry, before)));
            place += 1;
        }
    }
    pieces.into_iter().map(|(_, piece)| piece).collect()
}

/// Finds the item that each was before: one in the same place that is unchanged, any that is
/// unchanged, one of its name, or else the one after its predecessor's.
fn items<'t, 'a>(before: &'t Group<'a>, after: &'t Group<'a>) -> Vec<Piece<'t, 'a>> {
    let (old, new) = (&before.entries, &after.entries);
    let is_tuple = !before.open.ends_with('[');
    let stays = |&index: &usize| {
        old.len() == new.len() && (is_tuple || old[index].value.text == new[index].value.text)
    };
    let mut origins: Vec<_> = (0..new.len()).map(|index| Some(index).filter(stays)).collect();
    let mut is_free: Vec<_> = (0..old.len()).map(|index| !stays(&index)).collect();

    let likenesses: [fn(&Entry<'a>) -> Option<&'a str>; 2] = [
        |entry| Some(entry.value.text),
        |entry| Some(entry.value.group.as_ref()?.get("name")?.value.text),
    ];
    for likeness in likenesses {
        let mut alike: HashMap<_, VecDeque<usize>> = HashMap::new();
        for index in (0..old.len()).filter(|&index| is_free[index]) {
            alike.entry(likeness(&old[index])).or_default().push_back(index);
        }
        alike.remove(&None);
        for (origin, entry) in origins.iter_mut().zip(new).filter(|(origin, _)| origin.is_none()) {
            *origin = alike.get_mut(&likeness(entry)).and_then(VecDeque::pop_front);
            origin.inspect(|&index| is_free[index] = false);
        }
    }

    let mut next = 0;
    let piece = |(origin, entry): (Option<usize>, &'t Entry<'a>)| {
        let following = || is_free.get_mut(next).is_some_and(std::mem::take).then_some(next);
        let Some(index) = origin.or_else(following) else { return Piece::Added(entry, None) };
        next = index + 1;
        Piece::Typed(index, Some([&old[index].value, &entry.value]))
    };
    origins.into_iter().zip(new).map(piece).collect()
}
