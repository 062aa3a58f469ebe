//! The uniforms that put a patch in its place and bind its tile's maps.

use farfield_world::space::{Node, Space, cube};
use farfield_world::tile::shore_range_m;
use glam::{DVec2, DVec3, Vec3, vec2, vec3, vec4};

use super::{Patch, Terrain};
use crate::gpu::Program;

/// The share of its range over which a tile fades into its parent.
const FADE_SHARE: f32 = 0.3;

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
    program
        .set("u_patch", (corner_m - eye_m).extend(size_m).as_vec4())
        .set("u_corners", vec4(in_tile.x, in_tile.y, in_parent.x, in_parent.y))
        .set("u_shape", vec3(share, patch.morph, floor_m.unwrap_or(-1e9)));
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

impl Terrain {
    /// Sets the uniforms of `tile.glsl`, at that time of the shell's clock.
    pub(crate) fn bind_tile(&self, program: &mut Program, tile: Node, clock_s: f64) {
        let (tiles, space) = (self.shown(), &self.space);
        if space.is_round() {
            let face = cube::FACES[cube::face_of(tile)];
            program
                .set("u_across", (space.axes().transpose() * face.x_axis).as_vec3())
                .set("u_axis", face.y_axis.abs().as_vec3());
        }
        let Some(own) = tiles.resident(tile) else { return };
        let parent = tile.parent().and_then(|parent| tiles.resident(parent));
        let range_m = (self.selection.detail * space.size_m(tile)) as f32;
        let lateness = 1.0 - self.fade_in(tile, clock_s);
        let fade = vec3(range_m * (1.0 - FADE_SHARE), 1.0 / (range_m * FADE_SHARE), lateness);
        program
            .set(
                "u_shore_m",
                vec2(
                    shore_range_m(space, tile),
                    shore_range_m(space, tile.parent().unwrap_or(tile)),
                ),
            )
            .texture("u_tile", &own.maps)
            .texture("u_parent", &parent.unwrap_or(own).maps)
            .set("u_fade", if parent.is_some() { fade } else { Vec3::ZERO });
    }
}
