//! Keeps light from leaking through walls when the volume is interpolated.
//!
//! A point near a wall blends the cells on both sides of it. The camera sees only one side, so the cells just behind the wall
//! take the values of those in front. A cell is behind a wall if the way to it from the camera is far longer than that to its
//! neighbour, which also holds for cells that are inside a wall or under the ground.

use glam::{Vec3, Vec4};

use super::grid::{self, CELLS, UP};
use super::transport::{Irradiance, add_share};
use super::voxels::Voxels;

/// The way around a pillar is shorter than this many cells, so both of its sides stay as they are.
const DETOUR: u32 = 8;

/// Near a door there is no detour. A cell behind a wall is replaced all the same if it has this many times the light of the room.
const LEAK_RATIO: f32 = 2.0;

const UNREACHED: u32 = u32::MAX / 2;

/// `eye` is a place in the grid.
pub(super) fn spread_from(
    eye: Vec3,
    is_finest: bool,
    voxels: &Voxels,
    Irradiance(cells): &mut Irradiance,
) {
    let mut start = grid::nearest(eye);
    if !is_finest {
        // The nearest of these large cells may lie inside a house that the camera stands beside.
        grid::each_around(eye, &mut |cell, _| {
            if cells[cell][UP].y > cells[start][UP].y {
                start = cell;
            }
        });
    }
    let (mut steps, at_eye) = (steps_from(start, voxels), cells[start][UP].y);
    let mut are_replaced = vec![false; CELLS];
    // The later rounds reach the cells that touch the visible ones only at an edge or a corner.
    for _ in 0..3 {
        let (before, were_replaced) = (steps.clone(), are_replaced.clone());
        for cell in 0..CELLS {
            // A wall that lies between two cells is two votes, and so are two neighbours that were behind one.
            let (mut sum, mut weights, mut votes, mut least_steps) =
                ([Vec4::ZERO; 7], 0.0, 0, UNREACHED);
            grid::each_neighbour(cell, &mut |neighbour, axis| {
                if before[neighbour] >= before[cell] {
                    return;
                }
                let level = cells[neighbour][UP].y;
                let would_leak = cells[cell][UP].y > LEAK_RATIO * level.max(at_eye);
                let is_behind = before[neighbour] + DETOUR < before[cell]
                    || would_leak && !voxels.are_linked(cell, neighbour, axis);
                if is_behind || would_leak && were_replaced[neighbour] {
                    // A cell inside a wall has neighbours on both sides, and takes after the one that is lit as the eye is.
                    let weight = (level.min(at_eye) / level.max(at_eye).max(1e-6)).powi(4) + 1e-9;
                    add_share(&mut sum, &cells[neighbour], weight);
                    (weights, votes) = (weights + weight, votes + 1 + u32::from(is_behind));
                    least_steps = least_steps.min(before[neighbour]);
                }
            });
            if votes >= 2 {
                (cells[cell], steps[cell], are_replaced[cell]) =
                    ([Vec4::ZERO; 7], least_steps + 1, true);
                add_share(&mut cells[cell], &sum, 1.0 / weights);
            }
        }
    }
}

/// How many open links lie on the shortest way to each cell, by a breadth-first search.
fn steps_from(start: usize, voxels: &Voxels) -> Vec<u32> {
    let (mut steps, mut queue) = (vec![UNREACHED; CELLS], vec![start]);
    steps[start] = 0;
    let mut next = 0;
    while let Some(&cell) = queue.get(next) {
        grid::each_neighbour(cell, &mut |neighbour, axis| {
            if steps[neighbour] == UNREACHED && voxels.are_linked(cell, neighbour, axis) {
                steps[neighbour] = steps[cell] + 1;
                queue.push(neighbour);
            }
        });
        next += 1;
    }
    steps
}
