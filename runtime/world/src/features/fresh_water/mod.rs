//! Lakes and rivers as a pass over the terrain. It carves their beds and their banks, and tells of the water at each point.
//!
//! The ground at a river's edge is given the height of the water there, and a lake's rim is raised where it is too low. So
//! whatever the ground was, no water ends in the air.

mod changes;
mod channel;
mod hollow;
mod lake;
mod network;
mod pass;
mod stations;
mod tile;

pub use changes::changed_waters;
pub use hollow::{Brim, Hollow};
pub use lake::{lake_area, lake_field};
pub use network::{Network, point_on_curve};
pub use stations::{join, station};
pub use tile::WetSample;

pub(crate) use hollow::FloodQueue;
pub(crate) use pass::WaterPass;
pub(crate) use tile::wet_samples;

use glam::Vec3;

/// The fresh water at one point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct WaterSample {
    /// The height of the surface. It is under the ground where there is none.
    pub level_m: f32,
    /// The depth as it is drawn, which is negative on the shore. A stream is widened until the points can catch it.
    pub depth_m: f32,
    /// How much of a stream that has been widened is water.
    pub opacity: f32,
    /// The way that it runs, in the world's own axes. Its length is from 0 for still water to 1 for a fall.
    pub flow: Vec3,
    /// From 0 on dry land, through [`Self::GREEN`] and [`Self::GRAVEL`], to 1 on a deep bed. `fresh_water/tile.glsl` has the
    /// same steps.
    pub wetness: f32,
}

impl WaterSample {
    /// Far from any water.
    pub const DRY: Self =
        Self { level_m: f32::MIN, depth_m: f32::MIN, opacity: 1.0, flow: Vec3::ZERO, wetness: 0.0 };
    /// The wetness of the lushest ground.
    pub const GREEN: f32 = 0.5;
    /// The wetness of a dry gravel bar.
    pub const GRAVEL: f32 = 0.75;
    /// The wetness at the water's edge.
    pub const EDGE: f32 = 0.85;

    /// The wetness of ground that is so green and so stony, each from 0 to 1, under water of that depth.
    fn wetness_of(green: f32, gravel: f32, depth_m: f32) -> f32 {
        use crate::exact::smooth_step;
        let soaked = smooth_step(1.0 + depth_m * 6.0) * (Self::EDGE - Self::GRAVEL)
            + smooth_step(depth_m * 0.7) * (1.0 - Self::EDGE);
        Self::GREEN * green * (1.0 - gravel) + (Self::GRAVEL + soaked) * gravel
    }
}
