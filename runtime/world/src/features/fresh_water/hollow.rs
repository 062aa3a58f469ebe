//! How far water that rises in one place would spread, by priority flood (Barnes, Lehman and Mulla 2014).

use std::collections::BinaryHeap;

use farfield_formats::features::fresh_water::LakeMask;
use glam::DVec2;

use crate::Grid;

/// A dip that is shallower is only a bump in the floor of a larger hollow.
const LEAST_DEPTH_M: f32 = 1.5;

/// Water that crosses a saddle has left its hollow once it is lower than the floor of that by this share of the depth.
const ESCAPE_SHARE: f32 = 0.25;

/// Gives indices back from the lowest height up. Ties go to the lower index.
#[derive(Default)]
pub(crate) struct FloodQueue(BinaryHeap<u64>);

impl FloodQueue {
    pub(crate) fn push(&mut self, height_m: f32, index: usize) {
        // Positive floats sort like their bits.
        self.0.push(!(u64::from((height_m + 65_536.0).to_bits()) << 32 | index as u64));
    }

    pub(crate) fn pop(&mut self) -> Option<usize> {
        self.0.pop().map(|key| !key as u32 as usize)
    }
}

/// Why water can rise no higher.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Brim {
    /// It runs over a saddle, into lower ground or into a place that is barred.
    Spills,
    /// It has reached the edge of the grid, or covers as much as it may.
    Limit,
}

/// The ground around one place, as far as water could fill it.
#[derive(Clone, Debug)]
pub struct Hollow {
    grid: Grid,
    /// For each point, the level at which water reaches it.
    floods_at_m: Vec<f32>,
    /// The height of its lowest point.
    pub floor_m: f32,
    /// The highest level that it holds.
    pub brim_m: f32,
    /// What happens at that level.
    pub brim: Brim,
    /// X and Z of the point that sets that level.
    pub saddle_m: DVec2,
}

impl Hollow {
    /// Floods a square grid with those heights from its middle, over at most `most_points`. It ends where water would leave the
    /// hollow, or at a point that `is_barred`, which is given an index. A saddle that is not halfway up to `wanted_m` is taken to be
    /// part of the floor.
    pub fn flood(
        grid: Grid,
        heights_m: &[f32],
        most_points: usize,
        wanted_m: f32,
        is_barred: &dyn Fn(usize) -> bool,
    ) -> Self {
        let (side, mut queue) = (grid.count[0], FloodQueue::default());
        let (mut saddle, mut brim) = (side / 2 * (side + 1), Brim::Limit);
        let [mut brim_m, mut floor_m, mut lowest_m] = [heights_m[saddle]; 3];
        let mut floods_at_m = vec![f32::INFINITY; heights_m.len()];
        queue.push(brim_m, saddle);
        for _ in 0..most_points {
            let Some(index) = queue.pop() else { break };
            let height_m = heights_m[index];
            if height_m > brim_m {
                (brim_m, saddle, floor_m) = (height_m, index, lowest_m);
            }
            let depth_m = brim_m - floor_m;
            let has_left = depth_m > LEAST_DEPTH_M.max(wanted_m - brim_m)
                && height_m < floor_m - ESCAPE_SHARE * depth_m;
            if has_left || is_barred(index) {
                brim = Brim::Spills;
                break;
            }
            // A mask needs room for its rim, and for the land beyond that.
            if [index % side, index / side].iter().any(|&at| at < 2 || at + 2 >= side) {
                break;
            }
            (floods_at_m[index], lowest_m) = (brim_m, lowest_m.min(height_m));
            for next in around(index, side) {
                if floods_at_m[next] == f32::INFINITY {
                    floods_at_m[next] = f32::MAX;
                    queue.push(heights_m[next], next);
                }
            }
        }
        let saddle_m = grid.point(saddle % side, saddle / side).into();
        Self { grid, floods_at_m, floor_m, brim_m, brim, saddle_m }
    }

    /// The ground that it was sought on.
    pub fn area(&self) -> farfield_formats::world::Area {
        self.grid.area()
    }

    /// The lake at a level that is no higher than the brim, with places that count from `origin_m`. `None` if the middle is dry.
    pub fn mask(&self, level_m: f32, origin_m: [f64; 2]) -> Option<LakeMask> {
        let side = self.grid.count[0];
        let (mut whole, mut first, mut last) = (vec![0; side * side], [side; 2], [0; 2]);
        for (index, _) in self.floods_at_m.iter().enumerate().filter(|(_, at_m)| **at_m < level_m) {
            around(index, side).for_each(|next| whole[next] = whole[next].max(LakeMask::RIM));
            whole[index] = LakeMask::FLOODED;
            for (axis, at) in [index % side, index / side].into_iter().enumerate() {
                (first[axis], last[axis]) = (first[axis].min(at - 2), last[axis].max(at + 2));
            }
        }
        let mut points = Vec::new();
        for row in first[1]..=last[1] {
            points.extend_from_slice(&whole[row * side..][first[0]..=last[0]]);
        }
        let corner_m = DVec2::from(self.grid.point(first[0], first[1])) - DVec2::from(origin_m);
        (!points.is_empty()).then(|| LakeMask {
            corner_m: corner_m.as_vec2().into(),
            step_m: self.grid.step_m as f32,
            level_m,
            columns: (last[0] + 1 - first[0]) as u32,
            points,
        })
    }
}

/// A point that is not on the edge of a grid, and its eight neighbours.
fn around(index: usize, side: usize) -> impl Iterator<Item = usize> {
    (0..9).map(move |near| index + near / 3 * side + near % 3 - side - 1)
}
