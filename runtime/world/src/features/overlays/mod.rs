//! Where each overlay shows on a tile.

use farfield_formats::wire::{Reader, Wire, Writer};
use farfield_formats::wire_struct;
use glam::DVec2;

use crate::space::Node;
use crate::terrain::NodePoints;
use crate::tile::{CELLS, PATCH_DEPTH, SIDE, Texel};
use crate::{Generator, Land, Runnable};

/// A tile shows no more overlays, which bounds its memory. Those that come first in the list of modifiers win.
const MOST_MASKS: usize = 24;

/// A share of a point that is too small to show.
const TRACE: f32 = 0.1;

/// How much of each of some points is covered by each overlay.
pub(crate) struct Masks {
    points: usize,
    layers: Vec<MaskLayer>,
}

struct MaskLayer {
    id: u8,
    shares: Vec<f32>,
}

impl Masks {
    /// Has an overlay take that share of a point from those that are there. With no `id`, the ground itself does.
    pub(crate) fn replace(&mut self, index: usize, id: Option<u8>, cover: f32) {
        if cover > 0.0 {
            let others = self.layers.iter_mut().filter(|layer| Some(layer.id) != id);
            others.for_each(|layer| layer.shares[index] *= 1.0 - cover);
            self.add(index, id, cover);
        }
    }

    /// Has an overlay cover that share of a point, and leaves the others under it.
    pub(crate) fn add(&mut self, index: usize, id: Option<u8>, cover: f32) {
        let Some(id) = id else { return };
        if cover > TRACE
            && self.layers.len() < MOST_MASKS
            && self.layers.iter().all(|layer| layer.id != id)
        {
            self.layers.push(MaskLayer { id, shares: vec![0.0; self.points] });
        }
        if let Some(layer) = self.layers.iter_mut().find(|layer| layer.id == id) {
            layer.shares[index] += (1.0 - layer.shares[index]) * cover;
        }
    }
}

/// One overlay that shows on a tile.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MaskEntry {
    /// The id of the overlay.
    pub id: u8,
    /// A bit for each of the tile's 8 x 8 smallest patches that has some of it, row by row.
    pub patches: u64,
}

wire_struct!(MaskEntry { id, patches });

/// The result of a [`MaskJob`].
#[derive(Clone, Debug)]
pub struct TileMasks<'a> {
    /// The overlays that show.
    pub entries: Vec<MaskEntry>,
    /// Maps of [`SIDE`]² texels. Each has the masks of four entries, one in each channel.
    pub maps: &'a [u8],
}

impl<'a> TileMasks<'a> {
    /// The size of one of its maps.
    pub const MAP_BYTES: usize = SIDE * SIDE * size_of::<Texel>();

    /// `None` if it is damaged.
    pub fn from_bytes(bytes: &'a [u8]) -> Option<Self> {
        let from = &mut Reader::new(bytes, u8::MAX);
        let (entries, maps): (Vec<MaskEntry>, _) = (Wire::read(from), from.slice());
        (maps.len() == entries.len().div_ceil(4) * Self::MAP_BYTES)
            .then_some(Self { entries, maps })
    }
}

/// Makes the masks of one tile.
#[derive(Clone, Debug, PartialEq)]
pub struct MaskJob {
    /// The ground, with the data that lies under the tile.
    pub land: Land,
    /// The tile.
    pub node: Node,
}

wire_struct!(MaskJob { land, node });

impl Runnable for MaskJob {
    fn run(&self) -> Vec<u8> {
        let generator = Generator::of(&self.land);
        let space = generator.space();
        let points =
            NodePoints::across(space, self.node, DVec2::ZERO, 1.0 / CELLS as f64, [SIDE; 2]);
        let mut masks = Masks { points: SIDE * SIDE, layers: Vec::new() };
        generator.lay_overlays(points.query(space), &mut masks);

        let (mut entries, mut maps) =
            (Vec::new(), vec![0; masks.layers.len().div_ceil(4) * TileMasks::MAP_BYTES]);
        for (slot, MaskLayer { id, shares }) in masks.layers.into_iter().enumerate() {
            let mut patches = 0;
            for (index, share) in shares.into_iter().enumerate() {
                maps[slot / 4 * TileMasks::MAP_BYTES + index * 4 + slot % 4] =
                    (share * 255.0) as u8;
                patches |= if share > TRACE { patches_around(index) } else { 0 };
            }
            entries.push(MaskEntry { id, patches });
        }
        let mut to = Writer::default();
        entries.write(&mut to);
        to.varint(maps.len() as u32);
        to.bytes(&maps);
        to.0
    }
}

/// A texel on the border between patches belongs to each of them.
fn patches_around(texel: usize) -> u64 {
    let [columns, rows] = [texel % SIDE, texel / SIDE].map(|at| {
        [at.saturating_sub(1), at.min(CELLS - 1)].map(|cell| (cell << PATCH_DEPTH) / CELLS)
    });
    rows.iter()
        .fold(0, |bits, row| bits | (1 << columns[0] | 1 << columns[1]) << (row << PATCH_DEPTH))
}
