//! Scatter layers: meshes near the eye, impostors beyond them, and last a tint that the tiles carry.

mod cell;
mod cells;
mod draws;
mod prototype;
mod visible;

pub(crate) use cells::ScatterCells;
pub(crate) use draws::Draws;
pub(crate) use prototype::Prototype;

use farfield_formats::features::plants::ScatterLayer;

/// The share of its reach over which a mesh gives way. `impostor.vert` has it too.
const FADE_SHARE: f32 = 0.2;

/// No part of a layer's largest thing is further from its root.
fn largest_m(layer: &ScatterLayer) -> f32 {
    (layer.extent_m[0] + layer.extent_m[1]) * layer.scatter.rules.sizes[1]
}
