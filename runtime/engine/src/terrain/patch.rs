//! The one mesh that all ground is drawn with, and the heights that each patch puts in it.

use std::array;
use std::ops::Range;

use farfield_world::space::{Node, Space};
use farfield_world::tile::{Heights, PATCH_CELLS, PATCH_DEPTH};

const SIDE: usize = PATCH_CELLS + 1;

/// The grid, then a copy of each edge for the foot of its skirt.
pub(crate) const VERTICES: usize = SIDE * SIDE + 4 * SIDE;

/// Which of a patch's vertices its triangles use, along each side.
#[derive(Clone, Copy, PartialEq)]
pub enum Stride {
    /// Every vertex.
    Full = 1,
    /// Every fourth.
    Quarter = 4,
}

impl Stride {
    /// Where its triangles lie among the [`indices_of_all_strides`]. The skirts follow the surface.
    pub(crate) fn range(self, has_skirts: bool) -> Range<usize> {
        let start = if self == Self::Full { 0 } else { Self::Full.range(true).end };
        let cells = PATCH_CELLS / self as usize;
        start..start + 6 * cells * (cells + if has_skirts { 4 } else { 0 })
    }
}

/// The place in the patch, the height, and the height of the parent's surface there.
pub(crate) type Vertex = [f32; 4];

/// Column and row of a vertex on an edge. Each edge runs so that its skirt faces outwards.
pub fn on_edge(edge: usize, step: usize) -> [usize; 2] {
    let (last, back) = (PATCH_CELLS, PATCH_CELLS - step);
    [[0, back], [last, step], [step, 0], [back, last]][edge]
}

/// The index of the vertex at that corner of the grid.
pub fn index([column, row]: [usize; 2]) -> u16 {
    (row * SIDE + column) as u16
}

/// The vertices of the patch at `node`. Tiles agree on the samples that they share, but for what is
/// too fine for them, so it matters little which `tile` they come from.
pub(crate) fn vertices(space: &Space, heights: &Heights, tile: Node, node: Node) -> Vec<Vertex> {
    let (depth, place) = node.within(tile);
    let stride = 1 << (PATCH_DEPTH - depth);
    let [left, top] = place.map(|patches| patches * PATCH_CELLS * stride);
    let height = |column: usize, row: usize| heights.at(left + column * stride, top + row * stride);

    // A neighbour may be several levels coarser, and its error grows with its cells.
    let skirt_m =
        4.0 * (space.size_m(node) as f32 / PATCH_CELLS as f32 + heights.error_m(tile, node));
    with_heights(&height, skirt_m)
}

/// A patch with those heights by column and row, and a skirt that is so deep.
pub fn with_heights(height: &dyn Fn(usize, usize) -> f32, skirt_m: f32) -> Vec<Vertex> {
    let mut vertices = Vec::with_capacity(VERTICES);
    for row in 0..SIDE {
        vertices.extend((0..SIDE).map(|column| {
            // An odd vertex lies halfway along an edge or the diagonal of the parent's cell.
            let (across, down) = (column % 2, row % 2);
            let coarse =
                (height(column - across, row - down) + height(column + across, row + down)) / 2.0;
            [
                column as f32 / PATCH_CELLS as f32,
                row as f32 / PATCH_CELLS as f32,
                height(column, row),
                coarse,
            ]
        }));
    }
    for foot in 0..4 * SIDE {
        let [u, v, fine, coarse] = vertices[usize::from(index(on_edge(foot / SIDE, foot % SIDE)))];
        vertices.push([u, v, fine - skirt_m, coarse - skirt_m]);
    }
    vertices
}

/// The [`indices`] of each [`Stride`], from the finest. With all in one buffer, a draw can choose without a GL call.
pub(crate) fn indices_of_all_strides(level_gaps: [u8; 4]) -> Vec<u16> {
    let mut all = indices(level_gaps, 1);
    all.append(&mut indices([0; 4], Stride::Quarter as usize));
    all
}

/// The triangles on every `stride`th vertex, with each edge stitched to a neighbour that is
/// `level_gaps` coarser, in the order of [`Node::neighbours`]. A vertex that the neighbour lacks
/// is replaced by the one before it.
pub fn indices(level_gaps: [u8; 4], stride: usize) -> Vec<u16> {
    let [west, east, north, south] = level_gaps.map(|gap| PATCH_CELLS.min(1 << gap));
    let stitched = |column: usize, row: usize| {
        let step = |at: usize, first: usize, last: usize| match at {
            0 => first,
            PATCH_CELLS => last,
            _ => 1,
        };
        index([column - column % step(row, north, south), row - row % step(column, west, east)])
    };
    let (mut indices, cells) = (Vec::new(), PATCH_CELLS / stride);
    for cell in 0..cells * cells {
        let [first, right, below, last] = array::from_fn(|i| {
            stitched((cell % cells + i % 2) * stride, (cell / cells + i / 2) * stride)
        });
        indices.extend([first, below, last, first, last, right]);
    }
    for segment in 0..4 * cells {
        let (edge, step) = (segment / cells, segment % cells * stride);
        let [from, to] = [step, step + stride].map(|step| index(on_edge(edge, step)));
        let [from_foot, to_foot] =
            [step, step + stride].map(|step| (SIDE * SIDE + edge * SIDE + step) as u16);
        indices.extend([from, to, from_foot, from_foot, to, to_foot]);
    }
    indices
}
