//! Each built-in material as a function of the unit square, with V pointing down. It gives a colour
//! in sRGB and a height, both from 0 to 1.

use farfield_formats::features::procedural_materials::BuiltIn;
use glam::{Vec2, Vec3, vec2, vec3};

use crate::noise::tiling::{fbm, gradient_noise, lattice_random, nearest_cell};

pub(super) fn of(kind: BuiltIn) -> fn(Vec2) -> (Vec3, f32) {
    match kind {
        BuiltIn::Brick => brick,
        BuiltIn::Cobble => cobble,
        BuiltIn::Planks => planks,
        BuiltIn::Rock => rock,
    }
}

/// Smoothly from 0 at `from` to 1 at `to`.
fn ramp(from: f32, to: f32, value: f32) -> f32 {
    let t = ((value - from) / (to - from)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

/// From 0 at the edge of a stone to 1 at `width` in, as a quarter of a circle.
fn shoulder(inset: f32, width: f32) -> f32 {
    let t = (inset / width).clamp(0.0, 1.0);
    (t * (2.0 - t)).sqrt()
}

/// One of three colours or a mix of two, for a `choice` from -1 to 1.
fn pick([low, middle, high]: [Vec3; 3], choice: f32) -> Vec3 {
    middle.lerp(if choice < 0.0 { low } else { high }, choice.abs().min(1.0))
}

fn grit(uv: Vec2) -> f32 {
    fbm(uv, [170, 170], 2, 0.9, 40)
}

/// One of the blocks that lie in courses.
struct Block {
    /// From its middle, in repeats.
    offset: Vec2,
    /// The distance from its sides and from its top or bottom, in repeats.
    inset: Vec2,
    random: [Vec2; 2],
}

/// Every other course is moved along by half a block, and each by up to `stagger` more.
fn block(uv: Vec2, count: [i32; 2], stagger: f32) -> Block {
    let counts = vec2(count[0] as f32, count[1] as f32);
    let course = (uv.y * counts.y).floor();
    let along = (course * 0.5).fract() + lattice_random(vec2(0.0, course), count, 41).x * stagger;
    let place = uv * counts + vec2(along, 0.0);
    let offset = (place - place.floor() - 0.5) / counts;
    Block {
        offset,
        inset: 0.5 / counts - offset.abs(),
        random: [42, 43].map(|seed| lattice_random(place.floor(), count, seed)),
    }
}

fn brick(uv: Vec2) -> (Vec3, f32) {
    const CLAYS: [Vec3; 3] = [vec3(0.42, 0.24, 0.2), vec3(0.6, 0.33, 0.23), vec3(0.73, 0.48, 0.31)];
    let (stains, wear, grit) =
        (fbm(uv, [3, 2], 3, 0.7, 44), fbm(uv, [22, 26], 4, 0.6, 45), grit(uv));
    let Block { offset, inset, random: [kind, lie] } = block(uv, [8, 24], 0.09);
    // A smooth minimum rounds the corners, and the wear chips the edges.
    let corner = (1.0 - (inset.x - inset.y).abs() / 0.008).max(0.0);
    let chip = ramp(0.25, 0.9, wear + 0.2 * kind.y);
    let inset =
        inset.min_element() - corner * corner * 0.002 - 0.0024 + wear * 0.0007 - chip * 0.004;
    let pits = ramp(0.55, 0.9, grit + 0.4 * wear);

    let face = 0.76 + lie.x * 0.13 + offset.dot(vec2(lie.y * 1.2, kind.y * 3.0)) + wear * 0.05
        - chip * 0.12;
    let (joint, is_brick) = (0.24 + stains * 0.16 + wear * 0.08, ramp(-0.0004, 0.0008, inset));
    let height = joint + (face - pits * 0.04 - joint) * shoulder(inset, 0.0035) + grit * 0.012;

    let fired = kind.x * 0.85 + wear * 0.25 + offset.x * lie.y * 7.0 + chip * 0.3;
    let clay = pick(CLAYS, fired) * (1.0 + kind.y * 0.08 - pits * 0.2);
    // Lime has run over some of the faces.
    let clay = clay.lerp(
        vec3(0.76, 0.69, 0.6),
        ramp(0.15, 1.1, stains * 0.6 - wear * 0.7 + grit * 0.25) * 0.5,
    );
    let colour = (vec3(0.66, 0.61, 0.52) * (1.0 + wear * 0.12)).lerp(clay, is_brick);
    (colour * (1.0 + stains * 0.1 + grit * 0.09), height)
}

fn cobble(uv: Vec2) -> (Vec3, f32) {
    const STONES: [Vec3; 3] =
        [vec3(0.45, 0.44, 0.43), vec3(0.55, 0.51, 0.44), vec3(0.64, 0.55, 0.43)];
    let (damp, wear, grit) = (fbm(uv, [4, 4], 2, 0.7, 46), fbm(uv, [26, 26], 4, 0.6, 47), grit(uv));
    let bend = vec2(gradient_noise(uv, [17, 17], 48), gradient_noise(uv, [17, 17], 49));
    let cell = nearest_cell(uv + bend * 0.008, [13, 15], 50);
    let inset = cell.rounded_inset - 0.015 + wear * 0.015;

    let dome = 1.0 - cell.offset.length_squared() * 0.3 + cell.offset.dot(cell.random) * 0.14;
    let stone =
        (0.8 + cell.random.y * 0.13) * dome * shoulder(inset, 0.3) + wear * 0.018 + grit * 0.004;
    let earth = 0.3 + damp * 0.14 + wear * 0.05 + grit * 0.025;
    let is_stone = ramp(-0.02, 0.05, stone - earth);

    let lightness = 0.74 + 0.32 * stone + cell.random.y * 0.08 + wear * 0.11 + grit * 0.08;
    let soil =
        vec3(0.38, 0.32, 0.24).lerp(vec3(0.3, 0.36, 0.15), ramp(-0.1, 0.4, damp + wear * 0.4));
    let colour = (soil * (1.0 + grit * 0.35))
        .lerp(pick(STONES, cell.random.x + wear * 0.25) * lightness, is_stone);
    (colour, stone.max(earth))
}

fn planks(uv: Vec2) -> (Vec3, f32) {
    const WOODS: [Vec3; 3] = [vec3(0.33, 0.23, 0.15), vec3(0.5, 0.37, 0.25), vec3(0.6, 0.52, 0.42)];
    let Block { offset, inset, random: [kind, lie] } = block(uv, [1, 9], 0.45);
    // Each board is cut from its own part of the tree, and its grain parts around a knot.
    let cut = (uv + kind.abs()).fract();
    let to_knot = (offset - lie * vec2(0.35, 0.03)) * vec2(45.0, 90.0);
    let knot = 1.0 / (1.0 + to_knot.length_squared());
    let flow = fbm(cut, [2, 12], 2, 0.35, 51);
    let rings = cut.y * 130.0 + flow * 4.5 + knot * 3.5;
    let grain = ((rings - rings.floor()) * 2.0 - 1.0).abs();
    let (fibres, weather) = (fbm(cut, [9, 210], 2, 0.8, 52), fbm(cut, [3, 18], 4, 0.7, 53));
    let split = ramp(0.62, 0.9, fibres + 0.3 * weather + 0.45 * ramp(0.08, 0.0, inset.x));

    let nail = ramp(0.0052, 0.003, (inset - vec2(0.022, 0.027)).length());
    let board = shoulder(inset.min_element() - 0.0022 + weather * 0.0009, 0.004);
    let cupping = offset.y * (offset.y * 28.0 + lie.x * 1.6);
    let face =
        0.72 + lie.y * 0.1 + cupping + grain * 0.035 + fibres * 0.025 - split * 0.2 + nail * 0.14;

    let wood = pick(WOODS, kind.x * 0.55 + weather * 0.6 - knot * 1.3);
    let wood = wood * (0.84 + grain * 0.2 + fibres * 0.13 - split * 0.4) * (0.3 + 0.7 * board);
    (wood.lerp(vec3(0.17, 0.14, 0.13), nail), face * board)
}

fn rock(uv: Vec2) -> (Vec3, f32) {
    const BEDS: [Vec3; 3] =
        [vec3(0.42, 0.42, 0.42), vec3(0.56, 0.53, 0.47), vec3(0.69, 0.58, 0.43)];
    let (rough, sway, grit) = (fbm(uv, [7, 9], 6, 0.6, 54), fbm(uv, [3, 4], 3, 0.5, 55), grit(uv));
    let bent = uv + vec2(rough * 0.014, sway * 0.03 + rough * 0.004);
    let (mut height, mut tone, mut open) = (0.47 + sway * 0.1 + rough * 0.04, 0.0, 1.0);
    // Stone breaks into tilted slabs, and those into flakes. Only some of the joints have opened.
    for (count, depth) in [([4, 9], 0.3), ([10, 23], 0.085), ([31, 47], 0.022)] {
        let cell = nearest_cell(bent, count, 56);
        let rim = shoulder(cell.inset, 0.2);
        let joint = (1.0 - rim) * ramp(-0.5, 0.5, sway * depth * 3.0 + rough);
        height +=
            ((cell.random.x * 0.6 + cell.offset.dot(cell.random * 0.5 + vec2(0.0, 0.3)) + 0.3)
                * rim
                - joint * 0.5)
                * depth;
        tone += cell.random.y * depth * 1.6;
        open *= 1.0 - joint * depth.sqrt();
    }
    let lichen = ramp(0.42, 0.6, rough * 0.8 - sway * 0.5 + grit * 0.3);
    let colour = pick(BEDS, tone + sway * 0.7).lerp(vec3(0.68, 0.67, 0.5), lichen * 0.6);
    (colour * open * (0.82 + 0.3 * height + rough * 0.1 + grit * 0.1), height + grit * 0.002)
}
