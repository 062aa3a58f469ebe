use serde::{Deserialize, Serialize};

/// How a heightmap with no header is laid out. What is left out is inferred from the file.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
#[serde(default, deny_unknown_fields)]
pub struct RawLayout {
    /// Samples in a row.
    pub width: Option<u32>,
    /// The type of each.
    pub sample: Option<RawSample>,
    /// The order of its bytes.
    pub order: Option<ByteOrder>,
}

/// The type of a sample in a heightmap with no header.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[expect(missing_docs, reason = "each is the type of its name")]
pub enum RawSample {
    U8,
    U16,
    I16,
    F32,
}

/// Which end of a number comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum ByteOrder {
    /// The low byte, as on a PC.
    Little,
    /// The high byte.
    Big,
}
