//! The masks of the tiles on screen. A job makes each, after its tile.

use farfield_formats::stream::DecodeError;
use farfield_world::features::overlays::{MaskEntry, MaskJob, TileMasks};
use farfield_world::space::Node;
use farfield_world::tile::SIDE;
use glam::{Vec4, vec3};

use crate::gpu::{Gpu, Program, Texture};
use crate::request::{Outbox, Reply, Request, Ticket, Work};
use crate::sorted_map::SortedMap;
use crate::terrain::{Patch, Terrain, smallest_patches};

#[derive(Default)]
struct Slot {
    /// `None` until its first job is done.
    entries: Option<Vec<MaskEntry>>,
    maps: Vec<Texture>,
    /// The terrain's edition when its last job began. `None` if it needs another, whatever that is.
    edition: Option<u32>,
    is_wanted: bool,
    ticket: Option<Ticket>,
    arrived: Option<Reply>,
}

#[derive(Default)]
pub(super) struct MaskCache {
    slots: SortedMap<Node, Slot>,
    /// The terrain's edition when it last had no tile to make. While tiles are being replaced, masks wait.
    edition: u32,
    /// Takes the place of the terrain's own, while a brush is down.
    #[cfg(not(target_arch = "wasm32"))]
    pub(super) stroke: Option<farfield_world::Land>,
}

/// One overlay's mask under one patch.
pub(super) struct Mask<'a> {
    tile: Node,
    map: &'a Texture,
    channel: usize,
}

impl Mask<'_> {
    /// Sets the uniforms of `mask.glsl`.
    pub(super) fn bind(&self, program: &mut Program, patch: &Patch) {
        let (depth, [column, row]) = patch.tile.within(self.tile);
        program
            .texture("u_mask", self.map)
            .set("u_mask_channel", Vec4::AXES[self.channel])
            .set("u_mask_place", vec3(column as f32, row as f32, 1.0) / (1 << depth) as f32);
    }
}

impl MaskCache {
    /// Wants a mask for each tile on screen, and uploads those that have arrived. Past `cache_limit` bytes, it drops the rest.
    pub(super) fn stream(
        &mut self,
        gpu: &Gpu,
        terrain: &Terrain,
        cache_limit: usize,
        outbox: &mut Outbox,
    ) {
        if terrain.tiles.pending() == 0 {
            self.edition = terrain.edition;
        }
        self.slots.iter_mut().for_each(|(_, slot)| slot.is_wanted = false);
        for patch in terrain.selected().iter().filter(|patch| patch.seen) {
            self.slots.get_or_insert(patch.tile, Slot::default()).is_wanted = true;
        }
        let has_room = self.bytes() <= cache_limit;
        self.slots.retain(|node, slot| {
            let stays = slot.is_wanted || has_room && terrain.shown().resident(node).is_some();
            if !stays {
                outbox.cancelled.extend(slot.ticket);
            } else if let Some(Err(why)) = slot.arrived.take().map(|reply| slot.upload(gpu, reply))
            {
                outbox.report("Some of the ground's surfaces", &why);
            }
            stays
        });
    }

    fn is_due(&self, slot: &Slot) -> bool {
        slot.is_wanted && slot.edition.is_none_or(|edition| edition < self.edition)
    }

    /// Has the masks of the tiles that pass a test made again. They show as they are until then.
    #[cfg(not(target_arch = "wasm32"))]
    pub(super) fn outdate(&mut self, is_changed: impl Fn(Node) -> bool) {
        self.slots
            .iter_mut()
            .filter(|(node, _)| is_changed(*node))
            .for_each(|(_, slot)| slot.edition = None);
    }

    /// The finest come first, since they are the nearest.
    pub(super) fn next_request(
        &mut self,
        terrain: &Terrain,
        outbox: &mut Outbox,
    ) -> Option<Request> {
        let due = self.slots.iter().filter(|(_, slot)| slot.ticket.is_none() && self.is_due(slot));
        let (node, _) = due.max_by_key(|(node, _)| node.level)?;
        let land = || terrain.tiles.land_under(&terrain.shown().recipe, node);
        #[cfg(not(target_arch = "wasm32"))]
        let land = || self.stroke.clone().unwrap_or_else(land);
        let request = outbox.request(Work::Run(MaskJob { land: land(), node }.into()));
        let slot = self.slots.get_mut(node)?;
        (slot.ticket, slot.edition) = (Some(request.ticket), Some(terrain.edition));
        Some(request)
    }

    /// Gives the reply back if the ticket is not for a mask.
    pub(super) fn deliver(&mut self, ticket: Ticket, reply: Reply) -> Option<Reply> {
        let Some((_, slot)) = self.slots.iter_mut().find(|(_, slot)| slot.ticket == Some(ticket))
        else {
            return Some(reply);
        };
        (slot.ticket, slot.arrived) = (None, Some(reply));
        None
    }

    /// The finest masks that are ready under a patch, with their tile.
    fn under(&self, patch: &Patch) -> Option<(Node, &Slot)> {
        (0..=patch.tile.level).rev().map(|level| patch.tile.ancestor(level)).find_map(|tile| {
            Some((tile, self.slots.get(tile).filter(|slot| slot.entries.is_some())?))
        })
    }

    /// The id and the mask of each overlay that shows on a patch.
    pub(super) fn masks_of(&self, patch: &Patch) -> impl Iterator<Item = (u8, Mask<'_>)> + use<'_> {
        let node = patch.node;
        self.under(patch).into_iter().flat_map(move |(tile, slot)| {
            let shown = slot.entries.iter().flatten().enumerate();
            let shown =
                shown.filter(move |(_, entry)| entry.patches & smallest_patches(node, tile) != 0);
            shown.map(move |(index, entry)| {
                (entry.id, Mask { tile, map: &slot.maps[index / 4], channel: index % 4 })
            })
        })
    }

    pub(super) fn pending(&self) -> usize {
        let is_pending =
            |slot: &Slot| self.is_due(slot) || slot.ticket.is_some() || slot.arrived.is_some();
        self.slots.iter().filter(|(_, slot)| is_pending(slot)).count()
    }

    pub(super) fn bytes(&self) -> usize {
        self.slots.iter().map(|(_, slot)| slot.maps.len() * TileMasks::MAP_BYTES).sum()
    }
}

impl Slot {
    fn upload(&mut self, gpu: &Gpu, reply: Reply) -> Result<(), String> {
        let masks = match &reply {
            Reply::Bytes(bytes) => TileMasks::from_bytes(bytes),
            Reply::Failed(why) => return Err(why.clone()),
            Reply::Image(_) => None,
        };
        let TileMasks { entries, maps } = masks.ok_or(DecodeError::Damaged.reason())?;
        let mut uploaded = Vec::new();
        for texels in maps.chunks(TileMasks::MAP_BYTES) {
            uploaded.push(Texture::map(gpu, [SIDE; 2], Some(texels)).map_err(|error| error.0)?);
        }
        (self.entries, self.maps) = (Some(entries), uploaded);
        Ok(())
    }
}
