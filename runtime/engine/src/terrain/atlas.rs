//! A tile's maps in one texture. `tile.glsl` has the same layout.

use std::ops::Range;

use farfield_world::memory::TILE_ATLAS_ROWS;
use farfield_world::tile::{LIGHT_SIDE, LightMap, SIDE, Texel, Tile};

use super::tiles::Maps;
use crate::gpu::{Gpu, GpuError, Texture};

impl Maps for Texture {
    type Device = Gpu;

    fn upload(gpu: &Gpu, tile: &Tile) -> Result<Self, GpuError> {
        let atlas = Self::map(gpu, [2 * LIGHT_SIDE, TILE_ATLAS_ROWS], None)?;
        atlas.apply_deltas(&tile.surface, 0..SIDE, &tile.paint);
        atlas.relight(&tile.light);
        Ok(atlas)
    }

    fn relight(&self, light: &LightMap) {
        self.write([0, SIDE], LIGHT_SIDE, light.texels());
        for half in 0..2 {
            let rows = &light.canopy[half * (LIGHT_SIDE / 2) * LIGHT_SIDE..]
                [..LIGHT_SIDE.div_ceil(2) * LIGHT_SIDE];
            self.write([half * LIGHT_SIDE, SIDE + LIGHT_SIDE], LIGHT_SIDE, rows);
        }
    }

    fn apply_deltas(&self, surface: &[Texel], rows: Range<usize>, paint: &[Texel]) {
        self.write([0, rows.start], SIDE, &surface[rows.start * SIDE..rows.end * SIDE]);
        self.write([LIGHT_SIDE, SIDE], LIGHT_SIDE, paint);
    }
}
