//! Which assets have room in memory, and which are evicted.
//!
//! Those that improve the picture most for each byte come first. So where memory is short, textures
//! and meshes fall back to coarser levels, the largest and furthest first.

use farfield_world::memory::texture_bytes;

use super::{Assets, Entry, State};
use crate::gpu::size_of_image;
use crate::memory::{Claim, cutoff};
use crate::request::{Outbox, Reply};

impl Entry {
    fn claim(&self) -> Claim {
        Claim { worth: self.urgency / (self.bytes + 1) as f32, bytes: self.bytes }
    }

    /// Whether it is wanted, and worth its bytes.
    pub(super) fn has_room(&self, cutoff: f32) -> bool {
        self.urgency > 0.0 && self.claim().worth >= cutoff
    }

    pub(super) fn held_bytes(&self) -> usize {
        match &self.state {
            State::Absent | State::Requested(_) | State::Failed => 0,
            State::Arrived(Reply::Failed(_)) => 0,
            State::Arrived(Reply::Bytes(bytes)) | State::Blob(bytes) => bytes.len(),
            State::Arrived(Reply::Image(image)) => {
                size_of_image(image).iter().product::<usize>() * 4
            }
            State::Derived => self.derived.as_ref().map_or(0, |derived| derived.bytes()),
            State::Texture(texture) => texture_bytes(texture.size[0] * texture.size[1]),
        }
    }
}

impl Assets {
    /// Decides which of this frame's wants have room in `limit` bytes.
    pub(crate) fn admit(&mut self, limit: usize) {
        let wanted = self.entries.iter().filter(|(_, entry)| entry.urgency > 0.0);
        let claims: Vec<Claim> = wanted.map(|(_, entry)| entry.claim()).collect();
        let earlier = std::mem::replace(&mut self.cutoff, cutoff(&claims, limit));
        self.is_unsettled = earlier != self.cutoff;
    }

    /// Of the assets that have no room or are not wanted, keeps those used last: up to `cache_limit`
    /// bytes of them, and never past `limit` in all. Returns whether anything was evicted.
    pub(crate) fn evict(&mut self, limit: usize, cache_limit: usize, outbox: &mut Outbox) -> bool {
        // What has just arrived may be larger than was guessed.
        self.admit(limit);
        let (frame, least_worth) = (self.frame, self.cutoff);
        let recency = |entry: &Entry| 1.0 / (1 + frame - entry.used_in) as f32;
        let (mut room, mut spare) = (limit, Vec::new());
        for (_, entry) in self.entries.iter() {
            let bytes = entry.held_bytes();
            if entry.has_room(least_worth) {
                room = room.saturating_sub(entry.bytes.max(bytes));
            } else if bytes > 0 {
                spare.push(Claim { worth: recency(entry), bytes });
            }
        }
        let least_recency = cutoff(&spare, room.min(cache_limit));
        if least_recency == 0.0 {
            return false;
        }
        for (_, entry) in self.entries.iter_mut() {
            if entry.has_room(least_worth) || recency(entry) >= least_recency {
                continue;
            }
            match entry.state {
                // Fetching it again would fail again.
                State::Failed => continue,
                State::Requested(ticket) => outbox.cancelled.push(ticket),
                _ => {}
            }
            (entry.state, entry.derived) = (State::Absent, None);
        }
        true
    }

    pub(crate) fn bytes(&self) -> usize {
        self.entries.iter().map(|(_, entry)| entry.held_bytes()).sum()
    }
}
