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
    let mut steps = steps_from(start, voxels);
    // The later rounds reach the cells that touch the visible ones only at an edge or a corner.
    for _ in 0..3 {
        let before = steps.clone();
        for (cell, own_steps) in steps.iter_mut().enumerate() {
            let (mut sum, mut count) = ([Vec4::ZERO; 7], 0.0);
            grid::each_neighbour(cell, &mut |neighbour, _| {
                if before[neighbour] + DETOUR < before[cell] {
                    add_share(&mut sum, &cells[neighbour], 1.0);
                    (*own_steps, count) = (before[neighbour] + 1, count + 1.0);
                }
            });
            if count > 0.0 {
                cells[cell] = [Vec4::ZERO; 7];
                add_share(&mut cells[cell], &sum, 1.0 / count);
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
