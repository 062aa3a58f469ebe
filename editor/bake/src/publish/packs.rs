//! Joins small blobs into packs, for a host that takes only so many files.

use std::ops::Range;

use html_escape::encode_single_quoted_attribute;

use crate::Blob;

/// How many digits of a blob's name tell it from the others. `packs.js` has this too.
const NAME_DIGITS: usize = 12;

/// A file of an archive.
pub(super) struct Entry {
    pub(super) path: String,
    pub(super) content: Vec<u8>,
}

pub(super) struct Packed {
    pub(super) files: Vec<Entry>,
    /// The script that a page needs before its player, if there are packs.
    pub(super) script: Option<String>,
}

/// Puts `blobs` in no more than `most` files. A visitor fetches a whole pack for one of its blobs, so only neighbours
/// are joined, and into packs that are as small as can be.
pub(super) fn pack(blobs: &[Blob], most: usize) -> Packed {
    let lengths: Vec<_> = blobs.iter().map(|blob| blob.bytes.len()).collect();
    let (mut files, mut index) = (Vec::new(), Vec::new());
    for run in smallest_runs(&lengths, most) {
        let blobs = &blobs[run];
        let content = blobs.iter().flat_map(|blob| blob.bytes.iter().copied()).collect::<Vec<_>>();
        let path = Blob::new(&content[..]).id.path();
        if blobs.len() > 1 {
            let describe =
                |blob: &Blob| (blob.id.hex()[..NAME_DIGITS].to_owned(), blob.bytes.len());
            index.push(serde_json::json!([path, blobs.iter().map(describe).collect::<Vec<_>>()]));
        }
        files.push(Entry { path, content });
    }
    let script = (!index.is_empty()).then(|| {
        let index = serde_json::Value::from(index).to_string();
        let (index, code) = (encode_single_quoted_attribute(&index), include_str!("packs.js"));
        format!("<script data-packs='{index}'>{{\n{code}}}</script>\n")
    });
    Packed { files, script }
}

/// Cuts a list into no more than `most` runs, with the least limit on the bytes of a run that allows it.
fn smallest_runs(lengths: &[usize], most: usize) -> Vec<Range<usize>> {
    let (mut low, mut high) = (0, lengths.iter().sum());
    while low < high {
        let middle = usize::midpoint(low, high);
        if runs_within(lengths, middle).len() <= most { high = middle } else { low = middle + 1 }
    }
    runs_within(lengths, low)
}

/// An item that is over the limit has a run to itself.
fn runs_within(lengths: &[usize], limit: usize) -> Vec<Range<usize>> {
    let (mut runs, mut bytes) = (Vec::<Range<usize>>::new(), 0);
    for (index, &length) in lengths.iter().enumerate() {
        bytes += length;
        match runs.last_mut() {
            Some(run) if bytes <= limit => run.end += 1,
            _ => {
                runs.push(index..index + 1);
                bytes = length;
            }
        }
    }
    runs
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn runs_cover_the_list_within_the_count_and_join_nothing_that_fits(
            lengths in prop::collection::vec(1..5000_usize, 1..60),
            most in 1..40_usize,
        ) {
            let runs = smallest_runs(&lengths, most);
            prop_assert!(runs.iter().cloned().flatten().eq(0..lengths.len()) && runs.len() <= most);
            prop_assert!(lengths.len() > most || runs.len() == lengths.len());
        }
    }

    #[test]
    fn the_smallest_neighbours_are_joined() {
        assert_eq!(smallest_runs(&[900, 5, 5, 5, 800, 40, 40], 5), [0..1, 1..4, 4..5, 5..6, 6..7]);
    }
}
