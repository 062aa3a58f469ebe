//! Noise that repeats over the unit square, one point at a time, for generated textures.

use glam::{IVec2, Vec2, Vec4Swizzles, ivec2, vec2, vec4};

use super::{hash, signed_unit};

/// Two numbers in [-1, 1] for a point of a lattice that repeats.
pub(crate) fn lattice_random(cell: Vec2, period: [i32; 2], seed: u32) -> Vec2 {
    random_at(cell.as_ivec2(), period, seed)
}

#[inline(always)]
fn random_at(cell: IVec2, period: [i32; 2], seed: u32) -> Vec2 {
    // Callers stay within one period of the texture, which spares a division.
    let wrap = |at: i32, period: i32| at + period * (i32::from(at < 0) - i32::from(at >= period));
    let hash =
        hash(wrap(cell.x, period[0]), wrap(cell.y, period[1]), seed.wrapping_mul(0x9e37_79b9));
    vec2(signed_unit(hash), signed_unit(hash << 14))
}

#[inline(always)]
fn in_cells(uv: Vec2, period: [i32; 2]) -> (IVec2, Vec2) {
    let place = uv * vec2(period[0] as f32, period[1] as f32);
    (place.floor().as_ivec2(), place - place.floor())
}

pub(crate) fn gradient_noise(uv: Vec2, period: [i32; 2], seed: u32) -> f32 {
    // The offset keeps the zeros of different levels from piling up on one grid.
    let (cell, within) = in_cells(uv + signed_unit(hash(period[0], period[1], seed)) * 0.2, period);
    let [a, b, c, d] = [
        random_at(cell, period, seed),
        random_at(cell + IVec2::X, period, seed),
        random_at(cell + IVec2::Y, period, seed),
        random_at(cell + IVec2::ONE, period, seed),
    ];
    let ramps = vec4(a.x, b.x, c.x, d.x) * (within.x - vec4(0.0, 1.0, 0.0, 1.0))
        + vec4(a.y, b.y, c.y, d.y) * (within.y - vec4(0.0, 0.0, 1.0, 1.0));
    let fade = within * within * within * (within * (within * 6.0 - 15.0) + 10.0);
    let rows = ramps.xz() * (1.0 - fade.x) + ramps.yw() * fade.x;
    (rows.x * (1.0 - fade.y) + rows.y * fade.y) * 1.5
}

pub(crate) fn fbm(uv: Vec2, [columns, rows]: [i32; 2], levels: u32, gain: f32, seed: u32) -> f32 {
    let mut sum = 0.0;
    for level in (0..levels).rev() {
        sum = sum * gain + gradient_noise(uv, [columns << level, rows << level], seed);
    }
    sum
}

/// A cell of a Voronoi diagram (Worley 1996).
pub(crate) struct Cell {
    /// From the cell's centre to the sample.
    pub(crate) offset: Vec2,
    /// Zero on the cell's border.
    pub(crate) inset: f32,
    /// The distance from the border with the cell's corners rounded off. It is negative in those corners.
    pub(crate) rounded_inset: f32,
    pub(crate) random: Vec2,
}

pub(crate) fn nearest_cell(uv: Vec2, period: [i32; 2], seed: u32) -> Cell {
    let (home, within) = in_cells(uv, period);
    let ([mut nearest, mut second, mut third], mut best) = ([f32::MAX; 3], (home, within));
    for index in 0..9 {
        let step = ivec2(index % 3 - 1, index / 3 - 1);
        let offset = within - step.as_vec2() - 0.5 - random_at(home + step, period, seed) * 0.45;
        let distance = offset.length();
        if distance < nearest {
            (third, second, nearest, best) = (second, nearest, distance, (home + step, offset));
        } else if distance < second {
            (third, second) = (second, distance);
        } else if distance < third {
            third = distance;
        }
    }
    let in_corner = (1.0 - (third - second) / 0.45).max(0.0);
    Cell {
        offset: best.1,
        inset: second - nearest,
        rounded_inset: second - nearest - in_corner * in_corner * 0.11,
        random: random_at(best.0, period, seed + 100),
    }
}
