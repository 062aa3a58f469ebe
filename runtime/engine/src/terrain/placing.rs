//! The uniforms that put a patch in its place and bind its tile's maps.

use farfield_shaders::Flags;
use farfield_world::space::{Node, Space, cube};
use farfield_world::tile::{PATCH_DEPTH, shore_range_m};
use glam::{DVec2, DVec3, Vec2, Vec3, vec2, vec3};

use super::{Patch, Terrain};
use crate::gpu::Program;

/// The share of its range over which a tile fades into its parent.
const FADE_SHARE: f32 = 0.3;

/// How far from the middle of a cube's face towards its edge `planes.glsl` may blend two projection planes.
const BLENDS_FROM: f64 = 0.99;

/// A larger patch is so far away that no texture shows on it, and so no seam between two projection planes.
const LARGEST_BLENDED_M: f64 = 100_000.0;

/// Sets the uniforms of `patch.vert`. With `floor_m`, no vertex lies lower than that.
pub fn place_patch(
    program: &mut Program,
    patch: &Patch,
    space: &Space,
    eye_m: DVec3,
    floor_m: Option<f32>,
) {
    let corner_in = |tile: Node| {
        let (depth, [column, row]) = patch.node.within(tile);
        vec2(column as f32, row as f32) / (1 << depth) as f32
    };
    let in_tile = corner_in(patch.tile);
    let in_parent = corner_in(patch.tile.parent().unwrap_or(patch.tile));
    let (corner_m, mut size_m) =
        (space.position_m(patch.node, [0.0; 2], 0.0), space.size_m(patch.node));
    let share = 1.0 / (1 << (patch.node.level - patch.tile.level)) as f32;
    if space.is_round() {
        program.set("u_cube", on_cube(space, patch.node).as_slice());
        size_m = space.radius_m();
    }
    let vectors = [
        (corner_m - eye_m).extend(size_m).as_vec4().into(),
        [in_tile.x, in_tile.y, in_parent.x, in_parent.y],
        [share, patch.morph, floor_m.unwrap_or(-1e9), 0.0],
    ];
    program.set("u_patch", vectors.as_slice());
}

/// `u_cube`. The warp is a cubic, so its Taylor series from the corner is exact.
fn on_cube(space: &Space, node: Node) -> [[f32; 4]; 4] {
    let (face, start) = (
        space.axes().transpose() * cube::FACES[cube::face_of(node)],
        cube::on_face(node, DVec2::ZERO),
    );
    let (corner, span) =
        (cube::warp(DVec3::new(start.x, 1.0, start.y)), 2.0 / f64::from(1_u32 << node.level));
    let (linear, square) = (
        (start * start * (3.0 * cube::WARP) + (1.0 - cube::WARP)) * span,
        start * (3.0 * cube::WARP * span * span),
    );
    let rows = [
        (face * corner.normalize()).extend(cube::WARP * span * span * span),
        (face.x_axis / corner.length()).extend(0.0),
        (face.z_axis / corner.length()).extend(0.0),
        linear.extend(square.x).extend(square.y),
    ];
    rows.map(|row| row.as_vec4().into())
}

/// A bit for each of a tile's 8 x 8 smallest patches that `node` lies over, row by row.
pub(crate) fn smallest_patches(node: Node, tile: Node) -> u64 {
    let (depth, [column, row]) = node.within(tile);
    let [left, top] = [column, row].map(|at| (at << PATCH_DEPTH) >> depth);
    let side = (1 << PATCH_DEPTH >> depth).max(1);
    (top..top + side).fold(0, |bits, row| bits | ((1 << side) - 1) << (row * 8 + left))
}

impl Terrain {
    /// What [`Patch::flags`] should be.
    pub(super) fn flags_of(&self, &Patch { node, tile, .. }: &Patch) -> Flags {
        // A tile fades into its parent, whose paths are wider.
        let has_paths = |tile: Node| {
            self.shown()
                .resident(tile)
                .is_some_and(|own| own.paths & smallest_patches(node, tile) != 0)
        };
        let is_at_edge = || {
            let [first, last] =
                [DVec2::ZERO, DVec2::ONE].map(|shares| cube::on_face(node, shares).abs());
            self.space.size_m(node) < LARGEST_BLENDED_M
                && first.max(last).max_element() > BLENDS_FROM
        };
        Flags::PATHS
            .when(has_paths(tile) || tile.parent().is_some_and(has_paths))
            .and(Flags::CUBE_EDGE.when(self.space.is_round() && is_at_edge()))
    }

    /// Sets the uniforms of `tile.glsl`, at that time of the shell's clock. Unless the tile `fades` into its parent, that
    /// sampler is left as it is.
    pub(crate) fn bind_tile(&self, program: &mut Program, tile: Node, clock_s: f64, fades: bool) {
        let (tiles, space) = (self.shown(), &self.space);
        if space.is_round() {
            let face = cube::FACES[cube::face_of(tile)];
            program
                .set("u_across", (space.axes().transpose() * face.x_axis).as_vec3())
                .set("u_axis", face.y_axis.abs().as_vec3());
        }
        let Some(own) = tiles.resident(tile) else { return };
        let parent = tile.parent().filter(|_| fades).and_then(|parent| tiles.resident(parent));
        let range_m = (self.selection.detail * space.size_m(tile)) as f32;
        let lateness = 1.0 - self.fade_in(tile, clock_s);
        let fade = vec3(range_m * (1.0 - FADE_SHARE), 1.0 / (range_m * FADE_SHARE), lateness);
        let shore_m = [tile, tile.parent().unwrap_or(tile)].map(|tile| shore_range_m(space, tile));
        program
            .set("u_shore_m", Vec2::from(shore_m))
            .set("u_fade", if parent.is_some() { fade } else { Vec3::ZERO })
            .texture("u_tile", &own.maps);
        if let Some(parent) = parent {
            program.texture("u_parent", &parent.maps);
        }
    }
}
