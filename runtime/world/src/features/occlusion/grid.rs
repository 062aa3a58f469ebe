//! The cells of one cascade. A *place* counts in cells, and is a whole number at the middle of one.

use glam::{Vec3, vec3};

/// Cells along X and along Z.
pub const SIDE: usize = 64;
/// Cells along Y.
pub const LAYERS: usize = 20;
/// Cells in all.
pub const CELLS: usize = SIDE * LAYERS * SIDE;

pub(super) const SIZE: [usize; 3] = [SIDE, LAYERS, SIDE];
/// What a step along each axis adds to a cell's index.
pub(super) const STRIDES: [usize; 3] = [1, SIDE, SIDE * LAYERS];

/// The faces of an ambient cube that point up and down. Each axis has two, with the positive one first.
pub(super) const UP: usize = 2;
pub(super) const DOWN: usize = 3;

/// The place of the last cell.
pub(super) const LAST: Vec3 = vec3((SIDE - 1) as f32, (LAYERS - 1) as f32, (SIDE - 1) as f32);

/// The place of a position that counts from the grid's middle.
pub(super) fn place_of(position_m: Vec3, cell_m: f32) -> Vec3 {
    position_m / cell_m + LAST / 2.0
}

/// The place in the next coarser cascade that is the same point.
pub(super) fn in_coarser(place: Vec3) -> Vec3 {
    place / 2.0 + LAST / 4.0
}

pub(super) fn index_of([x, y, z]: [usize; 3]) -> usize {
    x + y * STRIDES[1] + z * STRIDES[2]
}

pub(super) fn coordinates_of(cell: usize) -> [usize; 3] {
    [cell % SIDE, cell / SIDE % LAYERS, cell / STRIDES[2]]
}

pub(super) fn middle_of(cell: usize) -> Vec3 {
    coordinates_of(cell).map(|at| at as f32).into()
}

/// The cell nearest to a place, which may lie outside the grid.
pub(super) fn nearest(place: Vec3) -> usize {
    index_of((place.min(LAST) + 0.5).to_array().map(|at| at as usize))
}

/// Gives `visit` each cell that shares a face with this one, and the axis between the two.
pub(super) fn each_neighbour(cell: usize, visit: &mut dyn FnMut(usize, usize)) {
    for (axis, at) in coordinates_of(cell).into_iter().enumerate() {
        if at > 0 {
            visit(cell - STRIDES[axis], axis);
        }
        if at + 1 < SIZE[axis] {
            visit(cell + STRIDES[axis], axis);
        }
    }
}

/// Gives `visit` the eight cells around a place that lies inside the grid, each with its trilinear weight.
pub(super) fn each_around(place: Vec3, visit: &mut dyn FnMut(usize, f32)) {
    let low = place.clamp(Vec3::ZERO, LAST - 0.001).floor();
    for corner in 0..8 {
        let corner = low + Vec3::from([1, 2, 4].map(|bit| f32::from(corner & bit > 0)));
        visit(nearest(corner), (1.0 - (corner - place).abs()).element_product());
    }
}

/// How far a cell has given way to the next cascade, from 0 well inside to 1 at the grid's surface.
pub(super) fn border_share(cell: usize) -> f32 {
    // As a share of the grid's half width.
    const BORDER: f32 = 0.3;
    let inside = 1.0 - (middle_of(cell) / LAST * 2.0 - 1.0).abs().max_element();
    crate::exact::smooth_step(1.0 - inside / BORDER)
}
