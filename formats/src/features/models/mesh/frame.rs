//! Around each level's body: three letters, the version, and a checksum of it and all before it.

use crate::stream::{BlobKind, DecodeError};

const KIND: BlobKind = BlobKind { tag: *b"FFM", version: 1 };

/// A stream makes no more vertices, corners and wedges than this for each of its bytes, which bounds what a reader
/// allocates. Real meshes make about three.
pub(super) const ELEMENTS_PER_BYTE: usize = 64;

/// FNV-1a, carried on from the level before.
fn sum(before: u32, body: &[u8]) -> u32 {
    let mix = |sum: u32, &byte| (sum ^ u32::from(byte)).wrapping_mul(0x0100_0193);
    body.iter().fold(before ^ 0x811c_9dc5, mix)
}

pub(super) fn close(body: &[u8], checksum: &mut u32) -> Vec<u8> {
    *checksum = sum(*checksum, body);
    KIND.seal(&[&checksum.to_le_bytes(), body].concat())
}

pub(super) fn open<'a>(bytes: &'a [u8], checksum: &mut u32) -> Result<&'a [u8], DecodeError> {
    let (stated, body) = KIND.open(bytes)?.body.split_first_chunk().ok_or(DecodeError::Damaged)?;
    *checksum = sum(*checksum, body);
    if *stated == checksum.to_le_bytes() { Ok(body) } else { Err(DecodeError::Damaged) }
}
