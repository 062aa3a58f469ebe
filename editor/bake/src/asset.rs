//! One file of a scene, baked.

use std::path::PathBuf;

use image::RgbaImage;

use crate::features::Content;
use crate::{Cache, thumbnail};

/// The share of a file's baking time that is taken to go into reading it.
pub(crate) const READING_SHARE: f32 = 0.3;

/// What baking takes besides the files.
#[derive(Clone, Copy)]
pub struct BakeContext<'a> {
    /// Where what is slow to make is kept.
    pub cache: &'a Cache,
    /// Hears now and then what share of the work is done, from any thread. It may give the work up
    /// by unwinding, which leaves no file half written.
    pub progress: &'a (dyn Fn(f32) + Sync),
}

/// What baking a [`Source`](crate::Source) gives.
#[derive(Clone, Debug, PartialEq)]
pub struct Asset {
    pub(crate) content: Content,
    /// What was missing or passed over.
    pub warnings: Vec<String>,
    /// Signs that one of its files was cut short. Some whole files have them too.
    pub doubts: Vec<String>,
    /// The files that it was made from.
    pub files: Vec<PathBuf>,
}

impl Asset {
    pub(crate) fn of(content: Content, files: Vec<PathBuf>) -> Self {
        Self { content, warnings: Vec::new(), doubts: Vec::new(), files }
    }

    /// A square thumbnail of it, with premultiplied alpha. A painted layer has none.
    pub fn thumbnail(&self) -> Option<RgbaImage> {
        self.content.preview().as_ref().map(thumbnail::shrink)
    }
}
