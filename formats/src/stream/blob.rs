use serde::{Deserialize, Serialize};

use super::DecodeError;
use crate::wire_struct;

const BLOB_FOLDER: &str = "blobs/";
const HEX_DIGITS: &[u8; 16] = b"0123456789abcdef";

/// The name of a blob: the first 96 bits of the BLAKE3 hash of its content.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct BlobId(pub [u8; 12]);

impl BlobId {
    /// The id in lower-case hexadecimal.
    pub fn hex(self) -> String {
        let nibbles = self.0.into_iter().flat_map(|byte| [byte >> 4, byte & 15]);
        nibbles.map(|nibble| char::from(HEX_DIGITS[usize::from(nibble)])).collect()
    }

    /// Where the blob lies, relative to its scene's page.
    pub fn path(self) -> String {
        String::from(BLOB_FOLDER) + &self.hex()
    }

    /// Reads what [`Self::path`] wrote.
    pub(super) fn from_path(path: &str) -> Result<Self, DecodeError> {
        let digits = path.strip_prefix(BLOB_FOLDER).map(str::as_bytes);
        let digits: &[u8; 24] =
            digits.ok_or(DecodeError::Foreign)?.try_into().or(Err(DecodeError::Damaged))?;
        let mut id = [0; 12];
        for (index, digit) in digits.iter().enumerate() {
            let nibble =
                HEX_DIGITS.iter().position(|hex| hex == digit).ok_or(DecodeError::Damaged)?;
            id[index / 2] = id[index / 2] << 4 | nibble as u8;
        }
        Ok(Self(id))
    }
}

wire_struct!(BlobId(_));

/// A kind of binary blob. Each begins with its kind's three letters and a version, which counts for that kind alone.
pub(crate) struct BlobKind {
    pub(crate) tag: [u8; 3],
    /// The version that this build writes. It reads every version from 1 to this.
    pub(crate) version: u8,
}

/// A blob whose header has been read.
pub(crate) struct Opened<'a> {
    pub(crate) version: u8,
    pub(crate) body: &'a [u8],
}

impl BlobKind {
    /// A blob of this kind with that body.
    pub(crate) fn seal(&self, body: &[u8]) -> Vec<u8> {
        [self.tag.as_slice(), &[self.version], body].concat()
    }

    pub(crate) fn open<'a>(&self, bytes: &'a [u8]) -> Result<Opened<'a>, DecodeError> {
        let rest = bytes.strip_prefix(&self.tag).ok_or(DecodeError::Foreign)?;
        let (&version, body) = rest.split_first().ok_or(DecodeError::Damaged)?;
        DecodeError::check_version(version, self.version)?;
        Ok(Opened { version, body })
    }
}
