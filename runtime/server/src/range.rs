//! The `Range` header.

use std::ops::Range;

/// What a request gets of a file.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Part {
    /// The whole file. It is also the answer to several ranges, or to a header that cannot be read, as HTTP allows.
    Whole,
    Bytes(Range<u64>),
    PastTheEnd,
}

pub(crate) fn part_of(length: u64, header: &str) -> Part {
    let asked = || {
        Some(match header.trim().strip_prefix("bytes=")?.split_once('-')? {
            ("", count) => length.saturating_sub(count.parse().ok()?)..length,
            (first, "") => first.parse().ok()?..length,
            (first, last) => {
                let (first, last): (u64, u64) = (first.parse().ok()?, last.parse().ok()?);
                (first <= last).then(|| first..length.min(last.saturating_add(1)))?
            }
        })
    };
    asked().map_or(Part::Whole, |bytes| {
        if bytes.is_empty() { Part::PastTheEnd } else { Part::Bytes(bytes) }
    })
}
