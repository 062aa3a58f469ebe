//! Keeps scatter layers within what a player can draw, and says where they will not be as asked.

use std::f32::consts::PI;

use farfield_formats::document::Scatter;
use farfield_formats::features::plants::{Rules, ScatterLayer};
use farfield_formats::stream::Manifest;
use farfield_formats::world::{Drawing, Site};
use farfield_world::features::plants::{PlantLimits, cell_side_m, full_cell_bytes, reaches_m};
use farfield_world::memory::MemoryLimits;
use farfield_world::space::Space;

/// No more instances of one layer than this may stand over a point of the ground, on average. Past that
/// they add nothing to the frame, and each pixel is drawn thousands of times.
const MOST_OVERLAP: f32 = 32.0;

/// The camera that memory is estimated for: 1280 x 720 pixels, and 50° from top to bottom.
const FOCAL_PX: f32 = 772.0;
const VIEW_SHARE: f32 = 80.0 / 360.0;

/// Thins a layer whose instances would overlap too much. Returns a warning if it did.
pub(super) fn limit_overlap(layer: &mut ScatterLayer, scatter: &Scatter) -> Option<String> {
    let rules = &mut layer.scatter.rules;
    let radius_m = layer.extent_m[0] * (rules.sizes[0] + rules.sizes[1]) / 2.0;
    let most = (MOST_OVERLAP * 1e4 / (PI * radius_m * radius_m)).max(*Rules::PER_HECTARE.start());
    (rules.per_hectare > most).then(|| {
        let asked = std::mem::replace(&mut rules.per_hectare, most);
        let decimals = if most < 10.0 { 2 } else { 0 };
        format!(
            "{}: its things are {:.1} m wide, so it is thinned from {asked} to {most:.decimals$} a \
             hectare to keep within memory and drawing time. Lower `sizes` or `per_hectare`",
            describe(scatter),
            2.0 * radius_m
        )
    })
}

fn describe(scatter: &Scatter) -> String {
    match scatter.name.as_str() {
        "" => format!("the scatter layer with id {}", scatter.id),
        name => format!("the scatter layer {name:?}"),
    }
}

/// What a player will do to the plants to keep within `memory_mb`. `None` if they fit as they are.
fn shortfall(limits: PlantLimits, in_view_bytes: f32) -> Option<String> {
    if limits.density < 1.0 {
        let percent = (limits.density * 100.0).floor();
        return Some(format!("thins them to {percent}%, and draws them less far where need be"));
    }
    (limits.atlases as f32 + in_view_bytes > limits.total as f32)
        .then(|| "draws them less far where they grow thickest".into())
}

/// A warning, if a player will thin the plants or shorten their reach to keep within `memory_mb`.
pub(super) fn memory_warning(world: &Manifest, layers: &[Scatter]) -> Option<String> {
    let space = Space::at(world.sphere(), Site::default());
    let bytes_of = |layer: &ScatterLayer| bytes_in_view(&space, layer);
    let in_view_bytes = world.scatter_layers.iter().map(bytes_of).sum();
    let outcome = shortfall(PlantLimits::of(world, &MemoryLimits::of(world)), in_view_bytes)?;
    let largest = world.scatter_layers.iter().max_by(|a, b| bytes_of(a).total_cmp(&bytes_of(b)))?;
    let largest = describe(layers.iter().find(|scatter| scatter.id == largest.scatter.id)?);

    let memory_mb = world.drawing.memory_mb;
    let mut larger_mb = (memory_mb.next_multiple_of(32)..=*Drawing::MEMORY_MB.end()).step_by(32);
    let enough_mb = larger_mb.find(|&more_mb| {
        shortfall(PlantLimits::of(world, &MemoryLimits::with_memory(world, more_mb)), in_view_bytes)
            .is_none()
    });
    let or_raise = enough_mb.map(|mb| format!(", or set `memory_mb: {mb}`")).unwrap_or_default();
    Some(format!(
        "the plants do not fit in their part of `memory_mb: {memory_mb}`, so the player {outcome}. \
         Lower `per_hectare` of {largest}{or_raise}"
    ))
}

/// What the scatter cells of a layer take that meet the view, where it grows on all the ground that its
/// `cover` allows.
fn bytes_in_view(space: &Space, layer: &ScatterLayer) -> f32 {
    let [.., far_m] = reaches_m(space, layer, FOCAL_PX, 1.0);
    let reach = far_m / cell_side_m(space, layer);
    // The squares that meet a convex shape: its area, its perimeter times 2 / π, and one.
    let perimeter = reach * (2.0 + 2.0 * PI * VIEW_SHARE);
    let cells = PI * reach * reach * VIEW_SHARE + perimeter * 2.0 / PI + 1.0;
    cells * full_cell_bytes(space, layer) * layer.scatter.rules.cover
}
