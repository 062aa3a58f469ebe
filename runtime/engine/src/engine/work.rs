//! The work that an engine hands to its shell, and what comes back.

use super::Engine;
use crate::assets::Cost;
use crate::request::{Lane, Reply, Request, Ticket};

impl Engine {
    /// The most urgent work of a lane that has not been handed out.
    pub fn next_request(&mut self, lane: Lane) -> Option<Request> {
        match lane {
            // Tiles wait for what the systems fetch, so that comes before any asset.
            Lane::Network => {
                self.system_request(lane).or_else(|| self.asset_request(lane, Cost::Quick))
            }
            Lane::Compute => self.next_job(),
        }
    }

    /// Ground to stand on comes first, then its textures, then its detail, and last the large textures.
    fn next_job(&mut self) -> Option<Request> {
        if !self.terrain.tiles.lacks_a_root()
            && let Some(request) = self.asset_request(Lane::Compute, Cost::Quick)
        {
            return Some(request);
        }
        // Systems take every other turn from the ground's detail, and fewer while that lags, as in a fast flight.
        let turns = if self.terrain.is_roughed_in() { 2 } else { 4 };
        if self.outbox.issued.is_multiple_of(turns)
            && let Some(request) = self.system_request(Lane::Compute)
        {
            return Some(request);
        }
        (self.terrain.tiles.next_request(&mut self.outbox))
            .or_else(|| self.system_request(Lane::Compute))
            .or_else(|| self.asset_request(Lane::Compute, Cost::Slow))
    }

    fn asset_request(&mut self, lane: Lane, cost: Cost) -> Option<Request> {
        self.assets.next_request(lane, cost, &mut self.outbox)
    }

    fn system_request(&mut self, lane: Lane) -> Option<Request> {
        self.systems
            .iter_mut()
            .find_map(|system| system.next_request(lane, &mut self.terrain, &mut self.outbox))
    }

    /// Takes the outcome of a request. It costs little until the next frame.
    pub fn deliver(&mut self, ticket: Ticket, reply: Reply) {
        let mut unclaimed = self.assets.deliver(ticket, reply);
        for system in self.systems.iter_mut() {
            unclaimed = unclaimed.and_then(|reply| {
                system.deliver(ticket, reply, &mut self.terrain, &mut self.outbox)
            });
        }
        if let Some(reply) = unclaimed {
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
