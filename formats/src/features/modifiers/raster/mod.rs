//! Raster pyramids: painted or imported numbers over the ground, stored only where there are any.
//!
//! A pyramid is a stack of lattices, each twice as fine as the one before. A point holds what the
//! four-point rule (Dubuc 1986) misses when it interpolates the coarser lattice. So smooth things
//! need no fine tiles, each tile decodes on its own, and a view from afar needs only coarse ones.

mod chunk;
mod codec;

pub use chunk::{Chunk, ChunkLink, PyramidLink};

use std::sync::{Arc, OnceLock};

use crate::wire::{Reader, Wire, Writer};
use crate::world::Area;
use crate::{wire_enum, wire_struct};

/// Points along a tile's side. Neighbours share none.
pub const TILE_SIDE: usize = 64;

/// Its points are half a metre apart.
pub const FINEST_LEVEL: u8 = 13;

/// Painted heights fade out over the last so many metres of their pyramid's area. Rounding leaves a
/// trace far around each stroke, which would end there in a step.
pub const FADE_M: f64 = 8.0;

/// The distance between two points of a level.
pub fn cell_m(level: u8) -> f64 {
    4096.0 / f64::from(1_u32 << level)
}

/// The finest level whose points are at least `step_m` apart, or else the coarsest.
pub fn level_for(step_m: f64) -> u8 {
    (0..FINEST_LEVEL).find(|&level| cell_m(level + 1) < step_m).unwrap_or(FINEST_LEVEL)
}

/// What a pyramid's numbers mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Channel {
    /// Metres that are added. In a heightmap: the share of its range.
    Lift,
    /// Metres that are added to bring the ground back to its pins.
    Shift,
    /// From 0 to 1: how much is taken out of the generated relief that is finer than this level.
    Calm(u8),
    /// From 0 to 1: how much shows of a zone's surface, of the cliffs' after the four zones, or after that of the overlay
    /// with that id.
    Surface(u8),
    /// From -1 for none to 1 for full density: what becomes of the scatter layer with that id.
    Growth(u8),
}

/// A square of [`TILE_SIDE`]² points of one level.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Square {
    /// No more than [`FINEST_LEVEL`].
    pub level: u8,
    /// X and Z, counted in squares of that level.
    pub place: [i32; 2],
}

impl Square {
    /// Where it lies.
    pub fn area(self) -> Area {
        let side_m = cell_m(self.level) * TILE_SIDE as f64;
        let min = glam::IVec2::from(self.place).as_dvec2() * side_m;
        Area { min: min.into(), max: (min + side_m).into() }
    }

    /// Whether `other` is of a finer level, and lies inside it.
    pub fn contains(self, other: Self) -> bool {
        other.level > self.level
            && other.place.map(|axis| axis >> (other.level - self.level)) == self.place
    }
}

/// One channel's numbers in one square.
#[derive(Clone, Debug, Default)]
pub struct Tile {
    bytes: Vec<u8>,
    values: OnceLock<Vec<f32>>,
}

impl PartialEq for Tile {
    fn eq(&self, other: &Self) -> bool {
        self.bytes == other.bytes && (!self.is_dirty() || self.values == other.values)
    }
}

impl Tile {
    /// With the values rounded to multiples of `quantum`. `None` if they then are all zero.
    pub fn new(values: &[f32], quantum: f32) -> Option<Self> {
        Some(Self { bytes: codec::encode(values, quantum)?, values: OnceLock::new() })
    }

    /// Row by row. Any bytes decode to something finite.
    pub fn values(&self) -> &[f32] {
        self.values.get_or_init(|| codec::decode(&self.bytes))
    }

    /// The values, to change. The tile is dirty from then on, and cannot be sent or saved until it is made anew.
    pub fn values_mut(&mut self) -> &mut [f32] {
        self.values();
        self.bytes = Vec::new();
        self.values.get_mut().expect("they have just been decoded")
    }

    /// Whether its values have changed, and are not encoded yet.
    pub fn is_dirty(&self) -> bool {
        self.bytes.is_empty()
    }

    /// How many bytes it takes.
    pub fn size(&self) -> usize {
        self.bytes.len()
    }

    /// What it takes in memory, with its values if they have been decoded.
    pub fn memory_bytes(&self) -> usize {
        self.bytes.len() + self.values.get().map_or(0, |values| size_of_val(&values[..]))
    }
}

/// Which tile of a pyramid.
pub type TileKey = (Channel, Square);

/// The tiles that are at hand. A missing one is all zeros.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct RasterPyramid {
    /// Outside it, every channel is zero.
    pub area: Area,
    /// In the order of their keys.
    pub tiles: Vec<(TileKey, Arc<Tile>)>,
}

impl RasterPyramid {
    fn find(&self, key: TileKey) -> Result<usize, usize> {
        self.tiles.binary_search_by(|(other, _)| other.cmp(&key))
    }

    /// The tile of that key.
    pub fn tile(&self, key: TileKey) -> Option<&Tile> {
        self.find(key).ok().map(|index| &*self.tiles[index].1)
    }

    /// The place of that key's tile, which is added if need be.
    pub fn entry(&mut self, key: TileKey) -> &mut Arc<Tile> {
        let index = self.find(key).unwrap_or_else(|index| {
            self.tiles.insert(index, (key, Arc::default()));
            index
        });
        &mut self.tiles[index].1
    }

    /// The channels that have a tile, in order.
    pub fn channels(&self) -> impl Iterator<Item = Channel> {
        self.tiles.chunk_by(|a, b| a.0.0 == b.0.0).map(|run| run[0].0.0)
    }
}

wire_struct!(RasterPyramid { area, tiles });
wire_enum!(Channel { Lift, Shift, Calm(value), Surface(value), Growth(value) });
wire_struct!(Square { level, place });

impl Wire for Tile {
    fn write(&self, to: &mut Writer) {
        to.varint(self.bytes.len() as u32);
        to.bytes(&self.bytes);
    }

    fn read(from: &mut Reader) -> Self {
        Self { bytes: from.slice().into(), values: OnceLock::new() }
    }
}
