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
            let (east, up, south) = (row[x - 1] - row[x + 1], 2.0 * step_m, above[x] - below[x]);
            let length = (east * east + up * up + south * south).sqrt();
            // The root spends the byte's steps near the waterline.
            let over_sea = (row[x] - sea_level_m) / SHORE_RANGE_M;
            let shore = over_sea.abs().sqrt().copysign(over_sea);
            [
                signed_byte(east / length),
                signed_byte(south / length),
                signed_byte(ribs[x]),
                signed_byte(shore),
            ]
        }));
    }
    texels
}
