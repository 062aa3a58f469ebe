//! The work that an engine hands to its shell, and what comes back.

use super::Engine;
use crate::{Lane, Reply, Request, Ticket};

impl Engine {
    /// The most urgent work of a lane that has not been handed out.
    pub fn next_request(&mut self, lane: Lane) -> Option<Request> {
        let Self { terrain, assets, cells, outbox, .. } = self;
        if let Some(chunk) =
            (lane == Lane::Network).then(|| terrain.tiles.pyramids.next_request(outbox)).flatten()
        {
            return Some(chunk);
        }
        // Ground to stand on comes first, then its textures, then its detail, and then theirs.
        let tiles_first = lane == Lane::Compute && terrain.tiles.lacks_a_root();
        let asset = if tiles_first { None } else { assets.next_request(lane, false, outbox) };
        // Plants take every other turn from that detail, and fewer while it lags, as in a fast flight.
        let (computes, turns) =
            (lane == Lane::Compute, if terrain.is_roughed_in() { 2 } else { 4 });
        let is_plants_turn = outbox.issued % turns == 0;
        asset
            .or_else(|| {
                (computes && is_plants_turn).then(|| cells.next_request(terrain, outbox))?
            })
            .or_else(|| {
                computes.then(|| {
                    terrain
                        .tiles
                        .next_request(outbox)
                        .or_else(|| cells.next_request(terrain, outbox))
                })?
            })
            .or_else(|| assets.next_request(lane, true, outbox))
    }

    /// Takes the outcome of a request. It costs little until the next update.
    pub fn deliver(&mut self, ticket: Ticket, reply: Reply) {
        let reply =
            self.assets.deliver(ticket, reply).and_then(|reply| self.cells.deliver(ticket, reply));
        if let Some(reply) = reply
            .and_then(|reply| self.terrain.tiles.pyramids.deliver(ticket, reply, &mut self.outbox))
        {
            self.terrain.tiles.deliver(ticket, reply);
        }
    }

    /// Requests that are no longer wanted. Replying to one does no harm.
    pub fn take_cancelled(&mut self) -> Vec<Ticket> {
        std::mem::take(&mut self.outbox.cancelled)
    }

    /// What has gone wrong since the last call. The engine carries on without those parts.
    pub fn take_messages(&mut self) -> Vec<String> {
        std::mem::take(&mut self.outbox.messages)
    }
}
