//! Scatter layers: meshes near the eye, impostors beyond them, and last a tint that the tiles carry.

mod bed;
mod draws;
mod form;
mod plots;

pub(crate) use draws::Draws;
pub(crate) use form::Form;
pub(crate) use plots::Plots;

use farfield_formats::stream::Stand;
use farfield_world::scatter::{plot_level, spacing_m};
use farfield_world::space::Node;

use crate::camera::Frustum;

/// The heights on screen down to which a thing shows its full mesh, its simpler one, and its impostor.
const LEAST_PX: [f32; 3] = [300.0, 120.0, 3.5];

/// The same as distances, in spacings of the layer, which bounds the count of each.
const MOST_SPACINGS: [f32; 3] = [18.0, 36.0, 520.0];

/// Impostors reach no further than so many plots.
const MOST_PLOTS: f64 = 6.0;

/// The share of its reach over which a mesh gives way. `impostor.vert` has it too.
const FADE_SHARE: f32 = 0.2;

/// No part of a layer's largest thing is further from its root.
fn largest_m(stand: &Stand) -> f32 {
    (stand.extent_m[0] + stand.extent_m[1]) * stand.sowing.rules.sizes[1]
}

/// The distances at which a layer's full mesh, its simpler one and its impostors end.
fn reaches_m(stand: &Stand, frustum: &Frustum) -> [f32; 3] {
    let (rules, level) = (&stand.sowing.rules, plot_level(&frustum.space, stand));
    let ([radius_m, height_m], size) = (stand.extent_m, (rules.sizes[0] + rules.sizes[1]) / 2.0);
    // Far things are seen from the side, where a low one shows little however wide it is.
    let sizes_m = [2.0, 2.0, 1.0].map(|radii| height_m.max(radii * radius_m) * size);
    let furthest_m = (frustum.space.size_m(Node { level, x: 0, z: 0 }) * MOST_PLOTS) as f32;
    [0, 1, 2].map(|at| {
        (sizes_m[at] * frustum.focal_px as f32 / LEAST_PX[at])
            .min(spacing_m(rules) * MOST_SPACINGS[at])
            .min(furthest_m / [6.0, 3.0, 1.0][at])
    })
}
