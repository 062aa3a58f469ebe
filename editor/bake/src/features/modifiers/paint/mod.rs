//! A layer of brush strokes, and its file.

mod brush;
mod erosion;
mod shift;
mod stroke;

pub use brush::{Brush, Tool};
pub use stroke::Stroke;

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::sync::Arc;

use farfield_formats::document::{AssetPath, write_atomically};
use farfield_formats::features::modifiers::raster::{
    Channel, Chunk, FINEST_LEVEL, RasterPyramid, Tile, TileKey, cell_m,
};
use farfield_formats::features::modifiers::{BakedModifier, Shape};
use farfield_formats::world::Area;
use farfield_world::{Generator, Grid};
use glam::{DVec2, DVec3, IVec2};
use serde::{Deserialize, Serialize};

use super::pinning::{self, HeightConstraint};
use super::region::RasterRegion;
use crate::error::InFile;
use crate::{Blob, Error, Result, hashed};
use shift::SparseLevel;

/// The kind of file, and its version.
const HEADER: &[u8; 4] = b"FFP\x01";

/// A pin may miss by this much before the layer is fitted again. Rounding alone stays well under it.
const PIN_SLACK_M: f32 = 0.25;

/// Heights that must be right are rounded to this at most.
const EXACT_M: f32 = 1.0 / 32.0;

/// A point of one level's lattice. A paint file stores its fields in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
struct LatticePoint {
    level: u8,
    at: [i32; 2],
}

impl LatticePoint {
    fn new(level: u8, at: IVec2) -> Self {
        Self { level, at: at.into() }
    }
}

/// What the brushes have left in one layer.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct PaintLayer {
    pub(crate) pyramid: RasterPyramid,
    /// The height of the ground at some points under the strokes. A pinned layer keeps them there.
    pins: BTreeMap<LatticePoint, f32>,
}

fn place_of(LatticePoint { level, at }: LatticePoint) -> DVec2 {
    IVec2::from(at).as_dvec2() * cell_m(level)
}

fn height_at(ground: &Generator, point: LatticePoint) -> f32 {
    ground
        .sample_coarsely(&Grid {
            origin_m: place_of(point).into(),
            step_m: cell_m(point.level),
            count: [1, 1],
        })
        .heights_m[0]
}

impl PaintLayer {
    /// Reads a painted layer's file.
    pub fn read(file: &Path) -> Result<Self> {
        let bytes = fs::read(file).in_file(file)?;
        let read = || {
            let (area, tiles, pins): (Area, &[u8], BTreeMap<LatticePoint, f32>) =
                hashed::unpack(bytes.strip_prefix(HEADER)?)?;
            let is_sound = pins
                .iter()
                .all(|(point, height_m)| point.level <= FINEST_LEVEL && height_m.is_finite());
            is_sound.then_some(Self {
                pyramid: RasterPyramid { area, tiles: Chunk::decode(tiles).ok()?.tiles },
                pins,
            })
        };
        read().ok_or_else(|| match bytes.strip_prefix(&HEADER[..3]) {
            Some([version, ..]) if *version > HEADER[3] => Error::new(file, "a newer Farfield painted it: update Farfield to open it"),
            _ => Error::new(file, "this painted layer is damaged. The file is left as it is: restore it from a copy, or remove its layer"),
        })
    }

    fn to_bytes(&self) -> Vec<u8> {
        let tiles = Chunk { tiles: self.pyramid.tiles.clone(), links: Vec::new() }.encode();
        [HEADER.as_slice(), &hashed::pack(&(self.pyramid.area, &tiles[..], &self.pins))].concat()
    }

    /// Its file is named by its content. So a save only ever adds files before it replaces the
    /// scene, and what was saved before is whole until then.
    pub(crate) fn path(&self) -> AssetPath {
        format!("paint/{}.ffp", Blob::new(self.to_bytes()).id.hex())
            .try_into()
            .expect("it lies inside the scene")
    }

    /// Anything else that is found under that name is moved aside, not overwritten.
    pub(crate) fn save(&self, file: &Path) -> Result<()> {
        let bytes = self.to_bytes();
        match fs::read(file) {
            Ok(there) if there == bytes => return Ok(()),
            Ok(there) => {
                let aside = file
                    .with_added_extension(format!("{}.damaged", &Blob::new(there).id.hex()[..6]));
                fs::rename(file, aside).in_file(file)?;
            }
            Err(_) => {}
        }
        write_atomically(file, &bytes).in_file(file)
    }

    /// The places that a pinned layer holds.
    pub fn pins(&self) -> impl ExactSizeIterator<Item = DVec3> {
        self.pins.iter().map(|(&point, &height_m)| {
            DVec3::new(place_of(point).x, height_m.into(), place_of(point).y)
        })
    }

    /// The ids of the scatter layers that it has strokes for.
    pub fn scattered_layers(&self) -> impl Iterator<Item = u8> {
        self.pyramid
            .channels()
            .filter_map(|channel| if let Channel::Growth(id) = channel { Some(id) } else { None })
    }

    /// The channels of the surfaces that it has strokes for.
    pub fn painted_surfaces(&self) -> impl Iterator<Item = u8> {
        self.pyramid
            .channels()
            .filter_map(|channel| if let Channel::Surface(id) = channel { Some(id) } else { None })
    }

    fn laid_on(&self, below: &Generator) -> Generator {
        let mut ground = below.clone();
        ground.add_here(&BakedModifier {
            shape: Shape::Paint(Some(self.pyramid.clone())),
            ..BakedModifier::default()
        });
        ground
    }

    /// A copy of the layer with its pins where the ground is now, so that pinning it moves nothing.
    pub fn pinned_on(&self, below: &Generator) -> Self {
        let mut painting = self.clone();
        painting.record_pins(below, self.pyramid.area);
        painting
    }

    fn record_pins(&mut self, below: &Generator, area: Area) {
        let ground = self.laid_on(below);
        for (&point, height_m) in &mut self.pins {
            if Area::around(place_of(point), 0.0).meets(&area) {
                *height_m = height_at(&ground, point);
            }
        }
    }

    fn residuals(&self, below: &Generator, only_level: Option<u8>) -> Vec<(LatticePoint, f32)> {
        let (ground, pins) = (
            self.laid_on(below),
            self.pins.iter().filter(|(point, _)| only_level.is_none_or(|only| only == point.level)),
        );
        pins.map(|(&point, height_m)| (point, height_m - height_at(&ground, point))).collect()
    }

    /// The layer, fitted to the ground `below`. `None` if it is right as it is.
    /// A pinned layer is shifted to meet its pins, and leaves the
    /// `earlier` places alone. An additive one is not shifted at all.
    pub(super) fn refitted(
        &self,
        below: &Generator,
        earlier: &[HeightConstraint],
        is_pinned: bool,
    ) -> Option<Self> {
        let is_right = match is_pinned {
            true => self
                .residuals(below, None)
                .iter()
                .all(|(_, residual_m)| residual_m.abs() <= PIN_SLACK_M),
            false => self.pyramid.channels().all(|channel| channel != Channel::Shift),
        };
        if is_right {
            return None;
        }
        let mut painting = self.clone();
        painting.pyramid.tiles.retain(|((channel, _), _)| *channel != Channel::Shift);
        if is_pinned {
            painting.shift_to_pins(below, earlier);
        }
        Some(painting)
    }

    fn shift_to_pins(&mut self, below: &Generator, earlier: &[HeightConstraint]) {
        let constraint = |(point, residual_m): (LatticePoint, f32)| HeightConstraint {
            at_m: place_of(point),
            residual_m,
            spacing_m: cell_m(point.level) as f32,
        };
        let own: Vec<HeightConstraint> =
            self.residuals(below, None).into_iter().map(constraint).collect();
        shift::spread(pinning::with_anchors(&own, earlier), PIN_SLACK_M, &mut self.pyramid);
        // What is left is no more than the generated detail, and is taken up on the pins' own lattices.
        for level in 0..=FINEST_LEVEL {
            let mut left = SparseLevel::new(level);
            self.residuals(below, Some(level))
                .into_iter()
                .for_each(|(point, residual_m)| left.add(point.at.into(), residual_m));
            for block in left.blocks() {
                block.add_to(&mut self.pyramid, Channel::Shift);
                // What finer lattices have put between these pins would ripple level ground.
                let held = RasterRegion::new(level, block.first, block.last() + 1);
                let is_pin =
                    |point: IVec2| self.pins.contains_key(&LatticePoint::new(level, point));
                held.with(held.points().map(|point| is_pin(point).into()))
                    .fade_finer(&mut self.pyramid, Channel::Shift);
            }
        }
        self.encode_dirty_tiles();
    }

    /// A few of its pins, spread over it, for later modifiers to leave where they are.
    pub(super) fn anchors(&self) -> Vec<HeightConstraint> {
        let area = self
            .pins
            .keys()
            .map(|&point| Area::around(place_of(point), cell_m(point.level)))
            .fold(Area::default(), Area::and);
        let spacing_m = (DVec2::from(area.max) - DVec2::from(area.min)).max_element() / 16.0;
        let by_cell: BTreeMap<_, _> = self
            .pins
            .keys()
            .map(|&point| {
                ((place_of(point) / spacing_m).round().as_ivec2().to_array(), place_of(point))
            })
            .collect();
        by_cell
            .into_values()
            .map(|at_m| HeightConstraint { at_m, residual_m: 0.0, spacing_m: spacing_m as f32 })
            .collect()
    }

    /// Rounds and encodes the tiles that have changed, and drops those with nothing left.
    fn encode_dirty_tiles(&mut self) {
        // Coarse levels are kept as exactly as the finest stroke needs, or as level ground does.
        let needs_m = |&(channel, square): &TileKey| match channel {
            Channel::Calm(_) => 0.0,
            Channel::Lift => cell_m(square.level) as f32 / 64.0,
            Channel::Shift | Channel::Surface(_) | Channel::Growth(_) => f32::MAX,
        };
        let coarsest_m = self
            .pyramid
            .tiles
            .iter()
            .map(|(key, _)| needs_m(key))
            .fold(0.25, f32::min)
            .max(EXACT_M);
        self.pyramid.tiles.retain_mut(|((channel, square), tile)| {
            // A slope of this is one step of a normal map.
            let unseen_m = cell_m(square.level) as f32 / 128.0;
            let quantum = match channel {
                Channel::Lift => unseen_m.min(coarsest_m),
                Channel::Shift => unseen_m.min(EXACT_M),
                Channel::Calm(_) => 1.0 / 128.0,
                Channel::Surface(_) | Channel::Growth(_) => 1.0 / 64.0,
            };
            !tile.is_dirty()
                || Tile::new(tile.values(), quantum)
                    .map(|encoded| *tile = Arc::new(encoded))
                    .is_some()
        });
    }
}
