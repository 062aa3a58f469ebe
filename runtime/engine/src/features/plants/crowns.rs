//! The plants and rocks around a camera, as shapes that block light.

use farfield_formats::features::plants::Kind;
use farfield_formats::stream::Manifest;
use farfield_world::features::occlusion::Ellipsoid;
use farfield_world::space::Space;
use glam::Vec3;

use super::bodies::each_near;
use super::cells::ScatterCells;
use crate::features::models::LocalAxes;

/// They thin out towards this distance, from where the tint of the ground stands for their shade.
const REACH_M: f32 = 45.0;

/// Those around the origin of `axes`.
pub(super) fn gather(
    cells: &ScatterCells,
    world: &Manifest,
    space: &Space,
    axes: LocalAxes,
) -> Vec<Ellipsoid> {
    let mut ellipsoids = Vec::new();
    for ((id, node), slot) in cells.slots.iter() {
        let layer =
            world.scatter_layers.iter().find(|layer| layer.scatter.id == id && layer.occludes());
        let (Some(layer), Some(cell)) = (layer, &slot.cell) else { continue };
        // The share of its height at which it begins, and its optical depth from its middle to its side.
        let (bottom, depth) = match layer.kind {
            Kind::Plant(plant) => (plant.bare, 0.6),
            Kind::Model(_) => (0.0, 0.6),
            Kind::Rock(_) => (-0.5, 2.0),
        };
        each_near(cell, node, layer, space, axes.origin_m, REACH_M, &mut |instance| {
            let root_m = Vec3::from(axes.offset_of(instance.position_m.into()));
            let [radius_m, height_m] = layer.extent_m.map(|extent_m| extent_m * instance.scale);
            let nearness = (3.0 - 3.0 * root_m.length() / REACH_M).min(1.0);
            ellipsoids.extend((nearness > 0.0).then(|| Ellipsoid {
                centre_m: (root_m + Vec3::Y * height_m * f32::midpoint(bottom, 1.0)).into(),
                radii_m: [radius_m, height_m * (1.0 - bottom) / 2.0],
                extinction: depth * nearness / radius_m,
            }));
        });
    }
    ellipsoids
}
