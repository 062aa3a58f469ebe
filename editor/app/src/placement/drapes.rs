//! Lays a map or an aerial picture over the ground.

use farfield_bake::{BakedDrape, Library, MapFrame};
use farfield_engine::Controls;
use farfield_formats::document::{AssetPath, Drape, Scene};
use farfield_formats::features::modifiers::{HEIGHTMAP_SIZE_M, Shape};
use glam::{DVec2, dvec2};

use super::stem_of;

/// A picture that is further than this many of its lengths from an elevation map is taken to be in other coordinates.
const FURTHEST: f64 = 1.0;

/// Where its coordinates put it on an elevation map. Or else it covers the last heightmap, or else the ground in view. Then a
/// sentence that says which.
pub(crate) fn lay_drape(
    file: &AssetPath,
    picture: &BakedDrape,
    controls: &Controls,
    scene: &Scene,
    library: &Library,
) -> (Drape, String) {
    let (view, size_px) =
        (controls.view(String::new()), DVec2::from(picture.size_px.map(f64::from)));
    let (name, file, site_deg) = (stem_of(file), file.clone(), view.site_deg);
    let plain = Drape {
        name,
        file,
        hidden: false,
        site_deg,
        at_m: [0.0; 2],
        size_m: [1.0; 2],
        turn_deg: 0.0,
        opacity: 1.0,
    };
    let on_map = MapFrame::all_of(scene, library).into_iter().find_map(|frame| {
        let location = picture.location?;
        // A map that names no system may be in the picture's, or else in one that can be guessed.
        let middle = location.coordinates_at(size_px / 2.0);
        let guessed = location
            .crs()
            .filter(|_| frame.crs.is_none())
            .and_then(|crs| frame.guessed_from(&[middle], &crs));
        let frame = guessed.unwrap_or(frame);
        let crs = location.crs().filter(|_| frame.crs.is_some());
        let place_of = |shares: DVec2| {
            frame.place_of(location.coordinates_at(shares * size_px - 0.5), crs.as_ref())
        };
        let middle_m =
            place_of(DVec2::splat(0.5)).filter(|&place_m| frame.outside_by(place_m) < FURTHEST)?;
        let across_m = place_of(dvec2(1.0, 0.5))? - place_of(dvec2(0.0, 0.5))?;
        let down_m = place_of(dvec2(0.5, 1.0))? - place_of(dvec2(0.5, 0.0))?;
        let (size_m, turn_deg) = (
            within_limits(dvec2(across_m.length(), down_m.length())),
            across_m.to_angle().to_degrees() as f32,
        );
        Some(Drape {
            site_deg: frame.site_deg,
            at_m: middle_m.into(),
            size_m,
            turn_deg,
            ..plain.clone()
        })
    });
    let over_heightmap = || {
        scene.features.iter().rev().find_map(|feature| {
            let Shape::Heightmap(map) = &feature.shape else { return None };
            Some(Drape {
                site_deg: feature.site_deg,
                at_m: map.at_m,
                size_m: map.size_m,
                turn_deg: map.turn_deg,
                ..plain.clone()
            })
        })
    };
    let why = if picture.location.is_some() {
        "its coordinates lie on no elevation map of the scene"
    } else {
        "it has no coordinates"
    };
    let (drape, how) = if let Some(drape) = on_map {
        (drape, "by its coordinates".to_owned())
    } else if let Some(drape) = over_heightmap() {
        (drape, format!("over the whole heightmap, since {why}"))
    } else {
        let (at_m, distance_m) = super::ground_in_view_m(controls);
        let size_m = within_limits(size_px / size_px.max_element() * distance_m.max(200.0).round());
        (Drape { at_m: at_m.round().into(), size_m, ..plain }, format!("in view, since {why}"))
    };
    let note = format!("Draped {} {how}", drape.file);
    (drape, note)
}

fn within_limits(size_m: DVec2) -> [f32; 2] {
    size_m
        .to_array()
        .map(|side_m| (side_m as f32).clamp(*HEIGHTMAP_SIZE_M.start(), *HEIGHTMAP_SIZE_M.end()))
}
