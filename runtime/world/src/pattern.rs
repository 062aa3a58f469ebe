//! Textures that the player makes instead of downloading. They repeat without a seam.
//!
//! Each comes with its mipmaps, from [`SIDE`] down to one texel. Drivers round their own up or down
//! at every level, and a bias in a slope tilts the light on all distant ground.

use farfield_formats::world::Pattern;
use glam::{Vec2, Vec4, vec2};

use crate::noise::tiling::{fbm, gradient_noise, nearest_cell};
use crate::tile::Texel;

/// Texels along a side.
pub const SIDE: usize = 256;

/// A ground texture. Its texels are the tone between the surface's two colours, the relief's slope
/// along U and V, and the relief itself; each is signed, with zero at 127.5.
pub fn surface(pattern: Pattern) -> Vec<Texel> {
    let (texel, bump): (fn(Vec2) -> [f32; 2], f32) = match pattern {
        Pattern::Sand => (sand, 1.2),
        Pattern::Grass => (grass, 0.9),
        Pattern::Scree => (scree, 2.5),
        Pattern::Snow => (snow, 2.0),
        Pattern::Rock => (rock, 7.0),
        Pattern::Strata => (strata, 4.0),
    };
    bake(texel, bump)
}

/// Noise for clouds, waves and wandering borders, laid out like a [`surface`]: soft noise, then the
/// slopes and the value of a second, independent one.
pub fn noise() -> Vec<Texel> {
    bake(noise_at, 6.0)
}

/// The two values of the [`noise`] at a place from 0 to 1.
pub fn noise_at(uv: Vec2) -> [f32; 2] {
    [fbm(uv, [4, 4], 6, 0.56, 1) * 1.1, fbm(uv, [6, 6], 5, 0.5, 2) * 1.1]
}

/// The value that about that share of the [`noise`] is over. At 0 and 1 it is `reach`, past all of the noise.
pub fn threshold(cover: f32, reach: f32) -> f32 {
    let lack = 1.0 - 2.0 * cover;
    lack * (0.55 + (reach - 0.55) * lack * lack * lack * lack)
}

/// `texel` gives tone and relief.
fn bake(texel: fn(Vec2) -> [f32; 2], bump: f32) -> Vec<Texel> {
    let place = |index: usize| vec2((index % SIDE) as f32, (index / SIDE) as f32) / SIDE as f32;
    let field: Vec<[f32; 2]> = (0..SIDE * SIDE).map(|index| texel(place(index))).collect();
    // Far away a texture is its mean, which should be halfway between its colours.
    let mean_tone = field.iter().map(|[tone, _]| tone).sum::<f32>() / field.len() as f32;
    let relief = |x: usize, y: usize| field[y % SIDE * SIDE + x % SIDE][1];
    let texel = |index: usize| {
        let (x, y) = (index % SIDE + SIDE, index / SIDE + SIDE);
        let (along_u, along_v) =
            (relief(x + 1, y) - relief(x - 1, y), relief(x, y + 1) - relief(x, y - 1));
        [field[index][0] - mean_tone, along_u * bump / 2.0, along_v * bump / 2.0, relief(x, y)]
    };
    with_mipmaps(
        (0..SIDE * SIDE)
            .map(|index| Vec4::from(texel(index)).clamp(Vec4::NEG_ONE, Vec4::ONE))
            .collect(),
    )
}

pub(crate) fn with_mipmaps(mut texels: Vec<Vec4>) -> Vec<Texel> {
    let (mut start, mut side) = (0, SIDE);
    while side > 1 {
        for index in 0..side * side / 4 {
            let first = start + index / (side / 2) * 2 * side + index % (side / 2) * 2;
            texels.push(
                (texels[first]
                    + texels[first + 1]
                    + texels[first + side]
                    + texels[first + side + 1])
                    / 4.0,
            );
        }
        (start, side) = (start + side * side, side / 2);
    }
    texels
        .into_iter()
        .map(|texel| (texel * 127.5 + 128.0).to_array().map(|value| value as u8))
        .collect()
}

fn sand(uv: Vec2) -> [f32; 2] {
    let phase = uv.x * 17.0 + uv.y * 5.0 + fbm(uv, [5, 5], 2, 0.4, 3) * 1.4;
    let ripple = (phase - phase.floor() - 0.5).abs() * 4.0 - 1.0;
    let strength = 0.55 + gradient_noise(uv, [4, 4], 4) * 0.6;
    let grain = gradient_noise(uv, [128, 128], 5);
    [ripple * strength * 0.2 + grain * 0.4, ripple * strength + grain * 0.15]
}

fn grass(uv: Vec2) -> [f32; 2] {
    let bent = uv + vec2(gradient_noise(uv, [14, 14], 6), gradient_noise(uv, [14, 14], 7)) * 0.02;
    let blades = gradient_noise(bent, [110, 36], 8).max(gradient_noise(bent, [36, 110], 9));
    let tufts = fbm(uv, [9, 9], 3, 0.8, 10);
    [blades * 0.7 + tufts * 0.25, blades * 0.7 + tufts * 0.6]
}

fn scree(uv: Vec2) -> [f32; 2] {
    let stones = |count, seed, share: f32| {
        let cell = nearest_cell(uv, [count; 2], seed);
        let size = (cell.random.x + share).max(0.0);
        let top = (cell.inset * 3.0 - 0.25).min(0.6 + cell.offset.dot(cell.random) * 0.8);
        [cell.random.y * 0.5 + top.min(0.4), top * size]
    };
    let (large, small) = (stones(13, 11, 0.1), stones(37, 12, 1.0));
    let grit = fbm(uv, [32, 32], 3, 0.8, 13);
    let [tone, relief] =
        if large[1] > 0.05 { large } else { [small[0] * 0.7 - 0.15, small[1] * 0.2] };
    [tone + grit * 0.3, relief + grit * 0.08]
}

fn snow(uv: Vec2) -> [f32; 2] {
    let drifts = fbm(uv, [5, 9], 4, 0.45, 14);
    [drifts * 0.5 + gradient_noise(uv, [128, 128], 15) * 0.3, drifts]
}

fn rock(uv: Vec2) -> [f32; 2] {
    let rough = fbm(uv, [6, 6], 6, 0.65, 16);
    let bent = uv + vec2(rough, fbm(uv, [6, 6], 4, 0.6, 17)) * 0.025;
    let (mut tone, mut relief) = (rough * 0.55, rough * 0.3);
    // Tilted facets at three sizes, as stone breaks.
    for (count, depth) in [([5, 3], 0.55), ([12, 8], 0.26), ([27, 21], 0.11)] {
        let cell = nearest_cell(bent, count, 18);
        let rim = (cell.inset * 9.0).min(1.0);
        relief += (cell.offset.dot(cell.random) + 0.25) * rim * depth;
        tone += (cell.random.y * 0.4 + rim * 0.5) * depth.sqrt() * 0.7;
    }
    [tone, relief]
}

fn strata(uv: Vec2) -> [f32; 2] {
    let rough = fbm(uv, [8, 8], 5, 0.65, 19);
    let beds = fbm(vec2(0.37, uv.y + rough * 0.008), [1, 7], 4, 0.8, 20);
    let joints = (nearest_cell(uv + rough * 0.02, [14, 6], 21).inset * 8.0).min(1.0);
    [beds * 0.9 + rough * 0.3 + joints * 0.2, beds * 0.35 + rough * 0.25 + joints * 0.15]
}
