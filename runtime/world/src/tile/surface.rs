//! The map that shades a tile, whichever of its vertices are drawn.

use glam::{Vec2, vec4};

use super::{SIDE, Texel, rounded};
use crate::Samples;
use crate::space::{Node, Space};

const FLAT_SHORE_RANGE_M: f32 = 256.0;

/// The height over the sea, or depth under it, that a tile's map can hold. From orbit, the map
/// tells the zones apart too.
pub fn shore_range_m(space: &Space, node: Node) -> f32 {
    let wanted_m = if space.is_round() { (space.size_m(node) / 32.0) as f32 } else { 0.0 };
    wanted_m.clamp(FLAT_SHORE_RANGE_M, 8192.0)
}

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
            texel(falls, 2.0 * step_m, ribs[x], row[x] - sea_level_m)
        }));
    }
    texels
}

/// The ground falls by so much to the east and to the south over `run_m`.
#[inline(always)]
pub(super) fn texel([east, south]: [f32; 2], run_m: f32, ribs: f32, over_sea_m: f32) -> Texel {
    let length = (east * east + run_m * run_m + south * south).sqrt();
    with_shore(Vec2::new(east, south) / length, ribs, over_sea_m / FLAT_SHORE_RANGE_M)
}

/// `lean` is the normal's X and Z. The root of `shore_share` spends the byte's steps near the waterline.
#[inline(always)]
pub(super) fn with_shore(lean: Vec2, ribs: f32, shore_share: f32) -> Texel {
    let shore = shore_share.abs().sqrt().copysign(shore_share);
    rounded(vec4(lean.x, lean.y, ribs, shore) * 127.5 + 127.5)
}
