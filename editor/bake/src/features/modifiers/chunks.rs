//! Packs a pyramid's tiles into few blobs, so that a player fetches little that it does not need.

use std::collections::BTreeMap;

use farfield_formats::features::modifiers::raster::{
    Chunk, ChunkLink, FINEST_LEVEL, PyramidLink, RasterPyramid, Square,
};

use crate::Blob;

/// Finer tiles travel with the coarser ones while they take no more than this: a request of their
/// own would cost a slow line as much time.
const INLINE_BYTES: usize = 4000;

/// Finer tiles are inlined only while the chunk stays under this size.
const CHUNK_BYTES: usize = 16_000;

/// About what a key or a link takes.
const ENTRY_BYTES: usize = 12;

#[derive(Debug, PartialEq)]
pub(super) struct PackedPyramid {
    pub(super) link: PyramidLink,
    pub(super) blobs: Vec<Blob>,
}

fn size_of(chunk: &Chunk) -> usize {
    chunk.tiles.iter().map(|(_, tile)| tile.size() + ENTRY_BYTES).sum::<usize>()
        + chunk.links.len() * 2 * ENTRY_BYTES
}

impl PackedPyramid {
    /// Packs a pyramid. All of its tiles must be encoded.
    pub(super) fn of(pyramid: &RasterPyramid) -> Self {
        let mut blobs = Vec::new();
        // For each square of the level in hand, all that is inside it. The root holds the coarsest.
        let mut insides: BTreeMap<Option<Square>, Chunk> = BTreeMap::new();
        for level in (0..=FINEST_LEVEL).rev() {
            let parent = |Square { place, .. }: Square| {
                level
                    .checked_sub(1)
                    .map(|level| Square { level, place: place.map(|axis| axis >> 1) })
            };
            let finer = std::mem::take(&mut insides);
            for (key, tile) in pyramid.tiles.iter().filter(|((_, square), _)| square.level == level)
            {
                insides.entry(parent(key.1)).or_default().tiles.push((*key, tile.clone()));
            }
            for (square, mut inside) in
                finer.into_iter().filter_map(|(square, inside)| Some((square?, inside)))
            {
                let outer = insides.entry(parent(square)).or_default();
                if size_of(&inside) <= INLINE_BYTES
                    && size_of(outer) + size_of(&inside) <= CHUNK_BYTES
                {
                    outer.tiles.append(&mut inside.tiles);
                    outer.links.append(&mut inside.links);
                } else {
                    let blob = Blob::new(inside.encode());
                    outer.links.push(ChunkLink { square, blob: blob.id });
                    blobs.push(blob);
                }
            }
        }
        let root = Blob::new(insides.remove(&None).unwrap_or_default().encode());
        let link = PyramidLink { root: root.id, area: pyramid.area };
        blobs.push(root);
        Self { link, blobs }
    }
}
