use bytemuck::{Pod, Zeroable};

use crate::check::{Check, Checked, require};
use crate::wire::{Reader, Wire, Writer};
use crate::wire_struct;
use crate::world::Site;

/// Some rivers and lakes, with their levels found.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Waters {
    /// On a planet, what X and Z count from.
    pub site_deg: Site,
    /// The place that those of its stations and lakes count from.
    pub origin_m: [f64; 2],
    /// Where a river has come down to the sea, it has no banks.
    pub sea_level_m: f32,
    /// Whether generated streams end in these, and make no river of their own there.
    pub is_outlet: bool,
    /// The rivers, each from its source down, with a [`Station::GAP`] between two.
    pub stations: Vec<Station>,
    /// The lakes.
    pub lakes: Vec<LakeMask>,
}

/// A cross-section of a river. The stations are the control points of a quadratic B-spline, which never overshoots, so a
/// level that falls from station to station falls all along the curve. The curve passes through one that is listed twice.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct Station {
    /// X and Z of its middle.
    pub at_m: [f32; 2],
    /// The height of the surface.
    pub level_m: f32,
    /// From its middle to either edge.
    pub half_width_m: f32,
    /// In its middle.
    pub depth_m: f32,
    /// From its edge to where the ground is left alone.
    pub bank_m: f32,
}

impl Station {
    /// Parts one river from the next.
    pub const GAP: Self =
        Self { at_m: [0.0; 2], level_m: 0.0, half_width_m: 0.0, depth_m: 0.0, bank_m: 0.0 };
    /// No bank is wider, which bounds the cost of sampling it.
    pub const WIDEST_BANK_M: f32 = 160.0;
}

/// Where a lake may lie, on a grid. Its true shore is where the ground crosses its level.
#[derive(Clone, Debug, PartialEq)]
pub struct LakeMask {
    /// X and Z of the first point.
    pub corner_m: [f32; 2],
    /// From one point to the next.
    pub step_m: f32,
    /// The height of the surface.
    pub level_m: f32,
    /// Points in a row.
    pub columns: u32,
    /// Row by row: [`Self::FLOODED`], [`Self::RIM`], or zero for the land beyond.
    pub points: Vec<u8>,
}

impl LakeMask {
    /// A point beside a flooded one. The ground is raised there if it would let the water out.
    pub const RIM: u8 = 1;
    /// A point under the water.
    pub const FLOODED: u8 = 2;
}

impl Check for Waters {
    fn check(&self) -> Checked {
        self.site_deg.check()?;
        let is_near = |number: &f32| number.abs() < 1e8;
        let is_sound = |station: &Station| {
            bytemuck::cast_ref::<_, [f32; 6]>(station).iter().all(is_near)
                && (0.0..=Station::WIDEST_BANK_M).contains(&station.bank_m)
        };
        require("stations", self.stations.iter().all(is_sound), "must be finite")?;
        let is_sound = |lake: &LakeMask| {
            [lake.corner_m, [lake.step_m, lake.level_m]].as_flattened().iter().all(is_near)
                && lake.step_m > 0.0
                && lake.columns > 1
                && lake.points.len().is_multiple_of(lake.columns as usize)
        };
        require("lakes", self.lakes.iter().all(is_sound), "must be finite grids")
    }
}

wire_struct!(Waters { site_deg, origin_m, sea_level_m, is_outlet, stations, lakes });

/// Its points are run-length encoded. A byte has their value in its two low bits, and their count in the others.
impl Wire for LakeMask {
    fn write(&self, to: &mut Writer) {
        let mut runs = Vec::<u8>::new();
        for &point in &self.points {
            match runs.last_mut().filter(|run| **run & 3 == point && **run < 252) {
                Some(run) => *run += 4,
                None => runs.push(4 | point),
            }
        }
        [self.corner_m, [self.step_m, self.level_m]].write(to);
        self.columns.write(to);
        runs.write(to);
    }

    fn read(from: &mut Reader) -> Self {
        let ([corner_m, [step_m, level_m]], columns) =
            (<[[f32; 2]; 2]>::read(from), u32::read(from));
        let mut points = Vec::new();
        for run in Vec::<u8>::read(from) {
            points.resize(points.len() + usize::from(run >> 2), run & 3);
        }
        Self { corner_m, step_m, level_m, columns, points }
    }
}

/// In one piece, since the drawing thread passes tens of thousands to its workers. Every target is little-endian.
impl Wire for Station {
    fn write(&self, to: &mut Writer) {
        to.bytes(bytemuck::bytes_of(self));
    }

    fn read(from: &mut Reader) -> Self {
        bytemuck::cast(from.take::<{ size_of::<Self>() }>())
    }
}
