//! A file of the site as it is sent.

use std::fs::{File, Metadata};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::{Duration, UNIX_EPOCH};

use crate::route::inside;

/// The content encodings, best first, each with the ending of its precompressed files.
pub(crate) const ENCODINGS: [(&str, &str); 2] = [("br", "br"), ("gzip", "gz")];

/// For each of [`ENCODINGS`], whether a request takes it.
pub(crate) type Accepted = [bool; ENCODINGS.len()];

/// A file of up to this size is read into memory. A larger one is streamed from the disk for each reply.
const MAX_READ_BYTES: u64 = 1 << 20;

/// A file, or one of its compressed copies.
pub(crate) struct SiteFile {
    /// The plain file, whose name tells the type.
    pub(crate) plain: PathBuf,
    /// The one that is sent.
    sent: PathBuf,
    pub(crate) encoding: Option<&'static str>,
    pub(crate) stamp: Stamp,
    pub(crate) content: Content,
}

pub(crate) enum Content {
    Read(Vec<u8>),
    Open(File),
}

/// What changes when a file does.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Stamp {
    modified: Duration,
    pub(crate) length: u64,
}

impl Stamp {
    fn of(metadata: &Metadata) -> io::Result<Self> {
        let modified = metadata.modified()?.duration_since(UNIX_EPOCH).unwrap_or_default();
        Ok(Self { modified, length: metadata.len() })
    }

    pub(crate) fn entity_tag(self) -> String {
        format!("\"{:x}-{:x}\"", self.modified.as_nanos(), self.length)
    }
}

impl SiteFile {
    /// Opens the best copy of `plain` that is accepted. `site` must be canonical.
    pub(crate) fn open(site: &Path, plain: PathBuf, accepted: Accepted) -> io::Result<Self> {
        let mut offered = ENCODINGS.into_iter().zip(accepted).filter(|&(_, is_taken)| is_taken);
        let (encoding, copy) = offered
            .find_map(|((name, ending), _)| {
                Some((name, inside(site, plain.with_added_extension(ending))?))
            })
            .unzip();
        let sent = copy.unwrap_or_else(|| plain.clone());
        let mut file = File::open(&sent)?;
        let stamp = Stamp::of(&file.metadata()?)?;
        let content = if stamp.length <= MAX_READ_BYTES {
            let mut bytes = vec![0; stamp.length as usize];
            file.read_exact(&mut bytes)?;
            Content::Read(bytes)
        } else {
            Content::Open(file)
        };
        Ok(Self { plain, sent, encoding, stamp, content })
    }

    pub(crate) fn is_unchanged(&self) -> bool {
        self.sent.metadata().and_then(|now| Stamp::of(&now)).is_ok_and(|now| now == self.stamp)
    }
}
