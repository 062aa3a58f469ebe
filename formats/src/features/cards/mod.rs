//! Cards, captions, credits and links: all that shows formatted text. Their words are in the [annotations](crate::annotations).

use crate::stream::Manifest;

pub(super) const TITLE: &str = "Cards and captions";

pub(super) fn is_used(world: &Manifest) -> bool {
    world.annotations.has_prose
}
