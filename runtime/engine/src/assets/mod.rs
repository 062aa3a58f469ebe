//! Meshes and textures: fetched or generated when first wanted, and kept while the world names them
//! and there is room.

mod entry;
mod loading;
mod residency;

pub use entry::Key;
pub(crate) use entry::{Derived, Entry};
pub(crate) use loading::Cost;

use std::any::Any;

use farfield_formats::stream::{BlobId, Manifest};
use farfield_world::features::GeneratedTexture;
use farfield_world::memory::texture_bytes;

use crate::gpu::{Gpu, GpuError, Texture};
use crate::request::Outbox;
use crate::sorted_map::SortedMap;
use entry::State;

/// One size of a texture that comes in several.
#[derive(Clone, Copy)]
pub(crate) struct TextureSize {
    pub(crate) key: Key,
    /// Its longer side, in texels.
    pub(crate) side: u16,
}

/// The cache of all meshes and textures. Each frame says anew what it wants of them.
#[derive(Default)]
pub struct Assets {
    entries: SortedMap<Key, Entry>,
    /// Neutral and white. A forecast draws nothing, and has neither.
    blanks: Option<[Texture; 2]>,
    /// How many have become ready so far.
    pub(crate) arrivals: u32,
    frame: u32,
    /// An entry that is worth less than this has no room.
    cutoff: f32,
    /// Whether the cutoff has changed since the last wants were chosen by it.
    is_unsettled: bool,
}

impl Assets {
    pub(crate) fn new(gpu: &Gpu) -> Result<Self, GpuError> {
        let plain = |value| Texture::tiling(gpu, [1, 1], &[value; 4]);
        Ok(Self { blanks: Some([plain(128)?, plain(255)?]), ..Self::default() })
    }

    /// The first stands in for slopes, heights and noise: every channel is at its zero. The second is white.
    pub(crate) fn blanks(&self) -> &[Texture; 2] {
        self.blanks.as_ref().expect("what is drawn has a GPU")
    }

    /// The blobs that are wanted.
    #[cfg(not(target_arch = "wasm32"))]
    pub(crate) fn wanted_blobs(&self) -> impl Iterator<Item = BlobId> {
        let due = self.entries.iter().filter(|(key, entry)| entry.is_due && key.is_fetched());
        due.filter_map(|(key, _)| key.blob())
    }

    /// Drops what is made from blobs that `world` does not name.
    pub(crate) fn keep_for(&mut self, world: &Manifest, outbox: &mut Outbox) {
        let mut named = world.blobs();
        named.sort_unstable();
        self.entries.retain(|key, entry| {
            let stays = key.blob().is_none_or(|blob| named.binary_search(&blob).is_ok());
            if !stays && let State::Requested(ticket) = entry.state {
                outbox.cancelled.push(ticket);
            }
            stays
        });
    }

    pub(crate) fn forget_wants(&mut self) {
        self.frame += 1;
        for (_, entry) in self.entries.iter_mut() {
            (entry.urgency, entry.is_due) = (0.0, false);
        }
    }

    /// Keeps an asset's room for this frame. It is requested only if its entry is then made due. `guess_bytes` is its
    /// size, for as long as that is not known.
    pub(crate) fn want(&mut self, key: Key, urgency: f32, guess_bytes: usize) -> &mut Entry {
        let entry = self.entries.get_or_insert(key, Entry::of_size(guess_bytes));
        (entry.urgency, entry.used_in) = (entry.urgency.max(urgency), self.frame);
        entry
    }

    /// Wants a generated texture that has only one size.
    pub(crate) fn want_generated(&mut self, texture: GeneratedTexture, urgency: f32) {
        self.want(Key::Generated(texture), urgency, texture_bytes(texture.side().pow(2))).is_due =
            true;
    }

    /// Of a texture's `sizes`, from small to large, wants the smallest first. Then it wants the one with enough texels
    /// for `repeat_px`, which is what one repeat takes on screen, or else the sharpest that has room. `size_px` is the
    /// size of what the texture lies on.
    pub(crate) fn want_sizes(&mut self, sizes: &[TextureSize], repeat_px: f32, size_px: f32) {
        let enough =
            sizes.iter().rev().skip(1).filter(|size| f32::from(size.side) < repeat_px).count();
        let (frame, cutoff) = (self.frame, self.cutoff);
        // From the sharpest down: whether a level has been met that is drawn, or one that soon will be.
        let (mut is_shown, mut is_covered) = (false, false);
        for (index, &TextureSize { key, side }) in sizes.iter().enumerate().rev() {
            let entry = if index <= enough {
                let urgency = if index == 0 { size_px } else { size_px / 64.0 };
                self.want(key, urgency, texture_bytes(usize::from(side).pow(2)))
            } else {
                let Some(entry) = self.entries.get_mut(key) else { continue };
                entry
            };
            let is_chosen = index <= enough && !is_covered && entry.has_room(cutoff);
            entry.is_due |= is_chosen || index == 0 && !is_shown;
            is_covered |= is_chosen || !matches!(entry.state, State::Absent);
            if !is_shown && matches!(entry.state, State::Texture(_)) {
                (entry.used_in, is_shown) = (frame, true);
            }
        }
    }

    /// An asset's entry, if it has ever been wanted.
    pub(crate) fn entry(&self, key: Key) -> Option<&Entry> {
        self.entries.get(key)
    }

    /// Whether an asset has failed, or is wanted and has no room.
    pub(crate) fn will_not_come(&self, key: Key) -> bool {
        self.entry(key).is_some_and(|entry| match entry.state {
            State::Failed => true,
            State::Absent => entry.urgency > 0.0 && !entry.has_room(self.cutoff),
            _ => false,
        })
    }

    /// The bytes of a [`Key::Blob`], once they have arrived.
    pub(crate) fn blob(&self, blob: BlobId) -> Option<&Vec<u8>> {
        if let State::Blob(bytes) = &self.entry(Key::Blob(blob))?.state {
            Some(bytes)
        } else {
            None
        }
    }

    /// A [`Key::Derived`] of that type, once it is ready.
    pub(crate) fn derived<T: Derived>(&self, blob: BlobId) -> Option<&T> {
        let entry =
            self.entry(Key::Derived(blob)).filter(|entry| matches!(entry.state, State::Derived))?;
        (entry.derived.as_deref()? as &dyn Any).downcast_ref()
    }

    /// A texture, once it is ready.
    pub(crate) fn texture(&self, key: Key) -> Option<&Texture> {
        if let State::Texture(texture) = &self.entry(key)?.state { Some(texture) } else { None }
    }

    /// A generated texture, or a neutral one until that is ready.
    pub(crate) fn generated(&self, texture: GeneratedTexture) -> &Texture {
        self.texture(Key::Generated(texture)).unwrap_or(&self.blanks()[0])
    }

    pub(crate) fn pending(&self) -> usize {
        let unfinished = |entry: &Entry| match entry.state {
            State::Absent => entry.is_due && entry.has_room(self.cutoff),
            State::Requested(_) | State::Arrived(_) => true,
            State::Blob(_) | State::Derived | State::Texture(_) | State::Failed => false,
        };
        self.entries.iter().filter(|(_, entry)| unfinished(entry)).count()
            + usize::from(self.is_unsettled)
    }
}
