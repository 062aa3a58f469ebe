use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Manifest;

/// How much of the engine a world needs. Each holds all of the one before.
///
/// There is a web player for each, so that a visitor downloads no code that the scene does not use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outfit {
    /// Generated ground, the sea and the sky.
    Bare,
    /// Features, and generated plants and rocks.
    Landscaped,
    /// Models, materials and pictures.
    Furnished,
}

impl Outfit {
    /// From the least to the most.
    pub const ALL: [Self; 3] = [Self::Bare, Self::Landscaped, Self::Furnished];

    const BUILT: Self = match (cfg!(feature = "bare"), cfg!(feature = "landscaped")) {
        (true, _) => Self::Bare,
        (_, true) => Self::Landscaped,
        _ => Self::Furnished,
    };

    /// Whether this build has its code. Where it does not, the compiler leaves out what this guards.
    #[inline(always)]
    pub const fn is_built(self) -> bool {
        self as u8 <= Self::BUILT as u8
    }

    /// `items`, or none in a build that has no code for them.
    #[inline(always)]
    pub const fn only<T>(self, items: &[T]) -> &[T] {
        if self.is_built() { items } else { &[] }
    }

    /// The least that shows all of `world`.
    pub fn of(world: &Manifest) -> Self {
        if !(world.models.is_empty() && world.materials.is_empty() && world.textures.is_empty()) {
            Self::Furnished
        } else if !(world.modifiers.is_empty() && world.scatter_layers.is_empty()) {
            Self::Landscaped
        } else {
            Self::Bare
        }
    }

    /// For serde: a list that only a landscaped world has.
    pub fn write_landscaping<S: Serializer>(
        items: &[impl Serialize],
        to: S,
    ) -> Result<S::Ok, S::Error> {
        Self::Landscaped.only(items).serialize(to)
    }

    /// Reads that. A build that has no code for it takes only an empty one.
    pub fn read_landscaping<'de, D: Deserializer<'de>, T: Deserialize<'de>>(
        from: D,
    ) -> Result<Vec<T>, D::Error> {
        Self::Landscaped.read(from)
    }

    pub(super) fn read_furnishing<'de, D: Deserializer<'de>, T: Deserialize<'de>>(
        from: D,
    ) -> Result<Vec<T>, D::Error> {
        Self::Furnished.read(from)
    }

    #[inline(always)]
    fn read<'de, D: Deserializer<'de>, T: Deserialize<'de>>(
        self,
        from: D,
    ) -> Result<Vec<T>, D::Error> {
        if self.is_built() {
            return Vec::deserialize(from);
        }
        let is_empty = u32::deserialize(from)? == 0;
        is_empty.then(Vec::new).ok_or(D::Error::custom("it needs another player"))
    }
}
