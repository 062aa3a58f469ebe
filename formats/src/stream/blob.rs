use serde::{Deserialize, Serialize};

use super::DecodeError;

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
