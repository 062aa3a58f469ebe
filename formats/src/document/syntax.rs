//! RON text as a tree that keeps every character, comments and spaces included.

use std::iter::Peekable;

/// A number, a word, a string, or brackets with what is in them.
pub(super) struct Value<'a> {
    pub(super) text: &'a str,
    pub(super) group: Option<Group<'a>>,
}

/// A struct, a tuple, a list or a map.
pub(super) struct Group<'a> {
    /// Such as `[` or `Stamp(`.
    pub(super) open: &'a str,
    pub(super) entries: Vec<Entry<'a>>,
    /// The closing bracket, and the spaces and comments ahead of it.
    pub(super) close: &'a str,
}

pub(super) struct Entry<'a> {
    /// Spaces and comments.
    pub(super) before: &'a str,
    /// Empty in a list or a tuple.
    pub(super) key: &'a str,
    /// From the key up to the value.
    pub(super) label: &'a str,
    pub(super) value: Value<'a>,
    /// From the value through its comma, if it has one.
    pub(super) comma: &'a str,
    /// A comment that ends its line.
    pub(super) remark: &'a str,
}

impl<'a> Value<'a> {
    /// The outermost value, between the text before it and after it. `text` must be valid RON.
    pub(super) fn root_of(text: &'a str) -> Option<(&'a str, Self, &'a str)> {
        let mut parser = Parser { text, tokens: tokens(text).peekable(), end: 0 };
        // Such as `#![enable(implicit_some)]`.
        while parser.peek()?.1 == "#" {
            while parser.next()? != "]" {}
        }
        let start = parser.peek()?.0;
        Some((&text[..start], parser.value()?, &text[parser.end..]))
    }
}

impl<'a> Group<'a> {
    pub(super) fn get(&self, key: &str) -> Option<&Entry<'a>> {
        self.entries.iter().find(|entry| entry.key == key)
    }

    /// True of an empty one too.
    pub(super) fn has_keys(&self) -> bool {
        self.entries.iter().all(|entry| !entry.key.is_empty())
    }
}

struct Parser<'a, Tokens: Iterator> {
    text: &'a str,
    tokens: Peekable<Tokens>,
    /// Of what has been taken so far.
    end: usize,
}

impl<'a, Tokens: Iterator<Item = (usize, &'a str)>> Parser<'a, Tokens> {
    fn peek(&mut self) -> Option<(usize, &'a str)> {
        self.tokens.peek().copied()
    }

    fn next(&mut self) -> Option<&'a str> {
        let (offset, token) = self.tokens.next()?;
        self.end = offset + token.len();
        Some(token)
    }

    fn take(&mut self, wanted: &str) -> bool {
        self.peek().is_some_and(|(_, token)| token == wanted) && self.next().is_some()
    }

    fn value(&mut self) -> Option<Value<'a>> {
        let start = self.peek()?.0;
        let opens = matches!(self.next()?, "(" | "[" | "{") || self.take("(");
        let group = if opens { Some(self.group(start)?) } else { None };
        Some(Value { text: &self.text[start..self.end], group })
    }

    fn group(&mut self, start: usize) -> Option<Group<'a>> {
        let (open, mut entries) = (&self.text[start..self.end], Vec::new());
        while !matches!(self.peek()?.1, ")" | "]" | "}") {
            entries.push(self.entry()?);
        }
        let inside_end = self.end;
        self.next();
        Some(Group { open, entries, close: &self.text[inside_end..self.end] })
    }

    fn entry(&mut self) -> Option<Entry<'a>> {
        let (text, start) = (self.text, self.peek()?.0);
        let before = &text[self.end..start];
        let (mut key, mut label, mut value) = ("", "", self.value()?);
        if self.take(":") {
            (key, label) = (value.text, &text[start..self.peek()?.0]);
            value = self.value()?;
        }
        let value_end = self.end;
        self.take(",");
        let comma = &text[value_end..self.end];
        let line = text[self.end..self.peek()?.0].split_once('\n').map_or("", |(line, _)| line);
        let ends_here = line.trim_start().starts_with("//") || line.trim_end().ends_with("*/");
        let remark = if ends_here { line } else { "" };
        self.end += remark.len();
        Some(Entry { before, key, label, value, comma, remark })
    }
}

/// The words and punctuation of `text` with their byte offsets, less comments. A string or a
/// number is one word.
pub(super) fn tokens(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut rest = text;
    std::iter::from_fn(move || {
        loop {
            rest = rest.trim_start();
            let offset = text.len() - rest.len();
            let (token, after) = rest.split_at(token_length(rest)?);
            rest = after;
            if !token.starts_with("//") && !token.starts_with("/*") {
                return Some((offset, token));
            }
        }
    })
}

fn token_length(text: &str) -> Option<usize> {
    let through = |from: usize, end: &str| text[from..].find(end).map(|at| from + at + end.len());
    let in_word = |c: char| c.is_alphanumeric() || "_.+-".contains(c);
    let first = text.chars().next()?;
    let length = match first {
        '/' if text.starts_with("//") => text.find('\n'),
        '/' if text.starts_with("/*") => block_comment_length(text),
        '"' => {
            let mut escaped = true;
            let closes = |c| {
                let closing = c == '"' && !escaped;
                escaped = c == '\\' && !escaped;
                closing
            };
            text.find(closes).map(|at| at + 1)
        }
        'r' if text[1..].trim_start_matches('#').starts_with('"') => {
            let quote = text.find('"')?;
            through(quote + 1, &format!("\"{}", &text[1..quote]))
        }
        _ if in_word(first) => text.find(|c| !in_word(c)),
        _ => Some(first.len_utf8()),
    };
    Some(length.unwrap_or(text.len()))
}

/// They nest.
fn block_comment_length(text: &str) -> Option<usize> {
    let (mut depth, mut at) = (0, 0);
    loop {
        (depth, at) = match text.as_bytes().get(at..at + 2)? {
            b"/*" => (depth + 1, at + 2),
            b"*/" if depth == 1 => return Some(at + 2),
            b"*/" => (depth - 1, at + 2),
            _ => (depth, at + 1),
        };
    }
}
