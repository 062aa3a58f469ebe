//! How far each level of detail of a scatter layer is drawn.

use farfield_formats::features::plants::ScatterLayer;

use super::{cell_side_m, spacing_m};
use crate::space::Space;

/// The heights on screen down to which an instance shows its full mesh, its simpler one, and its impostor.
const LEAST_PX: [f32; 3] = [300.0, 120.0, 3.5];

/// The furthest that the full mesh, the simpler one and the impostor are drawn, in spacings of the layer. That bounds
/// the count of each.
const MOST_SPACINGS: [f32; 3] = [18.0, 36.0, 520.0];

/// Impostors reach no further than so many scatter cells.
const MOST_CELLS: f32 = 6.0;

/// The distances at which a layer's full mesh, its simpler one and its impostors end, for a camera with
/// that focal length. `share` shortens the last, for want of memory, and the others keep well inside it.
pub fn reaches_m(space: &Space, layer: &ScatterLayer, focal_px: f32, share: f32) -> [f32; 3] {
    let rules = &layer.scatter.rules;
    let ([radius_m, height_m], size) = (layer.extent_m, (rules.sizes[0] + rules.sizes[1]) / 2.0);
    // Far instances are seen from the side, where a low one shows little however wide it is.
    let sizes_m = [2.0, 2.0, 1.0].map(|radii| height_m.max(radii * radius_m) * size);
    let [full_m, simple_m, impostor_m] = [0, 1, 2].map(|level| {
        (sizes_m[level] * focal_px / LEAST_PX[level]).min(spacing_m(rules) * MOST_SPACINGS[level])
    });
    let far_m = impostor_m.min(cell_side_m(space, layer) * MOST_CELLS) * share;
    [full_m.min(far_m / 6.0), simple_m.min(far_m / 3.0), far_m]
}
