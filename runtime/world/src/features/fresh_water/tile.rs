//! The water of a tile. Most of a tile is dry, so it lists only the samples that are not.

use bytemuck::{Pod, Zeroable};
use glam::{DVec2, Vec2, Vec3Swizzles, vec4};

use super::WaterSample;
use crate::space::{Node, Space, cube};
use crate::tile::{CELLS, Heights, SIDE, Texel, rounded};

/// One of a tile's samples that is in the water, or on its shore.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct WetSample {
    /// Counted row by row.
    pub index: u32,
    /// See [`WaterSample::level_m`].
    pub level_m: f32,
    /// The depth `d` as `d / (|d| + unit)` and the flow along the tile's X and Z, each with zero at 127.5. Then the opacity.
    pub texel: Texel,
}

impl WetSample {
    /// The unit of a tile's depths. It grows with the cells, so that the shore stays in its place between two of them.
    pub fn depth_unit_m(space: &Space, node: Node) -> f32 {
        (space.size_m(node) as f32 / (8 * CELLS) as f32).max(1.0)
    }
}

/// In the order of their indices. `water` reaches one sample beyond the tile on every side. The patches' ranges of height are
/// raised to hold the surface.
pub(crate) fn wet_samples(
    space: &Space,
    node: Node,
    water: &[WaterSample],
    heights: &mut Heights,
) -> Vec<WetSample> {
    let (unit_m, mut wet) = (WetSample::depth_unit_m(space, node), Vec::new());
    for index in 0..SIDE * SIDE {
        let place = [index % SIDE, index / SIDE];
        let sample = water.get((place[1] + 1) * (SIDE + 2) + place[0] + 1);
        let Some(&WaterSample { level_m, depth_m, opacity, flow, .. }) = sample else { break };
        if depth_m == f32::MIN {
            continue;
        }
        let flow = if space.is_round() { on_face(node, flow) } else { flow.xz() };
        let signed = vec4(depth_m / (depth_m.abs() + unit_m), flow.x, flow.y, 2.0 * opacity - 1.0);
        wet.push(WetSample {
            index: index as u32,
            level_m,
            texel: rounded(signed * 127.5 + 127.5),
        });
        heights.include(place, level_m);
    }
    wet
}

/// A level direction on a planet, in the axes that a tile's normals have.
fn on_face(node: Node, way: glam::Vec3) -> Vec2 {
    let face = cube::face_of(node);
    let up = cube::direction(face, cube::on_face(node, DVec2::splat(0.5)));
    let south = cube::FACES[face].x_axis.cross(up).normalize();
    DVec2::new(way.as_dvec3().dot(up.cross(south)), way.as_dvec3().dot(south)).as_vec2()
}
