//! Images and materials on the ground.

use farfield_formats::document::{AssetPath, Scene};
use farfield_formats::world::Surface;

use crate::assembly::Assembly;
use crate::{Library, Source};

pub(super) fn sources(scene: &Scene) -> Vec<Source> {
    scene.all_surfaces().filter_map(|surface| surface.image.clone()).map(Source::Image).collect()
}

/// This feature has no section of its own. It fills the core's `ground`, which names textures and materials by index.
pub(super) fn fill_section(scene: &Scene, library: &mut Library, assembly: &mut Assembly) {
    assembly.baked.manifest.ground =
        scene.ground.indexed(|surface| indexed(surface, scene, library, assembly));
}

/// A surface as a manifest has it. Its image and its material are added there, if they are baked.
pub(super) fn indexed(
    surface: &Surface<AssetPath>,
    scene: &Scene,
    library: &Library,
    assembly: &mut Assembly,
) -> Surface<u32, u32> {
    let texture =
        surface.image.clone().and_then(|path| library.shown(&Source::Image(path))?.as_texture());
    let image = texture.map(|texture| assembly.add_texture(texture));
    let material = surface.material.as_ref().and_then(|name| scene.material(name));
    let material =
        material.map(|material| assembly.add_material(&library.material(material).as_cut_out()));
    let Surface { pattern, dark, light, size_m, .. } = *surface;
    Surface { pattern, dark, light, size_m, image, material }
}
