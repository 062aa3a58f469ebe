//! The map that shades a tile, whichever of its vertices are drawn.

use super::{SIDE, Texel, signed_byte};
use crate::Samples;

/// The height over the sea, or depth under it, that the map can hold. `maps.glsl` has it too.
const SHORE_RANGE_M: f32 = 256.0;

/// `samples` reach one beyond the tile on every side.
pub(super) fn bake(samples: &Samples, step_m: f32, sea_level_m: f32) -> Vec<Texel> {
    const WIDTH: usize = SIDE + 2;
    let mut texels = Vec::with_capacity(SIDE * SIDE);
    for z in 1..=SIDE {
        let [above, row, below] =
            [z - 1, z, z + 1].map(|z| &samples.heights_m[z * WIDTH..][..WIDTH]);
        let ribs = &samples.ribs[z * WIDTH..][..WIDTH];
        texels.extend((1..=SIDE).map(|x| {
            let falls = [row[x - 1] - row[x + 1], above[x] - below[x]];
            texel(falls, 2.0 * step_m, signed_byte(ribs[x]), row[x] - sea_level_m)
        }));
    }
    texels
}

/// The ground falls by so much to the east and to the south over `run_m`.
#[inline]
pub(super) fn texel([east, south]: [f32; 2], run_m: f32, ribs: u8, over_sea_m: f32) -> Texel {
    let length = (east * east + run_m * run_m + south * south).sqrt();
    // The root spends the byte's steps near the waterline.
    let shore = (over_sea_m / SHORE_RANGE_M).abs().sqrt().copysign(over_sea_m);
    [signed_byte(east / length), signed_byte(south / length), ribs, signed_byte(shore)]
}
