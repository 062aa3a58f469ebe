//! What a deploy needs of a host. Paths count from the site's folder there.

use std::collections::BTreeMap;

use anyhow::Result;
use farfield_bake::{Body, Encoding, FileKind};
use serde::{Deserialize, Serialize};

/// What a host's listing says of a file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Fingerprint {
    pub(crate) bytes: u64,
    /// The host's own hash of the content, in hexadecimal.
    pub(crate) digest: String,
}

pub(crate) type Files = BTreeMap<String, Fingerprint>;

pub(crate) struct Upload {
    pub(crate) path: String,
    /// `None` for the ledger, which goes first.
    pub(crate) kind: Option<FileKind>,
    pub(crate) body: Body,
}

pub(crate) trait Host {
    /// Every file that is there.
    fn list(&self) -> Result<Files>;

    /// The content of a listed file, decoded.
    fn read(&self, path: &str) -> Result<Vec<u8>>;

    /// What the listing will say of a file with those bytes.
    fn fingerprint(&self, bytes: &[u8]) -> Fingerprint;

    /// How files are stored, if the host does not compress them by itself.
    fn encoding(&self) -> Option<Encoding>;

    /// Stores the uploads, each kind after those before it, and then removes those paths.
    fn apply(&self, uploads: &[Upload], removals: &[String], progress: &dyn Fn(f32)) -> Result<()>;

    /// Where visitors find the site, ending in a slash, if the host has a rule for that.
    fn public_address(&self) -> Option<String>;

    /// The host's own address for the site, which the public may or may not be able to read.
    fn own_address(&self) -> Option<String>;

    /// Whether visitors get a file as soon as it is stored. A Pages host takes a minute or so.
    fn serves_at_once(&self) -> bool;

    /// What a link needs after a folder's slash to reach its page.
    fn page_name(&self) -> &'static str;
}

pub(crate) fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}
