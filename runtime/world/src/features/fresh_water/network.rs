use std::sync::OnceLock;

use farfield_formats::features::fresh_water::{Station, Waters};
use farfield_formats::wire::{Reader, Wire, Writer};
use farfield_formats::world::Area;
use glam::{DVec2, Vec2, Vec4};

use super::lake::lake_area;
use crate::area_tree::AreaTree;

/// Rivers and lakes, with an index of where they lie.
#[derive(Debug)]
pub struct Network {
    /// The rivers and lakes.
    pub waters: Waters,
    /// Holds all the ground that they change.
    pub area: Area,
    /// A piece is the stretch of a river's curve that three stations in a row control. A part that is clipped for a job is indexed by its
    /// worker, which spares the drawing thread.
    pieces: OnceLock<AreaTree>,
}

impl PartialEq for Network {
    fn eq(&self, other: &Self) -> bool {
        self.waters == other.waters
    }
}

/// X, Z, the level and the half width at that share of the way along a piece.
pub fn point_on_curve(piece: &[Station; 3], t: f32) -> Vec4 {
    let [before, middle, after] =
        piece.map(|Station { at_m: [x, z], level_m, half_width_m, .. }| {
            Vec4::new(x, z, level_m, half_width_m)
        });
    // As offsets from the middle, so that a level stretch comes out exactly level.
    middle + (before - middle) * (0.5 * (1.0 - t) * (1.0 - t)) + (after - middle) * (0.5 * t * t)
}

/// `None` if a gap is among its stations.
fn piece_at(stations: &[Station], first: usize) -> Option<&[Station; 3]> {
    stations[first..].first_chunk().filter(|piece| piece.iter().all(|own| own.half_width_m > 0.0))
}

pub(super) fn piece_area(origin_m: [f64; 2], piece: &[Station; 3]) -> Area {
    piece.iter().fold(Area::default(), |area, station| {
        let at_m = DVec2::from(origin_m) + Vec2::from(station.at_m).as_dvec2();
        area.and(Area::around(at_m, (station.half_width_m + piece[1].bank_m).into()))
    })
}

impl Network {
    /// Indexes them.
    pub fn new(waters: Waters) -> Self {
        let mut network = Self { waters, area: Area::default(), pieces: OnceLock::new() };
        let Waters { origin_m, lakes, .. } = &network.waters;
        let lakes = lakes.iter().map(|own| lake_area(*origin_m, own));
        network.area = lakes.fold(network.pieces().area(), Area::and);
        network
    }

    fn pieces(&self) -> &AreaTree {
        let Waters { origin_m, stations, .. } = &self.waters;
        self.pieces.get_or_init(|| {
            AreaTree::new(stations.len(), &|first| {
                piece_at(stations, first)
                    .map_or_else(Area::default, |own| piece_area(*origin_m, own))
            })
        })
    }

    /// Calls `each`, in order, with every piece that reaches `area` and with some others. It gets the index of the piece's first
    /// station too.
    pub fn visit_pieces(&self, area: &Area, each: &mut dyn FnMut(usize, &[Station; 3])) {
        self.pieces().visit(area, &mut |first| {
            if let Some(piece) = piece_at(&self.waters.stations, first) {
                each(first, piece);
            }
        });
    }

    /// The part that reaches `area`, which gives the same ground there.
    pub fn clipped_to(&self, area: &Area) -> Self {
        let (mut stations, mut next) = (Vec::new(), usize::MAX);
        self.visit_pieces(area, &mut |first, piece| {
            if first != next {
                stations.extend_from_slice(&[Station::GAP, piece[0], piece[1]]);
            }
            stations.push(piece[2]);
            next = first + 1;
        });
        let lakes = self.waters.lakes.iter();
        let lakes = lakes.filter(|lake| lake_area(self.waters.origin_m, lake).meets(area));
        let waters = Waters { stations, lakes: lakes.cloned().collect(), ..self.waters };
        Self { waters, area: self.area, pieces: OnceLock::new() }
    }

    /// About what it takes of memory.
    pub fn bytes(&self) -> usize {
        self.waters.stations.len() * (size_of::<Station>() + size_of::<Area>() / 2)
    }
}

impl Wire for Network {
    fn write(&self, to: &mut Writer) {
        self.waters.write(to);
    }

    fn read(from: &mut Reader) -> Self {
        Self::new(Waters::read(from))
    }
}
