//! The terrain modifiers' painted and imported data: fetched coarse first, only under wanted tiles, and
//! evicted once no tile has a use for it.

use farfield_formats::features::modifiers::BakedModifier;
use farfield_formats::features::modifiers::raster::{
    Chunk, PyramidLink, RasterPyramid, Square, cell_m, level_for,
};
use farfield_formats::hook;
use farfield_formats::stream::{BlobId, DecodeError};
use farfield_formats::world::{Area, Site};
use farfield_world::Land;
use farfield_world::features::modifiers::{area_of, changed_areas, in_pyramid};
use farfield_world::space::{Node, Space};
use farfield_world::tile::{CELLS, SHADOW_REACH_M};

use crate::features::HAS_EDITS;
use crate::request::{Outbox, Reply, Request, Ticket, Work};
use crate::sorted_map::SortedMap;
use crate::terrain::tiles::{Lack, TileInput};

/// A chunk that is known of.
struct KnownChunk {
    root: BlobId,
    /// What it has the inside of. `None` for the root itself.
    square: Option<Square>,
    blob: BlobId,
    ticket: Option<Ticket>,
    has_arrived: bool,
    /// That of the most urgent tile that takes it this frame.
    urgency: f32,
}

impl KnownChunk {
    fn new(root: BlobId, square: Option<Square>, blob: BlobId) -> Self {
        Self { root, square, blob, ticket: None, has_arrived: false, urgency: 0.0 }
    }

    fn is_due(&self) -> bool {
        !self.has_arrived && self.urgency > 0.0
    }
}

#[derive(Default)]
pub(crate) struct ChunkCache {
    modifiers: Vec<BakedModifier<PyramidLink>>,
    /// The ground that each modifier can brush delta or shade. Finding that traces a path's whole curve.
    reaches: Vec<Area>,
    /// By their root.
    arrived: SortedMap<BlobId, RasterPyramid>,
    chunks: Vec<KnownChunk>,
}

/// The part of one pyramid that one tile is made from.
struct Footprint {
    area: Area,
    finest_level: u8,
}

impl Footprint {
    /// `None` if the tile lies outside the modifier's `reach`.
    fn of(
        modifier: &BakedModifier<PyramidLink>,
        reach: &Area,
        space: &Space,
        node: Node,
    ) -> Option<Self> {
        let under = space.moved_to(modifier.site_deg).area_of(node);
        let (area, step_m) = in_pyramid(&modifier.shape, under, space.size_m(node) / CELLS as f64);
        reach.meets(&under).then(|| Self { area, finest_level: level_for(step_m) })
    }

    /// Whether it takes any tile of `level` in that square. Shadows are sought further on each
    /// coarser level, and the finest needs only enough to interpolate.
    fn takes(&self, level: u8, square: Square) -> bool {
        let margin = cell_m(level) * if level < self.finest_level { 40.0 } else { 6.0 };
        level <= self.finest_level && square.area().meets(&self.area.widened(margin))
    }
}

impl ChunkCache {
    /// Keeps what it has of the pyramids that stay. Returns where the modifiers differ, unless they are the same.
    pub(super) fn set_modifiers(
        &mut self,
        modifiers: &[BakedModifier<PyramidLink>],
        outbox: &mut Outbox,
    ) -> Option<Vec<(Site, Area)>> {
        if self.modifiers.len() == modifiers.len() && (!HAS_EDITS || self.modifiers == modifiers) {
            return None;
        }
        let old = std::mem::replace(&mut self.modifiers, modifiers.to_vec());
        // The first ones come before any tile.
        let changed = if HAS_EDITS { changed_areas(&old, modifiers) } else { Vec::new() };
        let reach =
            |modifier| area_of(modifier, |link: &PyramidLink| link.area).widened(SHADOW_REACH_M);
        self.reaches = modifiers.iter().map(reach).collect();
        let roots = || modifiers.iter().filter_map(|modifier| Some(modifier.shape.file()?.root));
        self.arrived.retain(|root, _| roots().any(|named| named == root));
        self.chunks.retain(|chunk| {
            let stays = roots().any(|named| named == chunk.root);
            if !stays {
                outbox.cancelled.extend(chunk.ticket);
            }
            stays
        });
        for root in roots() {
            if !self.chunks.iter().any(|chunk| chunk.root == root) {
                self.chunks.push(KnownChunk::new(root, None, root));
            }
        }
        Some(changed)
    }

    /// Past `allowance` bytes, evicts every chunk that no tile wants, except the coarsest of each
    /// pyramid. True if any was evicted.
    pub(super) fn evict_unwanted(&mut self, allowance: usize, outbox: &mut Outbox) -> bool {
        let before = self.bytes();
        if before <= allowance {
            return false;
        }
        let is_spare = |chunk: &&mut KnownChunk| {
            chunk.has_arrived && chunk.urgency == 0.0 && chunk.square.is_some()
        };
        while let Some(chunk) = self.chunks.iter_mut().find(is_spare) {
            chunk.has_arrived = false;
            let KnownChunk { root, square, .. } = *chunk;
            let is_inside = |inner: Square| square.is_some_and(|square| square.contains(inner));
            if let Some(pyramid) = self.arrived.get_mut(root) {
                pyramid.tiles.retain(|((_, inner), _)| !is_inside(*inner));
            }
            // The chunk will name its finer ones again when it comes back.
            self.chunks.retain(|finer| {
                let goes = finer.root == root && finer.square.is_some_and(is_inside);
                if goes {
                    outbox.cancelled.extend(finer.ticket);
                }
                !goes
            });
        }
        self.bytes() < before
    }

    pub(super) fn bytes(&self) -> usize {
        let tiles = self.arrived.iter().flat_map(|(_, pyramid)| &pyramid.tiles);
        tiles.map(|(_, tile)| tile.memory_bytes()).sum()
    }

    pub(super) fn next_request(&mut self, outbox: &mut Outbox) -> Option<Request> {
        let due = self.chunks.iter_mut().filter(|chunk| chunk.ticket.is_none() && chunk.is_due());
        let chunk = due.max_by_key(|chunk| chunk.urgency.to_bits())?;
        let request = outbox.request(Work::Fetch(chunk.blob));
        chunk.ticket = Some(request.ticket);
        Some(request)
    }

    /// Gives the reply back if the ticket is not for a chunk. The ground does without one that fails.
    pub(super) fn deliver(
        &mut self,
        ticket: Ticket,
        reply: Reply,
        outbox: &mut Outbox,
    ) -> Option<Reply> {
        let Some(index) = self.chunks.iter().position(|chunk| chunk.ticket == Some(ticket)) else {
            return Some(reply);
        };
        hook!(Rasters, self.receive(index, &reply, outbox));
        None
    }

    fn receive(&mut self, index: usize, reply: &Reply, outbox: &mut Outbox) {
        let known = &mut self.chunks[index];
        (known.ticket, known.has_arrived) = (None, true);
        let KnownChunk { root, square, blob, .. } = *known;
        let chunk = match reply {
            Reply::Bytes(bytes) => Chunk::decode(bytes).map_err(DecodeError::reason),
            Reply::Failed(why) => Err(why.as_str()),
            Reply::Image(_) => Err(DecodeError::Damaged.reason()),
        };
        let Chunk { tiles, links } = match chunk {
            Ok(chunk) => chunk,
            Err(why) => return outbox.report(&blob.path(), why),
        };
        let pyramid = self.arrived.get_or_insert(root, RasterPyramid::default());
        tiles.into_iter().for_each(|(key, tile)| *pyramid.entry(key) = tile);
        // Each link must lead deeper, or a loop of them would be fetched for ever.
        for link in links
            .into_iter()
            .filter(|link| square.is_none_or(|square| link.square.level > square.level))
        {
            self.chunks.push(KnownChunk::new(root, Some(link.square), link.blob));
        }
    }

    /// How many chunks are wanted or under way.
    pub(super) fn pending(&self) -> usize {
        self.chunks.iter().filter(|chunk| chunk.ticket.is_some() || chunk.is_due()).count()
    }
}

impl TileInput for ChunkCache {
    fn forget_wants(&mut self) {
        self.chunks.iter_mut().for_each(|chunk| chunk.urgency = 0.0);
    }

    fn want(&mut self, space: &Space, node: Node, urgency: f32) -> Lack {
        let mut lacks = Lack::Nothing;
        if self.chunks.is_empty() {
            return lacks;
        }
        for (modifier, reach) in self.modifiers.iter().zip(&self.reaches) {
            let Some(link) = modifier.shape.file() else { continue };
            let Some(footprint) = Footprint::of(modifier, reach, space, node) else { continue };
            for chunk in self.chunks.iter_mut().filter(|chunk| chunk.root == link.root) {
                if chunk.square.is_none_or(|square| footprint.takes(square.level + 1, square)) {
                    chunk.urgency = chunk.urgency.max(urgency);
                    if !chunk.has_arrived {
                        lacks = lacks.max(chunk.square.map_or(Lack::Everything, |_| Lack::Detail));
                    }
                }
            }
        }
        lacks
    }

    /// A modifier whose data has not begun to arrive is left out.
    fn add_to(&self, land: &mut Land, space: &Space, node: Option<Node>) {
        for (modifier, reach) in self.modifiers.iter().zip(&self.reaches) {
            let footprint = node.and_then(|node| Footprint::of(modifier, reach, space, node));
            if node.is_some() && footprint.is_none() {
                continue;
            }
            land.modifiers.extend(modifier.with_file(|link| {
                let mut tiles = self.arrived.get(link.root)?.tiles.clone();
                if let Some(footprint) = &footprint {
                    tiles.retain(|((_, square), _)| footprint.takes(square.level, *square));
                }
                Some(RasterPyramid { area: link.area, tiles })
            }));
        }
    }
}
