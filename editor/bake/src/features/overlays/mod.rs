//! What is laid over the ground's zones: draped pictures first, then surfaces, and lines on top.

mod drape;
mod masks;

pub use drape::BakedDrape;
pub(super) use masks::MaskPlan;

use farfield_formats::document::Scene;
use farfield_formats::features::overlays::{LineOverlay, Overlay, SurfaceOverlay};

use super::ground_materials::indexed;
use crate::assembly::Assembly;
use crate::{Library, Source};
use masks::Fill;

pub(super) fn sources(scene: &Scene) -> Vec<Source> {
    scene.drapes.iter().map(|drape| Source::Drape(drape.file.clone())).collect()
}

pub(super) fn fill_section(scene: &Scene, library: &mut Library, assembly: &mut Assembly) {
    let mut overlays = Vec::new();
    for drape in scene.drapes.iter().filter(|drape| !drape.hidden) {
        let pages = library.drape(&drape.file).map(|baked| baked.lay(drape, assembly));
        overlays.extend(pages.into_iter().flatten().map(Overlay::Drape));
    }
    let mut plan = MaskPlan::of(scene);
    plan.overlays.sort_by_key(|(_, fill)| matches!(fill, Fill::Line(_)));
    overlays.extend(plan.overlays.into_iter().map(|(id, fill)| match fill {
        Fill::Surface(surface, furrows) => Overlay::Surface(SurfaceOverlay {
            id,
            surface: indexed(&surface, scene, library, assembly),
            furrows,
        }),
        Fill::Line(colour) => Overlay::Line(LineOverlay { id, colour }),
    }));
    if plan.left_out > 0 {
        assembly.warn(format!(
            "{} of the areas, roads and lines do not show, since a scene may have {} fields in rows, colours of lines and materials of roads in all",
            plan.left_out, (masks::FIRST_UNPAINTED..=u8::MAX).len()
        ));
    }
    assembly.baked.manifest.overlays = overlays;
}
