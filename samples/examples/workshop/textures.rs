//! Tiling textures, each a function from the unit square, with V upwards, to a colour and a height.
//! They are pale, because tints can only darken them.

use glam::{Vec2, Vec3, ivec3, vec2, vec3};
use image::{DynamicImage, Rgb, RgbImage};

use crate::masonry::{BOND, stone_at};
use crate::material::rgb;
use crate::noise::{chance, hash, ramp, scatter, shard, tiling};

pub(crate) struct Texel {
    colour: Vec3,
    /// In hundredths of the texture's width.
    height: f32,
}

/// With no map of it to fetch, relief is painted in, lit from above as the sky would light it.
pub(crate) fn emboss(side: u32, paint: fn(Vec2) -> Texel) -> DynamicImage {
    let uv = |index| vec2((index % side) as f32, (side - 1 - index / side) as f32) / side as f32;
    let texels: Vec<_> = (0..side * side).map(|index| paint(uv(index))).collect();
    let at = |x: u32, y: u32| &texels[(y % side * side + x % side) as usize];
    let lit = |x, y| {
        let rise = vec2(at(x + 1, y).height, at(x, y + 1).height) - at(x, y).height;
        let slope = rise.dot(vec2(0.35, 1.0)) * side as f32 / 100.0;
        let colour = at(x, y).colour * (1.0 + 0.3 * slope.tanh());
        Rgb(colour.to_array().map(|channel| (channel * 255.0) as u8))
    };
    RgbImage::from_fn(side, side, lit).into()
}

/// Pitted limestone with crusts of lichen.
pub(crate) fn stone(uv: Vec2) -> Texel {
    let (grain, pits) = (tiling(uv, [7, 9], 6), ramp(0.3, 0.5, tiling(uv, [44, 52], 2)));
    let grit = tiling(uv, [60, 70], 2);
    let bare = rgb(0xd4_cab8) * (1.0 + 0.2 * grain + 0.12 * grit - 0.2 * pits);
    let colour = bare
        .lerp(rgb(0xe4_e2d2), 0.6 * ramp(0.22, 0.3, tiling(uv, [11, 11], 5)))
        .lerp(rgb(0x8a_867a), 0.45 * ramp(0.1, 0.5, tiling(uv, [6, 5], 6)))
        .lerp(rgb(0xc0_a868), 0.55 * ramp(0.36, 0.44, tiling(uv, [9, 8], 5)));
    Texel { colour, height: 1.1 * grain + 0.25 * ramp(0.0, 0.04, grain) - 0.15 * pits }
}

/// Coursed stones, in the bond that walls are built in, so that walls break along painted joints.
pub(crate) fn ashlar(uv: Vec2) -> Texel {
    let wobble = vec2(tiling(uv, [20, 22], 4), tiling(uv, [18, 14], 4)) * 0.13;
    let cell = uv * BOND as f32 + wobble;
    let laid = stone_at(cell.floor().as_ivec2());
    let half = vec2(laid.length as f32, 1.0) / 2.0;
    let within = cell - cell.floor() + vec2(laid.cells_before as f32, 0.0) - half;
    let rounding = 0.08 + 0.2 * chance(laid.key, 3);
    let margin = rounding - (within.abs() - half + rounding).max(Vec2::ZERO).length();

    let face = stone(uv + scatter(laid.key).truncate());
    let hue = Vec3::ONE
        .lerp(rgb(0xf8_e8d0), chance(laid.key, 4).powi(3))
        .lerp(rgb(0xc4_c6c8), chance(laid.key, 5).powi(3));
    let colour = face.colour * hue * (0.92 + 0.14 * chance(laid.key, 6));
    let mortar = rgb(0x4c_463c).lerp(rgb(0xac_a28c), ramp(-0.25, 0.25, tiling(uv, [7, 10], 3)));
    Texel {
        colour: mortar.lerp(colour, ramp(0.015, 0.05, margin)),
        height: ramp(0.0, rounding, margin) * (0.45 + 0.4 * face.height),
    }
}

/// Ashlar under many coats of white, flaking here and there.
pub(crate) fn limewash(uv: Vec2) -> Texel {
    let wall = ashlar(uv);
    let coat = ramp(0.36, 0.3, tiling(uv, [5, 7], 6));
    let white = rgb(0xf0_ece2) * (1.0 + 0.09 * tiling(uv, [26, 2], 4));
    Texel {
        colour: wall.colour.lerp(white, 0.3 + 0.55 * coat),
        height: wall.height * 0.55 + coat * 0.06,
    }
}

/// Bedded rock, broken into tilted plates at three sizes.
pub(crate) fn crag(uv: Vec2) -> Texel {
    let bent = uv + vec2(tiling(uv, [6, 7], 5), tiling(uv, [5, 4], 5)) * 0.03;
    let grain = tiling(uv, [12, 30], 5);
    let (mut shade, mut height) = (1.0 + 0.2 * grain, 0.5 * grain);
    for (across, down) in [(4, 9), (11, 24), (31, 52)] {
        let period = ivec3(across, down, 64);
        let plate = shard(bent.extend(0.1) * period.as_vec3(), period);
        let openness = ramp(-0.1, 0.35, tiling(uv, [across + 1, across], 2));
        shade *= 1.0 - 0.4 * ramp(0.05, 0.0, plate.margin) * openness;
        shade *= 0.93 + 0.14 * chance(plate.key, 0);
        height += (plate.from_seed.dot(scatter(plate.key)) + plate.from_seed.y) * 9.0 / down as f32;
    }
    let colour = rgb(0xc4_bcb0)
        .lerp(rgb(0xc4_b09c), ramp(0.0, 0.4, tiling(bent, [2, 9], 4)))
        .lerp(rgb(0xe0_dece), 0.6 * ramp(0.27, 0.35, tiling(uv, [17, 17], 5)));
    Texel { colour: colour * shade, height }
}

pub(crate) fn slate(uv: Vec2) -> Texel {
    let tile = Tile::at(uv + Vec2::Y * tiling(uv, [14, 3], 2) * 0.012, 9, 12);
    let gap = ramp(0.0, 0.07, tile.within.x) * ramp(1.05, 0.75, tile.within.y);
    let colour = rgb(0x8c_929c).lerp(rgb(0x94_9478), ramp(0.15, 0.5, tiling(uv, [5, 5], 5)));
    Texel { colour: colour * (0.5 + gap * (0.35 + 0.25 * tile.luck)), height: -tile.within.y * 0.6 }
}

pub(crate) fn planks(uv: Vec2) -> Texel {
    let tile = Tile::at(uv, 1, 18);
    let grain = tiling(uv + tile.luck, [4, 110], 3) + tiling(uv, [5, 4], 4) * 0.6;
    let caulk = ramp(0.0, 0.14, tile.within.y) * ramp(0.0, 0.005, tile.within.x);
    let nail = ramp(0.02, 0.008, ((uv.x * 8.0).fract() - 0.5).hypot((tile.within.y - 0.55) * 0.4));
    let shade = (0.84 + 0.18 * tile.luck + 0.25 * grain) * (0.5 + 0.5 * caulk) * (1.0 - 0.4 * nail);
    Texel { colour: rgb(0xe8_dcc8) * shade, height: 0.1 * caulk }
}

/// Upright cloths, puckered along their seams.
pub(crate) fn canvas(uv: Vec2) -> Texel {
    let cloth = Tile::at(vec2(uv.y, uv.x), 1, 7);
    let seam = ramp(0.12, 0.06, cloth.within.y);
    let pucker = tiling(uv, [7, 26], 2) * (cloth.within.y - 0.5).powi(2);
    let shade = 0.95 + 0.04 * cloth.luck - 0.09 * seam + 0.06 * tiling(uv, [6, 2], 5);
    Texel { colour: rgb(0xfc_f6e8) * shade, height: pucker * 1.2 }
}

/// One of a grid of slates or boards, whose rows are staggered by chance.
struct Tile {
    within: Vec2,
    luck: f32,
}

impl Tile {
    fn at(uv: Vec2, columns: i32, rows: i32) -> Self {
        let y = uv.y.rem_euclid(1.0) * rows as f32;
        let x = (uv.x + hash(vec3(0.0, y, 1.0).as_ivec3())).fract() * columns as f32;
        Self { within: vec2(x, y).fract(), luck: hash(vec3(x, y, 0.0).as_ivec3()) }
    }
}
