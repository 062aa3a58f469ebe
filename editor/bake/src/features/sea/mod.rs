//! Water that fills the terrain up to one level.

use farfield_formats::document::{AssetPath, Scene};
use farfield_formats::features::sea::Sea;
use farfield_formats::world::{Ground, Pattern, Zone};

use crate::Library;
use crate::assembly::Assembly;

/// A zone that ends less than this over the sea was made for its shore.
const NARROWEST_ZONE_M: f32 = 8.0;

pub(super) fn fill_section(scene: &Scene, _: &mut Library, assembly: &mut Assembly) {
    let with_beach = |sea: Sea| Sea {
        beach_m: Some(beach_m(&sea, &scene.ground)).filter(|&top_m| top_m > 0.0),
        ..sea
    };
    assembly.baked.manifest.sea = scene.sea.map(with_beach);
}

/// How high over the sea its beach reaches. Unless the scene says, a sea gets one where grass would run into it.
fn beach_m(sea: &Sea, ground: &Ground<AssetPath>) -> f32 {
    let shore = ground.zones.iter().find(|zone| zone.top_m > sea.level_m).or(ground.zones.last());
    let is_lawn = shore.is_some_and(|Zone { top_m, surface, .. }| {
        let has_maps = surface.image.is_some() || surface.material.is_some();
        top_m - sea.level_m > NARROWEST_ZONE_M && (has_maps || surface.pattern == Pattern::Grass)
    });
    // Higher waves wash further up.
    sea.beach_m.unwrap_or(if is_lawn { 0.6 + 2.5 * sea.waves } else { 0.0 })
}
