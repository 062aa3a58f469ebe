//! What a player downloads: a pointer names a manifest, which names blobs.

mod blob;
mod layer;
mod manifest;
mod outfit;
mod pointer;
mod reader;

pub use blob::BlobId;
pub use layer::{ScatterLayer, ScatterRules};
pub use manifest::{
    Instance, Manifest, Map, Material, MeshLevel, Model, Slot, Texture, TextureLevel,
};
pub use outfit::Outfit;
pub use pointer::{POINTER_FILE, Pointer};
pub use reader::read;

use serde::{Serialize, de::DeserializeOwned};

/// The version of the stream formats that this build writes, and the newest that it reads.
pub const VERSION: u8 = 1;

/// Why downloaded bytes cannot be used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}", self.reason())]
pub enum DecodeError {
    /// They are some other kind of file.
    Foreign,
    /// A later release wrote them.
    Newer,
    /// They are cut short, or contradict themselves.
    Damaged,
}

impl DecodeError {
    /// The message, without the formatting code that the web player leaves out.
    pub fn reason(self) -> &'static str {
        match self {
            Self::Foreign => "it is not Farfield data",
            Self::Newer => "it was published by a newer version of Farfield",
            Self::Damaged => "it is damaged",
        }
    }
}

/// Every binary file is three letters for its kind, the version, then its body.
pub(crate) fn seal(kind: &[u8; 3], body: &impl Serialize) -> Vec<u8> {
    let header = [kind.as_slice(), &[VERSION]].concat();
    postcard::to_extend(body, header).expect("plain data always fits in a Vec")
}

pub(crate) fn unseal<T: DeserializeOwned>(kind: &[u8; 3], bytes: &[u8]) -> Result<T, DecodeError> {
    read(unwrap(kind, bytes)?).ok_or(DecodeError::Damaged)
}

/// The body of a file of that kind.
pub(crate) fn unwrap<'a>(kind: &[u8; 3], bytes: &'a [u8]) -> Result<&'a [u8], DecodeError> {
    match bytes.strip_prefix(kind).ok_or(DecodeError::Foreign)? {
        [VERSION, body @ ..] => Ok(body),
        [version, ..] if *version > VERSION => Err(DecodeError::Newer),
        _ => Err(DecodeError::Damaged),
    }
}
