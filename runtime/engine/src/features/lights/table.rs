//! The texture that tells a shader which lights reach it. `lights/lighting.glsl` has the same layout.
//!
//! Its first rows are a grid on the level, with three texels for each cell. Those list the cell's slots, counted from one. The
//! last four rows have a column for each slot:
//!
//! 1. the high bytes of its position, and the logarithm of its range;
//! 2. the low bytes of its position, and the logarithm of its brightness;
//! 3. its colour, and the angle at which its cone ends, or zero for a point light;
//! 4. its direction, and the angle at which its cone is full.

use std::f32::consts::FRAC_PI_2;

use farfield_world::tile::Texel;
use glam::{DVec3, Vec2, Vec3Swizzles, Vec4, vec2};

use super::shining::Shining;
use super::slots::{SLOTS, Slot};
use crate::gpu::{Gpu, GpuError, Program, Texture};

const GRID_SIDE: usize = 48;
const GRID_REACH_M: f32 = 256.0;
const TEXELS_PER_CELL: usize = 3;
const WIDTH: usize = GRID_SIDE * TEXELS_PER_CELL;

/// A position has 16 bits for each axis, and reaches this far either way.
const POSITION_REACH_M: f32 = 512.0;

pub(super) struct LightTable {
    texture: Texture,
    /// What its positions count from. It keeps to whole metres, so that they are rounded alike from frame to frame.
    origin_m: DVec3,
}

/// The cell of a place along one axis.
fn cell_of(place_m: f32) -> usize {
    let root = (place_m.abs() / GRID_REACH_M).sqrt().copysign(place_m);
    (((root * 0.5 + 0.5) * GRID_SIDE as f32) as usize).min(GRID_SIDE - 1)
}

/// Where a cell begins. The first and the last go on for ever.
fn edge_m(cell: usize) -> f32 {
    let root = cell as f32 / GRID_SIDE as f32 * 2.0 - 1.0;
    root * if root.abs() < 1.0 { root.abs() * GRID_REACH_M } else { f32::MAX }
}

/// The slots of each cell. Where more than `most` reach one, it keeps those that are brightest there.
fn grid(slots: &[Slot], origin_m: DVec3, most: usize) -> Vec<[u8; 4 * TEXELS_PER_CELL]> {
    let mut cells = vec![[0; 4 * TEXELS_PER_CELL]; GRID_SIDE * GRID_SIDE];
    let mut worths = vec![[0.0; 4 * TEXELS_PER_CELL]; cells.len()];
    for (number, slot) in (1..).zip(slots) {
        let Some(Shining { position_m, emitter, .. }) = slot.lit() else { continue };
        let centre_m = (position_m - origin_m).as_vec3().xz();
        let [first, last] =
            [-1.0, 1.0].map(|side| (centre_m + side * emitter.range_m).to_array().map(cell_of));
        for row in first[1]..=last[1] {
            for column in first[0]..=last[0] {
                let [low_m, high_m] =
                    [0, 1].map(|step| vec2(edge_m(column + step), edge_m(row + step)));
                let squared =
                    (low_m - centre_m).max(centre_m - high_m).max(Vec2::ZERO).length_squared();
                let worth = emitter.intensity
                    * (1.0 - squared / (emitter.range_m * emitter.range_m))
                    / (squared + 4.0);
                let (cell, worths) =
                    (&mut cells[row * GRID_SIDE + column], &mut worths[row * GRID_SIDE + column]);
                let (mut number, mut worth) = (number, worth);
                for index in 0..most {
                    if worth > worths[index] {
                        std::mem::swap(&mut worth, &mut worths[index]);
                        std::mem::swap(&mut number, &mut cell[index]);
                    }
                }
            }
        }
    }
    cells
}

fn column_of(light: &Shining, origin_m: DVec3, phase: f32) -> [Texel; 4] {
    let steps = (((light.position_m - origin_m).as_vec3() / POSITION_REACH_M + 1.0) * 32_768.0
        + 0.5)
        .floor();
    let high = (steps / 256.0).floor();
    let colour = light.light(phase);
    let exponent = (((colour.max_element() / 255.0).log2() + 20.0) * 8.0).ceil().max(0.0);
    let [outer, inner] =
        light.cone().map_or([0.0; 2], |angles| angles.map(|angle| angle / FRAC_PI_2 * 255.0));
    [
        high.extend(((light.emitter.range_m.log2() + 1.0) * 24.0).floor()),
        (steps - high * 256.0).extend(exponent),
        (colour / 2_f32.powf(exponent / 8.0 - 20.0)).extend(outer),
        ((light.direction + 1.0) * 127.5).extend(inner),
    ]
    .map(|bytes: Vec4| (bytes + 0.5).to_array().map(|byte| byte as u8))
}

/// The range that a shader reads for a light. Its shadow cube must be made for the same.
pub(super) fn stored_range_m(range_m: f32) -> f32 {
    2_f32.powf(((range_m.log2() + 1.0) * 24.0).floor() / 24.0 - 1.0)
}

impl LightTable {
    pub(super) fn new(gpu: &Gpu) -> Result<Self, GpuError> {
        let texture = Texture::map(gpu, [WIDTH, GRID_SIDE + 4], None)?;
        texture.stop_filtering();
        Ok(Self { texture, origin_m: DVec3::ZERO })
    }

    /// Lists at most `most` of the slots in each cell of a grid around `eye_m`.
    pub(super) fn write_grid(&mut self, slots: &[Slot], eye_m: DVec3, most: usize) {
        self.origin_m = eye_m.floor();
        self.texture.write(
            [0, 0],
            WIDTH,
            grid(slots, self.origin_m, most).as_flattened().as_chunks().0,
        );
    }

    /// `phase` is the time as a share of its loop.
    pub(super) fn write_lights(&self, slots: &[Slot], phase: f32) {
        let mut rows = [[[0; 4]; SLOTS]; 4];
        for (column, slot) in slots.iter().enumerate() {
            let Some(light) = slot.lit() else { continue };
            for (row, texel) in rows.iter_mut().zip(column_of(&light, self.origin_m, phase)) {
                row[column] = texel;
            }
        }
        self.texture.write([0, GRID_SIDE], SLOTS, rows.as_flattened());
    }

    /// For a picture that is taken from `eye_m`.
    pub(super) fn bind(&self, program: &mut Program, eye_m: DVec3, has_any: bool) {
        let origin =
            if has_any { (self.origin_m - eye_m).as_vec3().extend(1.0) } else { Vec4::ZERO };
        program.set("u_light_origin", origin).texture("u_lights", &self.texture);
    }
}
