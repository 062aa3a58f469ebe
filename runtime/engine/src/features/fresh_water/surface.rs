//! The water of the tiles on screen, on the GPU.
//!
//! Its mesh has the vertices of the ground's own patch, raised to the surface, and only the cells that have water. So a stream that is
//! narrower than a cell lies on the ground, and no level of detail can bury it. The map decides where the shore is.

use farfield_world::features::fresh_water::WetSample;
use farfield_world::space::Node;
use farfield_world::tile::{CELLS, PATCH_CELLS, PATCH_DEPTH, SIDE};

use crate::gpu::{Gpu, GpuError, Indices, Texture, Vertices};
use crate::terrain::patch;
use crate::terrain::tiles::Resident;

/// Far under the ground, and still.
const DRY_TEXEL: [u8; 4] = [0, 128, 128, 255];

pub(super) struct TileWater {
    pub(super) tile: Node,
    /// That of the tile that it was made from.
    pub(super) made_at_s: f64,
    pub(super) map: Texture,
    pub(super) patches: Vec<PatchWater>,
}

pub(super) struct PatchWater {
    pub(super) node: Node,
    pub(super) used_at_s: f64,
    /// `None` if it is dry.
    pub(super) mesh: Option<(Vertices, Indices)>,
    /// The mean height of its water, and the share of its tile that is.
    pub(super) level_m: f32,
    pub(super) wet_share: f32,
}

impl TileWater {
    pub(super) fn new(
        gpu: &Gpu,
        tile: Node,
        resident: &Resident<Texture>,
    ) -> Result<Self, GpuError> {
        let mut texels = vec![DRY_TEXEL; SIDE * SIDE];
        for &WetSample { index, texel, .. } in &resident.water {
            if let Some(own) = texels.get_mut(index as usize) {
                *own = texel;
            }
        }
        let map = Texture::map(gpu, [SIDE; 2], Some(texels.as_flattened()))?;
        Ok(Self { tile, made_at_s: resident.made_at_s, map, patches: Vec::new() })
    }

    pub(super) fn bytes(&self) -> usize {
        let meshes = self.patches.iter().filter_map(|patch| patch.mesh.as_ref());
        SIDE * SIDE * DRY_TEXEL.len()
            + meshes.map(|(vertices, indices)| vertices.bytes + indices.bytes).sum::<usize>()
    }
}

impl PatchWater {
    pub(super) fn new(
        gpu: &Gpu,
        node: Node,
        tile: Node,
        resident: &Resident<Texture>,
    ) -> Result<Self, GpuError> {
        let (depth, place) = node.within(tile);
        let stride = 1 << (PATCH_DEPTH - depth);
        let [left, top] = place.map(|patches| patches * PATCH_CELLS * stride);
        let mut levels_m = [[f32::MIN; PATCH_CELLS + 1]; PATCH_CELLS + 1];
        // A bit for each cell of each row.
        let mut wet_cells = [0_u32; PATCH_CELLS];
        let (mut sum_m, mut count) = (0.0, 0.0);
        let [first, end] = [top, top + PATCH_CELLS * stride + 1]
            .map(|row| resident.water.partition_point(|own| (own.index as usize) < row * SIDE));
        for &WetSample { index, level_m, texel } in &resident.water[first..end] {
            let [x, z] = [
                (index as usize % SIDE).wrapping_sub(left),
                (index as usize / SIDE).wrapping_sub(top),
            ];
            if x.max(z) > PATCH_CELLS * stride || texel[0] < DRY_TEXEL[1] {
                continue;
            }
            if (x | z) % stride == 0 {
                levels_m[z / stride][x / stride] = level_m;
            }
            if level_m > f32::MIN {
                (sum_m, count) = (sum_m + f64::from(level_m), count + 1.0);
            }
            // A sample on the border between cells belongs to each of them.
            let [columns, rows] = [x, z]
                .map(|at| [at.saturating_sub(1) / stride, (at / stride).min(PATCH_CELLS - 1)]);
            rows.iter().for_each(|&row| wet_cells[row] |= 1 << columns[0] | 1 << columns[1]);
        }
        let mut indices = Vec::new();
        for (row, mut cells) in wet_cells.into_iter().enumerate() {
            while cells != 0 {
                let column = cells.trailing_zeros() as usize;
                let corners = [[0, 0], [0, 1], [1, 1], [0, 0], [1, 1], [1, 0]];
                indices.extend_from_slice(
                    &corners.map(|[across, down]| patch::index([column + across, row + down])),
                );
                cells &= cells - 1;
            }
        }
        let height_m = |column: usize, row: usize| {
            resident
                .heights
                .at(left + column * stride, top + row * stride)
                .max(levels_m[row][column])
        };
        let mesh = if indices.is_empty() {
            None
        } else {
            Some((
                Vertices::new(gpu, patch::with_heights(&height_m, 0.0).as_flattened())?,
                Indices::new(gpu, &indices)?,
            ))
        };
        let (level_m, wet_share) = ((sum_m / count) as f32, count as f32 / (CELLS * CELLS) as f32);
        Ok(Self { node, used_at_s: 0.0, mesh, level_m, wet_share })
    }
}
