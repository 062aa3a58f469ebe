//! A value behind the hash of its bytes, so that any damage to a file of it is noticed.

use serde::{Deserialize, Serialize};

pub(crate) fn pack(value: &impl Serialize) -> Vec<u8> {
    let body = postcard::to_extend(value, Vec::new()).expect("plain data always fits in a Vec");
    [blake3::hash(&body).as_bytes().as_slice(), &body].concat()
}

pub(crate) fn unpack<'a, T: Deserialize<'a>>(bytes: &'a [u8]) -> Option<T> {
    let (hash, body) = bytes.split_first_chunk()?;
    (blake3::hash(body) == *hash).then(|| postcard::from_bytes(body).ok())?
}
