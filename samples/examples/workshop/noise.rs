//! Randomness that depends on nothing but a place, so that changing one part leaves the rest alone.

use glam::{IVec3, Vec2, Vec3, ivec3};

/// From 0 to 1, unrelated between cells.
pub(crate) fn hash(cell: IVec3) -> f32 {
    let stir = |state: u32, part: i32| {
        let state = (state ^ part.cast_unsigned()).wrapping_mul(0x9e37_79b1);
        let state = (state ^ state >> 15).wrapping_mul(0x85eb_ca77);
        state ^ state >> 13
    };
    (cell.to_array().into_iter().fold(0x51ed_270b, stir) >> 8) as f32 / (1 << 24) as f32
}

/// From 0 to 1, unrelated between places a centimetre apart. Each `draw` gives another number.
pub(crate) fn chance(place: Vec3, draw: i32) -> f32 {
    hash((place * 100.0).round().as_ivec3() + draw * 7919)
}

/// Like [`chance`], from -1 to 1 on each axis.
pub(crate) fn scatter(place: Vec3) -> Vec3 {
    Vec3::from([11, 12, 13].map(|draw| chance(place, draw))) * 2.0 - 1.0
}

/// Eases from 0 at `from` to 1 at `to`, which may be the smaller.
pub(crate) fn ramp(from: f32, to: f32, value: f32) -> f32 {
    let t = ((value - from) / (to - from)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

/// The eight corners of a unit cube.
pub(crate) fn cube_corners() -> impl Iterator<Item = IVec3> {
    (0..8).map(|bits| ivec3(bits & 1, bits >> 1 & 1, bits >> 2))
}

/// Octaves of gradient noise, mostly within ±0.5, with bumps about one unit wide.
pub(crate) fn fractal(point: Vec3, octaves: u32) -> f32 {
    repeating(point, IVec3::splat(1024), octaves)
}

/// [`fractal`] that repeats over the unit square, with this many `cells` across and down.
pub(crate) fn tiling(uv: Vec2, cells: [i32; 2], octaves: u32) -> f32 {
    let period = ivec3(cells[0], cells[1], 1024);
    let slice = (cells[0] * 3 + cells[1]) as f32 + 0.37;
    repeating((uv * period.truncate().as_vec2()).extend(slice), period, octaves)
}

fn repeating(point: Vec3, period: IVec3, octaves: u32) -> f32 {
    let octave = |level: u32| {
        let (point, period) = (point * (1 << level) as f32, period << level);
        let share = |corner: IVec3| {
            let node = point.floor().as_ivec3() + corner;
            let offset = point - node.as_vec3();
            let weight = offset.abs().map(|apart| ramp(1.0, 0.0, apart)).element_product();
            scatter(node.rem_euclid(period).as_vec3()).dot(offset) * weight
        };
        cube_corners().map(share).sum::<f32>() * 0.6_f32.powi(level as i32)
    };
    (0..octaves).map(octave).sum()
}

/// One of the cells into which scattered seeds divide space (Worley 1996).
pub(crate) struct Shard {
    /// The same throughout the shard, and in its repeats.
    pub(crate) key: Vec3,
    pub(crate) from_seed: Vec3,
    /// Zero on the border with the next shard.
    pub(crate) margin: f32,
}

/// Shards are about one unit wide, and repeat after `period` units.
pub(crate) fn shard(point: Vec3, period: IVec3) -> Shard {
    let mut seeds: [_; 27] = std::array::from_fn(|index| {
        let cell = point.floor().as_ivec3() + index as i32 / ivec3(1, 3, 9) % 3 - 1;
        let key = cell.rem_euclid(period).as_vec3();
        (key, point - (cell.as_vec3() + 0.5 + scatter(key) * 0.5))
    });
    seeds.select_nth_unstable_by(1, |a, b| a.1.length_squared().total_cmp(&b.1.length_squared()));
    let [(key, from_seed), (_, from_next), ..] = seeds;
    Shard { key, from_seed, margin: from_next.length() - from_seed.length() }
}
