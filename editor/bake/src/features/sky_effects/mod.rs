//! What the skies have besides their domes.

use farfield_formats::document::Scene;
use farfield_formats::features::sky_effects::SkyEffects;
use farfield_formats::world::Sky;

use crate::Library;
use crate::assembly::Assembly;

pub(super) fn fill_section(scene: &Scene, _: &mut Library, assembly: &mut Assembly) {
    let (manifest, none) = (&mut assembly.baked.manifest, SkyEffects::default());
    manifest.skies = scene.skies.iter().map(|sky| sky.clone().with_effects(none)).collect();
    if scene.skies.iter().any(|sky| sky.effects() != none) {
        manifest.sky_effects = scene.skies.iter().map(Sky::effects).collect();
    }
}
