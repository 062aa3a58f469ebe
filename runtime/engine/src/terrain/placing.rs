//! The uniforms that put a patch in its place and bind its tile's maps.

use farfield_world::space::Node;
use glam::{DVec3, Vec3, vec2, vec3, vec4};

use super::Patch;
use crate::frame::Frame;
use crate::gpu::Program;

/// The share of its range over which a tile fades into its parent.
const FADE_SHARE: f32 = 0.3;

/// Sets the uniforms of `patch.vert`. With `floor_m`, no vertex lies lower than that.
pub(crate) fn place_patch(
    program: &mut Program,
    patch: &Patch,
    eye_m: DVec3,
    floor_m: Option<f32>,
) {
    let corner_in = |tile: Node| {
        let (depth, [column, row]) = patch.node.within(tile);
        vec2(column as f32, row as f32) / (1 << depth) as f32
    };
    let in_tile = corner_in(patch.tile);
    let in_parent = corner_in(patch.tile.parent().unwrap_or(patch.tile));
    let offset = (patch.node.position_m([0.0; 2], 0.0) - eye_m).as_vec3();
    let share = (patch.node.size_m() / patch.tile.size_m()) as f32;
    program
        .set("u_patch", offset.extend(patch.node.size_m() as f32))
        .set("u_corners", vec4(in_tile.x, in_tile.y, in_parent.x, in_parent.y))
        .set("u_shape", vec3(share, patch.morph, floor_m.unwrap_or(-1e9)));
}

/// Sets the uniforms of `maps.glsl`, once for each run of a tile's patches.
#[derive(Default)]
pub(super) struct BoundTile(Option<Node>);

impl BoundTile {
    pub(super) fn bind(&mut self, program: &mut Program, tile: Node, frame: &Frame) {
        if self.0.replace(tile) == Some(tile) {
            return;
        }
        let tiles = frame.terrain.shown();
        let Some(own) = tiles.resident(tile) else { return };
        let parent = tile.parent().and_then(|parent| tiles.resident(parent));
        let range_m = (frame.terrain.selection.detail * tile.size_m()) as f32;
        let lateness = 1.0 - frame.terrain.fade_in(tile, frame.plan.clock_s);
        let fade = vec3(range_m * (1.0 - FADE_SHARE), 1.0 / (range_m * FADE_SHARE), lateness);
        program
            .texture("u_tile", &own.maps)
            .texture("u_parent", &parent.unwrap_or(own).maps)
            .set("u_fade", if parent.is_some() { fade } else { Vec3::ZERO });
    }
}
