//! Which way water leaves each point of the lattice, by priority flood (Barnes, Lehman and Mulla 2014).
//!
//! The flood grows a minimum spanning forest from the outlets, and that forest is unique. The window's edge is an outlet too, which
//! stands for all that is unknown. It can only take points from the true outlets, and never moves one from one of those to another. So
//! a point that drains to a true outlet here does so in every window, and only the owner of that outlet keeps it.

use farfield_formats::features::fresh_water::{LakeMask, Waters};
use glam::{DVec2, Vec2, vec2};

use super::{APRON, OWN, SIDE, STEP_M, Window};
use crate::features::fresh_water::{FloodQueue, lake_field};

/// A hollow is an outlet if water would have to rise this far to leave it. Rivers cut their way out of all others. It must be well
/// over what the lattice misses of a narrow valley's depth.
const DEEPEST_BREACH_M: f32 = 110.0;

/// Drawn water takes in a stream that arrives no further under it. A lower one would have to be raised on a dyke, and passes by.
const HIGHEST_BACKWATER_M: f32 = 6.0;

const UNREACHED: u32 = u32::MAX;

/// One point of the lattice.
#[derive(Clone, Copy)]
pub(super) struct FlowNode {
    pub(super) at_m: Vec2,
    pub(super) height_m: f32,
    /// The lowest ground of its streams, which they never rise from.
    lowest_m: f32,
    /// The point that its water goes to. For an outlet it is itself.
    pub(super) receiver: u32,
    /// How many points drain through it, with itself.
    catchment: u32,
    /// How many steps it is from its outlet.
    pub(super) steps: u32,
    /// Whether it is in the sea, or in water that is drawn.
    pub(super) is_flooded: bool,
    /// Whether its outlet is one of the basin's own.
    pub(super) is_owned: bool,
}

impl FlowNode {
    pub(super) fn catchment_km2(&self) -> f32 {
        self.catchment as f32 * (STEP_M * STEP_M / 1e6) as f32
    }

    pub(super) fn has_stream(&self, window: &Window) -> bool {
        let wetness = window.job.drainage.wetness;
        self.catchment_km2() * (wetness * wetness + 0.004) >= 0.25
    }
}

pub(super) struct FlowGraph {
    /// Row by row.
    pub(super) nodes: Vec<FlowNode>,
    /// Each comes after its receiver.
    pub(super) order: Vec<u32>,
}

/// The index of the point that is nearest to a place. Outside the window, it is that of one on the edge.
pub(super) fn node_at(at_m: Vec2) -> usize {
    let [column, row] =
        (at_m / STEP_M as f32 + 0.5).to_array().map(|at| (at as usize).min(SIDE - 1));
    row * SIDE + column
}

fn lattice_point_m(index: usize) -> Vec2 {
    vec2((index % SIDE) as f32, (index / SIDE) as f32) * STEP_M as f32
}

/// Whether a point is at least so many from the window's edge.
fn is_inside(index: usize, margin: usize) -> bool {
    [index % SIDE, index / SIDE].iter().all(|at| (margin..SIDE - margin).contains(at))
}

impl FlowGraph {
    pub(super) fn new(heights_m: &[f32], window: &Window) -> Self {
        const { assert!(SIDE == OWN + 2 * APRON) };
        let node = |(index, &height_m)| FlowNode {
            at_m: lattice_point_m(index),
            height_m,
            lowest_m: height_m,
            receiver: UNREACHED,
            catchment: 1,
            steps: 0,
            is_flooded: false,
            is_owned: false,
        };
        let nodes = heights_m.iter().enumerate().map(node).collect();
        let mut graph = Self { nodes, order: Vec::new() };
        graph.flood(window.job.sea_level_m);
        // Drawn water only cuts the trees. If it were flooded from, a lake on a hillside would draw the valley up into it.
        window.job.outlets.iter().for_each(|waters| graph.add_outlets(waters, window));
        for &index in graph.order.iter().rev() {
            let node = &mut graph.nodes[index as usize];
            if node.height_m > node.lowest_m + HIGHEST_BACKWATER_M && node.is_flooded {
                (node.at_m, node.height_m, node.is_flooded) =
                    (lattice_point_m(index as usize), heights_m[index as usize], false);
            }
            node.receiver = if node.is_flooded { index } else { node.receiver };
            let donor = *node;
            if donor.receiver != index {
                let node = &mut graph.nodes[donor.receiver as usize];
                node.catchment += donor.catchment;
                node.lowest_m = if donor.has_stream(window) {
                    node.lowest_m.min(donor.lowest_m)
                } else {
                    node.lowest_m
                };
            }
        }
        graph
    }

    /// Moves each point that is near drawn water onto that.
    fn add_outlets(&mut self, waters: &Waters, window: &Window) {
        let shift_m = (DVec2::from(waters.origin_m) - DVec2::from(window.origin_m)).as_vec2();
        let mut add = |at_m: Vec2, level_m: f32, lake: Option<&LakeMask>| {
            let index = node_at(at_m + shift_m);
            let (node, home_m) = (&mut self.nodes[index], lattice_point_m(index));
            // A stream that gets to a lake's bed has the level of that lake, however deep it is.
            if lake.is_some_and(|lake| lake_field(lake, home_m - shift_m) > 1.0) {
                node.lowest_m = level_m;
            }
            if !node.is_flooded || home_m.distance(at_m + shift_m) < home_m.distance(node.at_m) {
                (node.at_m, node.height_m, node.is_flooded) = (at_m + shift_m, level_m, true);
            }
        };
        for station in waters.stations.iter().filter(|station| station.half_width_m > 0.0) {
            add(station.at_m.into(), station.level_m, None);
        }
        for lake in &waters.lakes {
            for (index, _) in
                (0..).zip(&lake.points).filter(|(_, point)| **point == LakeMask::FLOODED)
            {
                let cells = vec2((index % lake.columns) as f32, (index / lake.columns) as f32);
                add(Vec2::from(lake.corner_m) + cells * lake.step_m, lake.level_m, Some(lake));
            }
        }
    }

    fn flood(&mut self, sea_level_m: f32) {
        let (mut queue, count) = (FloodQueue::default(), self.nodes.len());
        for index in 0..count {
            let height_m = self.nodes[index].height_m;
            self.nodes[index].is_flooded = height_m < sea_level_m;
            if self.nodes[index].is_flooded || !is_inside(index, 1) {
                self.nodes[index].receiver = index as u32;
                queue.push(height_m, index);
            } else if self.neighbours(index).all(|next| self.nodes[next].height_m >= height_m) {
                // A pit waits in the queue under a second index. If the flood has not reached it by its turn, it is an outlet.
                queue.push(height_m + DEEPEST_BREACH_M, count + index);
            }
        }
        while let Some(entry) = queue.pop() {
            let index = entry % count;
            let node = &mut self.nodes[index];
            if entry >= count && node.receiver != UNREACHED {
                continue;
            }
            if entry >= count || node.receiver == index as u32 {
                (node.receiver, node.is_owned) = (index as u32, is_inside(index, APRON));
            }
            let FlowNode { is_owned, steps, .. } = *node;
            self.order.push(index as u32);
            for next in self.neighbours(index) {
                let node = &mut self.nodes[next];
                if node.receiver == UNREACHED {
                    (node.receiver, node.is_owned, node.steps) =
                        (index as u32, is_owned, steps + 1);
                    queue.push(node.height_m, next);
                }
            }
        }
    }

    /// Of each cell's two diagonals only the lower counts, so no two rivers cross. The point itself stands in for each that is
    /// missing.
    fn neighbours(&self, index: usize) -> impl Iterator<Item = usize> + use<> {
        let (column, row) = (index % SIDE, index / SIDE);
        let height_m = |column: usize, row: usize| self.nodes[row * SIDE + column].height_m;
        let mut all = [index; 9];
        for (near, neighbour) in all.iter_mut().enumerate() {
            let (x, z) = ((column + near % 3).wrapping_sub(1), (row + near / 3).wrapping_sub(1));
            if x < SIDE && z < SIDE {
                let (own_m, other_m) = (
                    height_m(column, row) + height_m(x, z),
                    height_m(x, row) + height_m(column, z),
                );
                if near % 2 == 1 || own_m < other_m {
                    *neighbour = z * SIDE + x;
                }
            }
        }
        all.into_iter()
    }
}
