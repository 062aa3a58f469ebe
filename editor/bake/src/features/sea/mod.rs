//! Water that fills the terrain up to one level.

use farfield_formats::document::Scene;

use crate::Library;
use crate::assembly::Assembly;

pub(super) fn fill_section(scene: &Scene, _: &mut Library, assembly: &mut Assembly) {
    assembly.baked.manifest.sea = scene.sea;
}
