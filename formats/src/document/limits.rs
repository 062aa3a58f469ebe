//! How long a designer's texts may be.

use crate::check::{Checked, at_most_characters};

/// Of a hotspot's name, or a card's title.
pub const NAME_CHARACTERS: usize = 200;

/// Of a scene's description, or a view's caption.
pub(crate) const SUMMARY_CHARACTERS: usize = 2000;

/// Of a card's text, or the credits.
pub const TEXT_CHARACTERS: usize = 20_000;

pub(crate) const LINK_CHARACTERS: usize = 2000;

pub(crate) fn text(name: &'static str, text: &str, most: usize) -> Checked {
    at_most_characters(name, text.chars().count(), most)
}
