//! A pyramid as it is sent: a tree of blobs, each with some tiles and the way to finer ones.

use std::sync::Arc;

use super::{Channel, FINEST_LEVEL, Square, Tile, TileKey};
use crate::features::overlays::LAST_PAINTED_SURFACE;
use crate::stream::{BlobId, BlobKind, DecodeError, Opened};
use crate::world::Area;
use crate::{wire, wire_struct};

/// A paint file embeds a chunk, so every version of a chunk must stay readable.
const KIND: BlobKind = BlobKind { tag: *b"FFS", version: 1 };

/// How a manifest names a pyramid.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PyramidLink {
    /// The chunk with its coarsest tiles.
    pub root: BlobId,
    /// Where it has anything.
    pub area: Area,
}

/// One blob of a pyramid.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Chunk {
    /// Its tiles, all of them encoded.
    pub tiles: Vec<(TileKey, Arc<Tile>)>,
    /// What was left out.
    pub links: Vec<ChunkLink>,
}

/// Names the chunk with the finer tiles inside a square.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ChunkLink {
    /// Its own tiles are not in that chunk.
    pub square: Square,
    /// The chunk.
    pub blob: BlobId,
}

impl Chunk {
    /// The bytes that are published.
    pub fn encode(&self) -> Vec<u8> {
        KIND.seal(&wire::encode(self))
    }

    /// Reads what [`Self::encode`] wrote. Every level and channel of the result exists.
    pub fn decode(bytes: &[u8]) -> Result<Self, DecodeError> {
        let Opened { version, body } = KIND.open(bytes)?;
        let chunk: Self = wire::decode(body, version).ok_or(DecodeError::Damaged)?;
        let tiles_exist = chunk.tiles.iter().all(|((channel, square), _)| {
            square.level <= FINEST_LEVEL
                && match *channel {
                    Channel::Calm(level) => level <= FINEST_LEVEL,
                    Channel::Surface(index) => index <= LAST_PAINTED_SURFACE,
                    Channel::Lift | Channel::Shift | Channel::Growth(_) => true,
                }
        });
        let links_exist = chunk.links.iter().all(|link| link.square.level < FINEST_LEVEL);
        if tiles_exist && links_exist { Ok(chunk) } else { Err(DecodeError::Damaged) }
    }
}

wire_struct!(PyramidLink { root, area });
wire_struct!(Chunk { tiles, links });
wire_struct!(ChunkLink { square, blob });
