//! The parts of a manifest. Each is a tag, a version, a length and a body.

use super::{BlobId, DecodeError, Manifest};
use crate::check::{CHECKS_MANIFESTS, Checked};
use crate::wire::{self, Reader, Wire, Writer};

/// A feature's part of the manifest. A world that has the `Default` value sends no such section.
pub(crate) trait Section: Wire + Default + PartialEq {
    const TAG: [u8; 4];

    /// The version that this build writes. It rises when a layout in the section gains a field or a variant.
    const VERSION: u8;

    /// Checks its ranges, and its indices into the sections that come before it.
    fn check_in(&self, world: &Manifest) -> Checked;

    /// The blobs that it names.
    fn blobs(&self) -> Vec<BlobId> {
        Vec::new()
    }

    /// Adds to the sections before it what was left out of them, since this one implies it.
    fn expand_into(&self, _world: &mut Manifest) {}

    /// Returns whether there was anything to write.
    fn write_if_used(&self, to: &mut Writer) -> bool {
        let is_used = *self != Self::default();
        if is_used {
            RawSection { tag: Self::TAG, version: Self::VERSION, body: &wire::encode(self) }
                .write(to);
        }
        is_used
    }
}

/// A section whose body has not been read.
pub(super) struct RawSection<'a> {
    pub(super) tag: [u8; 4],
    pub(super) version: u8,
    pub(super) body: &'a [u8],
}

impl<'a> RawSection<'a> {
    pub(super) fn read(from: &mut Reader<'a>) -> Self {
        Self { tag: from.take(), version: u8::read(from), body: from.slice() }
    }

    pub(super) fn write(&self, to: &mut Writer) {
        to.bytes(&self.tag);
        self.version.write(to);
        to.varint(self.body.len() as u32);
        to.bytes(self.body);
    }

    /// Reads and checks the body. `world` has the sections that come before this one.
    pub(super) fn decode<S: Section>(&self, world: &Manifest) -> Result<S, DecodeError> {
        DecodeError::check_version(self.version, S::VERSION)?;
        let section: S = wire::decode(self.body, self.version).ok_or(DecodeError::Damaged)?;
        if CHECKS_MANIFESTS {
            section.check_in(world).or(Err(DecodeError::Damaged))?;
        }
        Ok(section)
    }
}
