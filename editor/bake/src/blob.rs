use std::sync::Arc;

use farfield_formats::stream::BlobId;
use serde::{Deserialize, Serialize};

/// Bytes, named by their hash.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Blob {
    pub(crate) id: BlobId,
    pub(crate) bytes: Arc<[u8]>,
}

impl Blob {
    pub(crate) fn new(bytes: impl Into<Arc<[u8]>>) -> Self {
        let bytes = bytes.into();
        let hash = blake3::hash(&bytes);
        Self { id: BlobId(std::array::from_fn(|index| hash.as_bytes()[index])), bytes }
    }
}
