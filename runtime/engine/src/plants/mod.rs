//! Scatter layers: meshes near the eye, impostors beyond them, and last a tint that the tiles carry.

mod bed;
mod draws;
mod form;
mod plot;
mod plots;

pub(crate) use draws::Draws;
pub(crate) use form::Form;
pub(crate) use plots::Plots;

use farfield_formats::stream::Stand;

/// The share of its reach over which a mesh gives way. `impostor.vert` has it too.
const FADE_SHARE: f32 = 0.2;

/// No part of a layer's largest thing is further from its root.
fn largest_m(stand: &Stand) -> f32 {
    (stand.extent_m[0] + stand.extent_m[1]) * stand.sowing.rules.sizes[1]
}
