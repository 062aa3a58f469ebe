//! Turns the tracks, points and areas of a GPX or a GeoJSON file into lines, hotspots and areas.

use anyhow::{Result, bail, ensure};
use farfield_bake::{Crs, Geometry, Library, MapFeature, MapFrame, VectorMap, simplified};
use farfield_engine::Controls;
use farfield_formats::document::{Hotspot, Modifier, NAME_CHARACTERS, Scene, TEXT_CHARACTERS};
use farfield_formats::features::hotspots::HOTSPOTS;
use farfield_formats::features::modifiers::{Path, PathKind, Shape};
use farfield_formats::world::Site;
use glam::{DVec2, dvec2};

use super::LandUse;

/// A feature that is further than this share of a map's size from it is left out.
const FURTHEST: f64 = 0.5;
/// How far a line may stray from its track. A satellite receiver is off by more.
const TOLERANCE_M: f64 = 1.0;
const LINE_WIDTH_M: f32 = 2.0;
/// A place's name shows across a whole valley.
const LABEL_RANGE_M: f32 = 100_000.0;
/// One degree of latitude.
const DEGREE_M: f64 = 111_195.0;

/// What was made of a file.
pub(crate) struct LaidVectors {
    pub(crate) report: String,
    pub(crate) warnings: Vec<String>,
    pub(crate) site_deg: Site,
    /// The corners of the box around it all, as X and Z.
    pub(crate) corners_m: [DVec2; 2],
}

/// From a file's coordinates to places.
enum MapProjection {
    OnMap(Box<MapFrame>),
    /// For a scene with no elevation map. It has a longitude and a latitude at a place.
    Flat {
        site_deg: Site,
        origin_deg: DVec2,
        origin_m: DVec2,
    },
}

impl MapProjection {
    /// `None` for a point that is far off the map.
    fn place_of(&self, point: DVec2, crs: &Crs) -> Option<DVec2> {
        match self {
            Self::OnMap(frame) => frame
                .place_of(point, Some(crs))
                .filter(|&place_m| frame.outside_by(place_m) < FURTHEST),
            Self::Flat { origin_deg, origin_m, .. } => {
                let way_deg = crs.convert(point, &Crs::wgs_84())? - *origin_deg;
                let east_deg = (way_deg.x + 180.0).rem_euclid(360.0) - 180.0;
                Some(
                    origin_m
                        + dvec2(east_deg * origin_deg.y.to_radians().cos(), -way_deg.y) * DEGREE_M,
                )
            }
        }
    }

    /// The scene comes to name a coordinate system that had to be guessed.
    fn of(
        map: &VectorMap,
        name: &str,
        scene: &mut Scene,
        library: &Library,
        controls: &Controls,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let points: Vec<_> =
            map.features.iter().flat_map(|feature| feature.geometry.points()).copied().collect();
        let frames = MapFrame::all_of(scene, library);
        let holds_one = |frame: &&MapFrame| {
            let mut places =
                points.iter().filter_map(|&point| frame.place_of(point, Some(&map.crs)));
            places.any(|place_m| frame.outside_by(place_m) == 0.0)
        };
        if let Some(frame) = frames.iter().find(holds_one) {
            return Ok(Self::OnMap(frame.clone().into()));
        }
        let mut unnamed = frames.iter().filter(|frame| frame.crs.is_none());
        if let Some(frame) = unnamed.find_map(|frame| frame.guessed_from(&points, &map.crs)) {
            let (feature, epsg) =
                (&mut scene.features[frame.feature], frame.crs.as_ref().map(|crs| crs.epsg));
            feature.epsg = epsg;
            warnings.push(format!("{} names no coordinate system. It is taken to be in EPSG:{}, which puts {name} on it", feature.name, epsg.unwrap_or_default()));
            return Ok(Self::OnMap(frame.into()));
        }
        let Some(first_deg) = map.crs.convert(points[0], &Crs::wgs_84()) else {
            bail!("{name}: its coordinates are no place on Earth")
        };
        if let Some(frame) = frames.first() {
            let (own, DVec2 { x: east, y: north }) =
                (&scene.features[frame.feature].name, first_deg);
            match frame.degrees_at(frame.centre_m()) {
                Some(at) => bail!(
                    "{name} lies at latitude {north:.3} and longitude {east:.3}, which is off the elevation map {own} at {:.3} and {:.3}. \
                     If the map is not there, correct its EPSG code",
                    at.y,
                    at.x
                ),
                None => bail!(
                    "{name} cannot be put on the elevation map {own}, which names no coordinate system. Give that feature its EPSG code"
                ),
            }
        }
        warnings.push(format!("the scene has no elevation map with coordinates, so {name} begins in view. Import one first, and it lands in the right place"));
        let (site_deg, (origin_m, _)) =
            (controls.view(String::new()).site_deg, super::ground_in_view_m(controls));
        Ok(Self::Flat { site_deg, origin_deg: first_deg, origin_m })
    }
}

/// `name` is the file's.
pub(crate) fn lay_vectors(
    map: &VectorMap,
    name: &str,
    scene: &mut Scene,
    library: &Library,
    controls: &Controls,
) -> Result<LaidVectors> {
    let mut warnings = map.warnings.clone();
    let projection = MapProjection::of(map, name, scene, library, controls, &mut warnings)?;
    let site_deg = match &projection {
        MapProjection::OnMap(frame) => frame.site_deg,
        MapProjection::Flat { site_deg, .. } => *site_deg,
    };
    let (mut lines, mut labels, mut areas, mut off_map, mut too_many) = (0, 0, 0, 0, 0);
    let mut corners_m = [DVec2::MAX, DVec2::MIN];
    for feature in &map.features {
        let places_m: Vec<_> = feature
            .geometry
            .points()
            .iter()
            .filter_map(|&point| projection.place_of(point, &map.crs))
            .collect();
        let (fewest, count, has_room) = match feature.geometry {
            Geometry::Point(_) => (1, &mut labels, scene.hotspots.len() < *HOTSPOTS.end()),
            Geometry::Line(_) => (2, &mut lines, scene.features.len() < *Scene::MODIFIERS.end()),
            Geometry::Polygon(_) => (3, &mut areas, scene.features.len() < *Scene::MODIFIERS.end()),
        };
        if places_m.len() < fewest || !has_room {
            *if has_room { &mut off_map } else { &mut too_many } += 1;
            continue;
        }
        *count += 1;
        corners_m = places_m
            .iter()
            .fold(corners_m, |[min, max], &place_m| [min.min(place_m), max.max(place_m)]);
        add(feature, *count, &places_m, site_deg, scene, library);
    }
    warnings.extend((off_map > 0).then(|| {
        format!("{name}: {off_map} of its features lie far off the elevation map, and are left out")
    }));
    warnings.extend((too_many > 0).then(|| {
        let (features, hotspots) = (Scene::MODIFIERS.end(), HOTSPOTS.end());
        format!("{name}: {too_many} of its features are left out, since a scene may have {features} features and {hotspots} hotspots")
    }));
    let counts = [(lines, "line"), (labels, "hotspot"), (areas, "area")]
        .into_iter()
        .filter(|(count, _)| *count > 0);
    let counts: Vec<_> = counts
        .map(|(count, noun)| format!("{count} {noun}{}", if count == 1 { "" } else { "s" }))
        .collect();
    ensure!(!counts.is_empty(), "{}", warnings.last().map_or(name, String::as_str));
    Ok(LaidVectors {
        report: format!("Added {} from {name}", counts.join(", ")),
        warnings,
        site_deg,
        corners_m,
    })
}

/// `number` counts those of its kind in the file.
fn add(
    feature: &MapFeature,
    number: usize,
    places_m: &[DVec2],
    site_deg: Site,
    scene: &mut Scene,
    library: &Library,
) {
    let words =
        feature.name.split(|letter: char| letter.is_control()).filter(|word| !word.is_empty());
    let one_line = words.collect::<Vec<_>>().join(" ");
    let name = |noun: &str| match one_line.trim() {
        "" => format!("{noun} {number}"),
        name => name.chars().take(NAME_CHARACTERS).collect(),
    };
    let few_m = simplified(places_m, TOLERANCE_M, Path::MOST_POINTS);
    let few_m = if few_m.len() < 3
        && places_m.len() <= Path::MOST_POINTS
        && matches!(feature.geometry, Geometry::Polygon(_))
    {
        places_m
    } else {
        &few_m
    };
    let points_m = few_m.iter().map(|place_m| (place_m * 10.0).round() / 10.0 + 0.0);
    match feature.geometry {
        Geometry::Point(_) => scene.hotspots.extend(points_m.map(|at_m| Hotspot {
            name: name("Point"),
            site_deg,
            position_m: [at_m.x, 2.0, at_m.y],
            on_ground: true,
            range_m: [0.0, LABEL_RANGE_M],
            text: as_markdown(&feature.description),
            ..Hotspot::default()
        })),
        Geometry::Line(_) => {
            let points_m = points_m.map(|at_m| [at_m.x, 0.0, at_m.y]).collect();
            let path =
                Path { kind: PathKind::Line, points_m, width_m: LINE_WIDTH_M, ..Path::default() };
            scene.features.push(Modifier {
                site_deg,
                pinned: false,
                colour: feature.colour,
                ..Modifier::of(name("Track"), Shape::Path(path))
            });
        }
        Geometry::Polygon(_) => {
            let land_use = LandUse::of(&feature.name, &feature.tags);
            let area = land_use.area(
                name(&format!("{land_use:?}")),
                points_m.map(Into::into).collect(),
                scene,
                library,
            );
            scene.features.push(Modifier { site_deg, ..area });
        }
    }
}

/// Markdown that shows a plain text as it is.
fn as_markdown(text: &str) -> String {
    let letters = text.trim().chars().take(TEXT_CHARACTERS / 2);
    letters
        .flat_map(|letter| {
            "\\`*_[]<>#".contains(letter).then_some('\\').into_iter().chain([letter])
        })
        .collect()
}
