//! Plants, rocks and copies of models, placed by rule.

#[cfg(feature = "document")]
pub(crate) mod document;
mod plant;
mod rules;
mod section;

pub use plant::{Leaf, PLANT_HEIGHT_M, Plant, Rock};
pub use rules::{Kind, Rules, SCATTER_LAYERS};
pub use section::{ScatterLayer, ScatterRules};

use crate::stream::Manifest;

pub(super) const TITLE: &str = "Plants";

pub(super) fn is_used(world: &Manifest) -> bool {
    !world.scatter_layers.is_empty()
}
