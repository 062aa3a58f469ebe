//! The courtyard's maps. Each is a function from the unit square, with V downwards, to a colour and
//! a height from 0 to 1.

use std::f32::consts::{PI, TAU};
use std::fs;
use std::path::Path;

use anyhow::Result;
use glam::{Vec2, Vec3, ivec3, vec2, vec3};
use image::codecs::jpeg::JpegEncoder;
use image::{GrayImage, Luma, Rgb, RgbImage};

use crate::material::{LIBRARY, rgb};
use crate::noise::{hash, ramp, tiling};
use crate::plants;

const MATERIALS: &str = "\
newmtl Plain\nKd 1 1 1\nPr 0.5\n
newmtl Bricks\nKd 0.33 0.13 0.08\n
newmtl Boards\nKd 0.2 0.11 0.05\n
newmtl Rubble\nKd 0.25 0.22 0.18\n
newmtl Dressings\nKd 0.6 0.52 0.4\n
newmtl Water\nKd 0.01 0.035 0.03\nPr 0.05\n
newmtl Ivy\nmap_Kd ivy.png\n
newmtl Grass\nmap_Kd grass.png\n
newmtl Tiles\nmap_Kd tiles.jpg\ndisp tiles_height.png\n
newmtl Carving\nmap_Kd carving.jpg\ndisp carving_height.png\n
newmtl Lamp\nKd 0.02 0.02 0.02\nmap_Ke lamp_emission.png\n
newmtl Bronze\nmap_Kd bronze.jpg\ndisp bronze_height.png\nmap_Pr bronze_gloss.png\nmap_Pm bronze_gloss.png
";

type Relief = fn(Vec2) -> (Vec3, f32);

pub(crate) fn write_library(assets: &Path) -> Result<()> {
    let uv = |side: u32, x: u32, y: u32| (vec2(x as f32, y as f32) + 0.5) / side as f32;
    let painted = |side: u32, paint: &dyn Fn(Vec2) -> Vec3| {
        RgbImage::from_fn(side, side, |x, y| {
            Rgb(paint(uv(side, x, y)).to_array().map(|channel| (channel * 255.0) as u8))
        })
    };
    for (name, side, relief) in [
        ("carving", 512, carving as Relief),
        ("tiles", 512, tiles),
        ("bronze", 256, bronze),
        ("dressed", 256, dressed),
    ] {
        let file = fs::File::create(assets.join(name).with_extension("jpg"))?;
        painted(side, &|uv| relief(uv).0)
            .write_with_encoder(JpegEncoder::new_with_quality(file, 80))?;
        GrayImage::from_fn(side, side, |x, y| {
            Luma([(relief(uv(side, x, y)).1 * 255.0).round() as u8])
        })
        .save(assets.join(format!("{name}_height.png")))?;
    }
    // Hands have polished what stands out, and the rest has turned green.
    let gloss = |uv| vec3(0.0, 0.85, 0.0).lerp(vec3(0.0, 0.3, 1.0), polish(uv));
    painted(128, &gloss).save(assets.join("bronze_gloss.png"))?;
    painted(128, &lamp).save(assets.join("lamp_emission.png"))?;
    plants::cut_out(plants::ivy_leaves).save(assets.join("ivy.png"))?;
    plants::cut_out(plants::grass_blades).save(assets.join("grass.png"))?;
    Ok(fs::write(assets.join(LIBRARY), MATERIALS)?)
}

/// A half circle over -1 to 1, and zero beyond.
fn bead(across: f32) -> f32 {
    (1.0 - across * across).max(0.0).sqrt()
}

/// A rosette in a wreath, sunk into a painted square.
fn carving(uv: Vec2) -> (Vec3, f32) {
    let from_middle = uv * 2.0 - 1.0;
    let (radius, angle, square) =
        (from_middle.length(), from_middle.to_angle(), from_middle.abs().max_element());
    let petals = |count: f32, phase: f32, reach: f32, top: f32| {
        let aside = ((angle / TAU * count + phase).rem_euclid(1.0) - 0.5).abs() * 2.0;
        let along = radius / reach;
        let width = bead(((along - 0.55) / 0.45).max(0.0)) * 0.94;
        // Each is cupped, with a vein down its middle.
        let cup =
            0.86 + 0.14 * (aside / width.max(0.01)).min(1.0) * along + 0.05 * ramp(0.2, 0.0, aside);
        top * cup * ramp(0.0, 0.012, (width - aside) * radius * PI / count) * f32::from(along < 1.0)
    };
    let wreath =
        bead((radius - 0.72) / 0.075) * (0.72 + 0.16 * (angle * 14.0 + radius * 40.0).sin().abs());
    let stud = bead(from_middle.abs().distance(Vec2::splat(0.69)) / 0.095) * 0.8;
    let boss = bead(radius / 0.12).sqrt();
    let frame = 0.62 * ramp(0.825, 0.835, square) + 0.38 * ramp(0.87, 0.93, square);
    let height =
        [petals(12.0, 0.5, 0.61, 0.5), petals(6.0, 0.0, 0.4, 0.8), wreath, stud, boss, frame]
            .into_iter()
            .fold(0.0, f32::max);

    let (stain, grit) = (tiling(uv, [5, 5], 5), tiling(uv, [70, 70], 2));
    let stone = rgb(0xdc_ccac) * (0.8 + 0.2 * height);
    let stone = stone.lerp(
        rgb(0xd0_9c48),
        ramp(0.42, 0.39, radius) * ramp(0.5, 0.6, height) * ramp(-0.45, -0.2, stain),
    );
    let paint = rgb(0x3c_6478).lerp(stone, ramp(0.2, 0.32, stain) * 0.7);
    (paint.lerp(stone, ramp(0.02, 0.1, height)) * (1.0 + 0.14 * stain + 0.14 * grit), height)
}

/// Barrel tiles over their gutters, each lapping the one below.
fn tiles(uv: Vec2) -> (Vec3, f32) {
    let column = (uv.x * 6.0).floor();
    let down = uv.y * 4.0 + hash(ivec3(column as i32, 0, 1)) * 0.16;
    let (across, along) = ((uv.x * 6.0).fract() * 2.0 - 1.0, down.fract());
    let chance = |draw| hash(ivec3(column as i32, down as i32 % 4, draw));
    let cap = bead((across + (chance(2) - 0.5) * 0.1) / (0.62 + 0.14 * along));
    let gutter = 0.04 + 0.14 * (uv.y * 4.0 + 0.5).fract() + 0.3 * (1.0 - across.abs());
    let height = gutter.max(f32::from(cap > 0.0) * (0.2 + 0.22 * along) + cap * 0.56);

    let clay =
        rgb(0xa8_5430).lerp(rgb(0xd8_9058), chance(3)).lerp(rgb(0x84_5c48), chance(4).powi(4));
    let lichen = ramp(0.2, 0.4, tiling(uv, [14, 12], 4) + 0.2 * (along - 0.6));
    let clay = clay.lerp(rgb(0xbc_b48c), 0.55 * lichen) * (0.7 + 0.3 * ramp(0.0, 0.25, along));
    (
        rgb(0x6c_4430).lerp(clay, ramp(0.0, 0.35, cap)) * (1.0 + 0.2 * tiling(uv, [50, 50], 3)),
        height,
    )
}

/// Pale limestone, tooled and pitted.
fn dressed(uv: Vec2) -> (Vec3, f32) {
    let (cloud, pits) = (tiling(uv, [4, 5], 5), ramp(0.3, 0.55, tiling(uv, [30, 34], 2)));
    let colour = rgb(0xd0_c0a0).lerp(rgb(0xa8_9c88), ramp(0.0, 0.5, tiling(uv, [3, 3], 5)));
    (colour * (1.0 + 0.14 * cloud - 0.16 * pits), 0.7 + 0.35 * cloud - 0.3 * pits)
}

/// Overlapping scales, as on a pine cone.
fn scales(uv: Vec2) -> f32 {
    let (place, row) = (uv * vec2(4.0, 8.0), (uv.y * 8.0).floor());
    let scale = |row: f32| {
        let offset = vec2((place.x + row * 0.5).rem_euclid(1.0) - 0.5, (place.y - row) * 0.5 - 0.5);
        let inside = ramp(0.52, 0.48, offset.length());
        (inside > 0.0).then(|| {
            inside * (0.3 - offset.y * 1.3 + 0.14 * ramp(0.1, 0.0, offset.x.abs())).max(0.0)
        })
    };
    [row, row - 1.0].into_iter().filter_map(scale).fold(0.0, f32::max)
}

fn polish(uv: Vec2) -> f32 {
    ramp(0.22, 0.42, scales(uv) + 0.2 * tiling(uv, [8, 8], 4))
}

fn bronze(uv: Vec2) -> (Vec3, f32) {
    (
        rgb(0x48_8474).lerp(rgb(0xe8_b060), polish(uv)) * (0.95 + 0.15 * tiling(uv, [24, 24], 3)),
        scales(uv),
    )
}

/// A flame behind leaded glass.
fn lamp(uv: Vec2) -> Vec3 {
    let leads = vec2(uv.x * 2.0 + uv.y * 3.0, uv.x * 2.0 - uv.y * 3.0)
        .map(|axis| (axis.rem_euclid(1.0) - 0.5).abs());
    let glow = rgb(0xc0_5818).lerp(rgb(0xff_e0a0), ramp(0.6, 0.0, uv.distance(vec2(0.5, 0.6))));
    glow * ramp(0.47, 0.43, leads.max_element())
}
