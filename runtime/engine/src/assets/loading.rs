//! From a request for an asset to its upload.

use farfield_formats::hook;
use farfield_formats::stream::DecodeError;
use farfield_world::pattern;

use super::{Assets, Entry, Key, State};
use crate::gpu::{Gpu, GpuError, Texture, size_of_image};
use crate::request::{Budget, Lane, Outbox, Reply, Request, Ticket, Work};

/// How long an asset's work takes.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Cost {
    Quick,
    /// A large generated texture takes as long as dozens of tiles.
    Slow,
}

impl Key {
    fn cost(self) -> Cost {
        let is_large = matches!(self, Self::Generated(texture) if texture.side() > pattern::SIDE);
        if is_large { Cost::Slow } else { Cost::Quick }
    }
}

impl Assets {
    /// The most urgent asset of that lane and cost which is due, and has room.
    pub(crate) fn next_request(
        &mut self,
        lane: Lane,
        cost: Cost,
        outbox: &mut Outbox,
    ) -> Option<Request> {
        let (key, entry) = (self.entries.iter())
            .filter(|(key, _)| key.is_fetched() == (lane == Lane::Network) && key.cost() == cost)
            .filter(|(_, entry)| entry.is_absent() && entry.is_due && entry.has_room(self.cutoff))
            .max_by(|a, b| a.1.urgency.total_cmp(&b.1.urgency))?;
        let request = outbox.request(match key {
            Key::Blob(blob) => Work::Fetch(blob),
            Key::Derived(_) => Work::Run(entry.derived.as_ref()?.job(self)),
            Key::Image(blob) => Work::FetchImage(blob),
            Key::Generated(texture) => Work::Run(texture.into()),
        });
        self.entries.get_mut(key)?.state = State::Requested(request.ticket);
        Some(request)
    }

    /// Gives the reply back if the ticket is not for an asset.
    pub(crate) fn deliver(&mut self, ticket: Ticket, reply: Reply) -> Option<Reply> {
        let awaits =
            |entry: &Entry| matches!(entry.state, State::Requested(awaited) if awaited == ticket);
        let Some((_, entry)) = self.entries.iter_mut().find(|(_, entry)| awaits(entry)) else {
            return Some(reply);
        };
        entry.state = State::Arrived(reply);
        None
    }

    /// Uploads what has arrived: at least one piece, so that a slow machine still gets there.
    pub(crate) fn upload(&mut self, gpu: &Gpu, budget: &Budget, outbox: &mut Outbox) {
        for (key, entry) in self.entries.iter_mut() {
            while matches!(entry.state, State::Arrived(_)) {
                match entry.upload_piece(gpu, key) {
                    Ok(None) => {}
                    Ok(Some(state)) => {
                        entry.state = state;
                        entry.bytes = entry.held_bytes();
                        self.arrivals += 1;
                    }
                    Err(why) => {
                        (entry.state, entry.derived, entry.bytes) = (State::Failed, None, 0);
                        let path = key.blob().map(|blob| blob.path());
                        outbox.report(path.as_deref().unwrap_or("A generated texture"), &why);
                    }
                }
                if budget.left_ms() <= 0.0 {
                    return;
                }
            }
        }
    }
}

impl Entry {
    /// The entry's next state, or `None` while it has more pieces to come.
    fn upload_piece(&mut self, gpu: &Gpu, key: Key) -> Result<Option<State>, String> {
        let damaged = || String::from(DecodeError::Damaged.reason());
        let ready = |texture: Result<Texture, GpuError>| {
            texture.map(|texture| Some(State::Texture(texture))).map_err(|error| error.0)
        };
        let State::Arrived(reply) = &mut self.state else { return Ok(None) };
        match (key, reply, &mut self.derived) {
            (_, Reply::Failed(why), _) => Err(why.clone()),
            (Key::Blob(_), Reply::Bytes(bytes), _) => Ok(Some(State::Blob(std::mem::take(bytes)))),
            (Key::Derived(_), Reply::Bytes(result), Some(derived)) => {
                Ok(derived.upload_piece(gpu, result)?.then_some(State::Derived))
            }
            (Key::Generated(texture), Reply::Bytes(texels), _)
                if texels.len() >= texture.side().pow(2) * 4 =>
            {
                ready(Texture::tiling(gpu, [texture.side(); 2], texels))
            }
            (Key::Image(_), Reply::Image(image), _) => {
                let upload = || {
                    let can_tile = size_of_image(image).iter().all(|side| side.is_power_of_two());
                    can_tile.then(|| Texture::of_image(gpu, image))
                };
                ready(hook!(Textures, upload()).flatten().ok_or_else(damaged)?)
            }
            _ => Err(damaged()),
        }
    }
}
