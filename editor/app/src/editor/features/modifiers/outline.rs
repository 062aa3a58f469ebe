//! The line that shows a modifier in the viewport.

use egui::Color32;
use farfield_formats::document::{AssetPath, Modifier};
use farfield_formats::features::areas::Polygon;
use farfield_formats::features::modifiers::Shape;
use farfield_world::exact::rotated_x;
use farfield_world::features::modifiers::{Placement, centre_line};
use glam::{DVec2, DVec3, Vec3Swizzles};

use crate::editor::point_handles::subdivided;
use crate::editor::viewport::circle;

pub(super) fn colour_of(modifier: &Modifier) -> Color32 {
    if modifier.pinned { Color32::from_rgb(255, 165, 50) } else { Color32::from_rgb(90, 200, 255) }
}

/// X and Z around a shape, or along it.
pub(super) fn outline(shape: &Shape<AssetPath>) -> Vec<DVec2> {
    match shape {
        Shape::Paint(_) => Vec::new(),
        Shape::Pin(pin) => {
            circle().map(|way| DVec3::from(pin.at_m).xz() + way * f64::from(pin.radius_m)).collect()
        }
        Shape::Stamp(stamp) => {
            let radii = DVec2::new((1.0 / stamp.stretch).into(), 1.0) * f64::from(stamp.radius_m);
            circle()
                .map(|way| {
                    DVec3::from(stamp.at_m).xz() + rotated_x(stamp.turn_deg).rotate(way * radii)
                })
                .collect()
        }
        Shape::Path(path) => centre_line(path).into_iter().map(DVec3::xz).collect(),
        Shape::Area(Polygon { points_m, .. }) => subdivided(
            &points_m
                .iter()
                .chain(points_m.first())
                .map(|&point_m| point_m.into())
                .collect::<Vec<_>>(),
        ),
        Shape::Heightmap(map) => circle()
            .map(|way| Placement::of(map).in_world(way / way.abs().max_element() / 2.0 + 0.5))
            .collect(),
    }
}
