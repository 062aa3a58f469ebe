//! A sheet as it is sent: a tree of blobs, each with some tiles and the way to finer ones.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Area, Channel, FINEST_LEVEL, Square, Tile, TileKey};
use crate::stream::{BlobId, DecodeError, seal, unseal};

const KIND: &[u8; 3] = b"FFS";

/// How a manifest names a sheet.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct SheetLink {
    /// The parcel with its coarsest tiles.
    pub root: BlobId,
    /// Where it has anything.
    pub area: Area,
}

/// One blob of a sheet.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Parcel {
    /// None is wet.
    pub tiles: Vec<(TileKey, Arc<Tile>)>,
    /// What was left out.
    pub links: Vec<ParcelLink>,
}

/// Names the parcel with the finer tiles inside a square.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ParcelLink {
    /// Its own tiles are not in that parcel.
    pub square: Square,
    /// The parcel.
    pub blob: BlobId,
}

impl Parcel {
    /// The bytes that are published.
    pub fn encode(&self) -> Vec<u8> {
        seal(KIND, self)
    }

    /// Reads what [`Self::encode`] wrote. Every level and channel of the result exists.
    pub fn decode(bytes: &[u8]) -> Result<Self, DecodeError> {
        let parcel: Self = unseal(KIND, bytes)?;
        let tiles_exist = parcel.tiles.iter().all(|((channel, square), _)| {
            square.level <= FINEST_LEVEL
                && match *channel {
                    Channel::Calm(level) => level <= FINEST_LEVEL,
                    Channel::Surface(index) => index <= 4,
                    Channel::Lift | Channel::Shift | Channel::Growth(_) => true,
                }
        });
        let links_exist = parcel.links.iter().all(|link| link.square.level < FINEST_LEVEL);
        if tiles_exist && links_exist { Ok(parcel) } else { Err(DecodeError::Damaged) }
    }
}
