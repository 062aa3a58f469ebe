use serde::{Deserialize, Serialize};

/// What a texture shows past its edge.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Wrap {
    /// Itself again.
    #[default]
    Repeat,
    /// The texel at the edge.
    Clamp,
    /// Its mirror image.
    Mirror,
}
