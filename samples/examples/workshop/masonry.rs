//! Broken walls. They are laid stone by stone on a grid, but only their skin becomes a mesh: one
//! welded surface, which simplifies far better than separate blocks would.

use std::collections::BTreeSet;

use glam::{IVec2, IVec3, Vec3, ivec2, ivec3, vec2, vec3};

use crate::material::{Finish, Material, rgb};
use crate::mesh::Mesh;
use crate::noise::{chance, cube_corners, fractal, hash, ramp, scatter};

const WALL: Finish = Material::Ashlar.tinted(0xdc_e0e4);

/// The shortest stone. Walls are planned in multiples of this.
const CELL_M: Vec3 = vec3(0.5, 0.35, 0.5);

/// The pattern of stones repeats after this many cells and courses.
pub(crate) const BOND: i32 = 16;

pub(crate) struct Stone {
    pub(crate) key: Vec3,
    pub(crate) length: i32,
    /// How many of its cells lie before the one that was asked for.
    pub(crate) cells_before: i32,
}

/// The stone that covers a cell, counted along the wall and up it.
pub(crate) fn stone_at(cell: IVec2) -> Stone {
    let key = |step: i32| (cell + IVec2::X * step).rem_euclid(IVec2::splat(BOND)).extend(0);
    // A running bond, with some joints added and some left out.
    let starts =
        |step: i32| hash(key(step)) < if (cell.x + cell.y + step) % 2 == 0 { 0.9 } else { 0.3 };
    let cells_before = (0..BOND).find(|&step| starts(-step)).unwrap_or(0);
    let length = cells_before + (1..BOND).find(|&step| starts(step)).unwrap_or(1);
    Stone { key: key(-cells_before).as_vec3(), length, cells_before }
}

/// Builds what `is_wall` planned within `extent_m` of the origin, to about the `standing_m` height.
pub(crate) fn lay(
    extent_m: Vec3,
    is_wall: impl Fn(Vec3) -> bool,
    standing_m: impl Fn(Vec3) -> f32,
) -> Mesh {
    let extent = (extent_m / CELL_M).as_ivec3();
    let centre = |cell: IVec3| (cell.as_vec3() + 0.5) * CELL_M;
    let stands = |&cell: &IVec3| {
        let stone = stone_at(ivec2(cell.x + cell.z, cell.y));
        centre(cell).y + 0.8 * chance(stone.key, 0) < standing_m(centre(cell))
    };
    let mut cells = BTreeSet::new();
    for x in -extent.x..extent.x {
        for z in -extent.z..extent.z {
            // A stone that falls takes those above with it.
            let pile = (-3..extent.y).map(|y| ivec3(x, y, z)).take_while(stands);
            cells.extend(pile.filter(|&cell| is_wall(centre(cell))).map(|cell| cell.to_array()));
        }
    }
    let is_laid = |cell: IVec3| cells.contains(&cell.to_array());

    // The fewer stones meet at a node, the further it has worn back into them.
    let worn = |node: IVec3| {
        let stones = cube_corners().filter(|&corner| is_laid(node - corner));
        let inward: Vec<_> = stones.map(|corner| 0.5 - corner.as_vec3()).collect();
        let exposure = 4_usize.saturating_sub(inward.len()) as f32;
        let point = node.as_vec3() * CELL_M;
        let wear = inward.iter().sum::<Vec3>().normalize_or_zero() * chance(point, 0) * 0.06;
        point + wear * exposure + scatter(point) * (0.018 + 0.014 * exposure)
    };

    let mut mesh = Mesh::default();
    for cell in cells.iter().map(|&cell| IVec3::from(cell)) {
        for [outward, right] in SIDES {
            // Nobody sees the underside of the foundations.
            if is_laid(cell + outward) || cell.y + outward.y < -3 {
                continue;
            }
            let up = outward.cross(right);
            let corner = |(across, along): (i32, i32)| {
                let node = cell + (outward + right * across + up * along + 1) / 2;
                let shift = outward.element_sum().max(0);
                let uv = match outward.y {
                    0 => vec2((node.x + node.z - shift) as f32, node.y as f32),
                    _ => vec2(node.x as f32, node.z as f32),
                };
                (worn(node), uv / BOND as f32)
            };
            mesh.face(WALL, [(-1, -1), (1, -1), (1, 1), (-1, 1)].map(corner));
        }
    }
    mesh.crease();
    mesh
}

/// Each side of a cell: the way out of it, and the way to the right when facing it.
const SIDES: [[IVec3; 2]; 6] = [
    [IVec3::Z, IVec3::X],
    [IVec3::NEG_Z, IVec3::NEG_X],
    [IVec3::X, IVec3::NEG_Z],
    [IVec3::NEG_X, IVec3::Z],
    [IVec3::Y, IVec3::X],
    [IVec3::NEG_Y, IVec3::X],
];

/// The stain of centuries: streaks from the rain, and moss on ledges and where the damp rises.
pub(crate) fn weathering(position: Vec3, normal: Vec3) -> Vec3 {
    let streaks = ramp(-0.05, 0.5, fractal(position * vec3(0.9, 0.14, 0.9), 3));
    let patches = fractal(position * 0.3, 3);
    let moss = ramp(0.3, 1.3, normal.y + patches) + ramp(1.7, -0.4, position.y + patches * 3.0);
    Vec3::ONE.lerp(rgb(0xfc_ecd4), ramp(0.0, -0.35, patches))
        * Vec3::ONE.lerp(rgb(0x90_9090), streaks)
        * Vec3::ONE.lerp(rgb(0x94_a470), (moss * 0.8).min(1.0))
}
