//! Lays an imported heightmap into the terrain.

use farfield_bake::{BakedHeightmap, Georeference};
use farfield_engine::Controls;
use farfield_formats::document::{AssetPath, Modifier, Scene};
use farfield_formats::features::modifiers::Shape;
use farfield_world::sky::direction;
use glam::{DVec3, Vec3Swizzles};

use super::stem_of;

/// A feature for a heightmap: where it is `said` to be, or else ahead of the camera and under it.
pub(crate) fn lay_heightmap(
    file: &AssetPath,
    heights: &BakedHeightmap,
    said: Georeference,
    controls: &Controls,
    scene: &Scene,
) -> Modifier {
    let view = controls.view(String::new());
    // One that knows its region counts from a planet's home, as an export does.
    let site_deg = match scene.planet {
        Some(planet) if said.region_m.is_some() => planet.home_deg,
        _ => view.site_deg,
    };
    let eye_m = DVec3::from(view.eye_m);
    let base_m = scene.sea.map_or_else(
        || controls.floor().height_m(controls.camera.eye_m).round() as f32,
        |sea| sea.level_m,
    );
    let mut map = heights.place(file.clone(), said, eye_m.xz().into(), base_m);
    if said.region_m.is_none() {
        let ahead = direction(view.heading_deg, 0.0).xz().as_dvec2()
            * f64::from(map.size_m[0].min(map.size_m[1]))
            * 0.3;
        map.at_m = (eye_m.xz() + ahead).round().into();
    }
    Modifier { site_deg, ..Modifier::of(stem_of(file), Shape::Heightmap(map)) }
}
