//! Round worlds.

use farfield_formats::document::Scene;
use farfield_formats::features::planets::Planet;

use crate::Library;
use crate::assembly::Assembly;

pub(super) fn fill_section(scene: &Scene, _: &mut Library, assembly: &mut Assembly) {
    assembly.baked.manifest.planet = scene.planet;
    assembly.baked.land.sphere = scene.planet.map(Planet::sphere);
}
