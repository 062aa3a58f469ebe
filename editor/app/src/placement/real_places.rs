//! Makes a world suit an elevation map of a real place: the land around it, the sea, the zones and the first view.

use farfield_bake::{BakedHeightmap, Georeference, Library, MapFrame};
use farfield_formats::document::{AssetPath, Scene};
use farfield_formats::features::modifiers::{EDGE_M, Heightmap, Shape};
use farfield_formats::features::sea::Sea;
use farfield_formats::world::{
    ALTITUDE_M, Body, CameraMode, Erosion, Fractal, Layer, Pattern, Sky, Srgb, Surface, View, Zone,
};

/// For a map that does not tell its latitude.
const USUAL_LATITUDE_DEG: f32 = 46.0;
/// Roughly the height of the tree line at some latitudes.
const TREE_LINES_M: [(f32, f32); 6] =
    [(0.0, 3800.0), (30.0, 3800.0), (46.0, 2100.0), (61.0, 1000.0), (71.0, 100.0), (90.0, -900.0)];
/// How far over the tree line the grass ends, and the snow begins.
const GRASS_OVER_M: f32 = 300.0;
const SNOW_OVER_M: f32 = 900.0;
/// With more relief than this along its border, the land around is mountains.
const MOUNTAINOUS_M: f32 = 1200.0;
/// The view distance is raised no further than this.
const FURTHEST_M: f32 = 60_000.0;

/// Whether an import should fit the world without being asked: the map is the scene's first, it lies on the Earth, and nothing
/// has been made of the world yet.
pub(crate) fn wants_fitting(scene: &Scene, heights: &BakedHeightmap, said: Georeference) -> bool {
    let is_like = |fresh: Scene| {
        (&scene.terrain.layers, &scene.ground, scene.sea)
            == (&fresh.terrain.layers, &fresh.ground, fresh.sea)
    };
    heights.location.is_some()
        && (said.region_m, said.heights_m) == (None, None)
        && scene.planet.is_none()
        && scene.features.is_empty()
        && scene.objects.is_empty()
        && [Scene::starter(), Scene::default()].into_iter().any(is_like)
}

/// Fits the world to the heightmap that is the feature of that index. Returns a sentence about it, or `None` if that is not baked.
pub(crate) fn fit_world(scene: &mut Scene, feature: usize, library: &Library) -> Option<String> {
    let frame = MapFrame::all_of(scene, library).into_iter().find(|frame| frame.feature == feature);
    let latitude_deg = frame
        .and_then(|frame| frame.degrees_at(frame.centre_m()))
        .map_or(USUAL_LATITUDE_DEG, |at| at.y.abs() as f32);
    let site_deg = scene.features[feature].site_deg;
    let Shape::Heightmap(map) = &mut scene.features[feature].shape else { return None };
    let relief = Hypsometry::of(map, library.heightmap(map)?);
    let size_m = map.size_m[0].max(map.size_m[1]);
    map.edge_m = (size_m * 0.2).round().min(*EDGE_M.end());
    let view = View { site_deg, ..overview(map, &relief) };

    // Maps give the sea a height of zero, or its depth.
    let has_coast = relief.quantile_m(0.02) <= 0.5;
    scene.sea = has_coast.then(|| Sea { level_m: 0.3, ..scene.sea.unwrap_or_default() });
    scene.terrain.layers = vec![relief.surroundings(size_m, has_coast)];
    let tree_line_m = tree_line_m(latitude_deg);
    scene.ground.zones = relief.zones(tree_line_m, has_coast);
    // A map's samples are too far apart to show how steep its cliffs are.
    scene.ground.cliff_slope_deg = 40.0;
    for layer in
        scene.scatter.iter_mut().filter(|layer| layer.rules.heights_m[1] < *ALTITUDE_M.end())
    {
        layer.rules.heights_m[1] = tree_line_m.max(layer.rules.heights_m[0]);
    }
    scene.views = [view].into_iter().chain(scene.views.drain(..).skip(1)).collect();
    scene.drawing.view_distance_m =
        scene.drawing.view_distance_m.max((size_m * 4.0).min(FURTHEST_M).round());
    if scene.skies == [Sky::default()] {
        scene.skies[0] = raking_light();
    }
    let name = &scene.features[feature].name;
    Some(format!(
        "Fitted the land around, the sea, the zones, the light and the first view to {name}, with the tree line at {tree_line_m:.0} m"
    ))
}

/// A low sun from the side shows slopes, and the shadows of clouds would be taken for them.
fn raking_light() -> Sky {
    let sun = Body { azimuth_deg: 265.0, elevation_deg: 19.0, strength: 3.0, ..Body::default() };
    Sky { bodies: vec![sun], clouds: Vec::new(), visibility_m: 50_000.0, ..Sky::default() }
}

fn tree_line_m(latitude_deg: f32) -> f32 {
    let span = TREE_LINES_M
        .windows(2)
        .find(|span| latitude_deg <= span[1].0)
        .unwrap_or(&TREE_LINES_M[4..]);
    let share = (latitude_deg - span[0].0) / (span[1].0 - span[0].0);
    ((span[0].1 + (span[1].1 - span[0].1) * share) / 10.0).round() * 10.0
}

/// From the south, with the whole width of the map in view.
fn overview(map: &Heightmap<AssetPath>, relief: &Hypsometry) -> View {
    const PITCH_DEG: f32 = -24.0;
    let distance_m = f64::from(map.size_m[0].max(map.size_m[1]) * 0.85).min(14_000.0);
    let height_m =
        f64::from(relief.quantile_m(0.9)) + distance_m * f64::from(-PITCH_DEG).to_radians().tan();
    let eye_m = [map.at_m[0], height_m, map.at_m[1] + distance_m].map(f64::round);
    View {
        name: "Overview".into(),
        eye_m,
        heading_deg: 0.0,
        pitch_deg: PITCH_DEG,
        mode: CameraMode::Orbit,
        ..View::default()
    }
}

/// The heights of a map, each list from low to high.
struct Hypsometry {
    all_m: Vec<f32>,
    border_m: Vec<f32>,
}

impl Hypsometry {
    fn of(map: &Heightmap<AssetPath>, baked: &BakedHeightmap) -> Self {
        let ((shares, side), [low_m, high_m]) = (baked.overview(), map.heights_m);
        let mut all_m: Vec<_> =
            shares.iter().map(|share| low_m + (high_m - low_m) * share).collect();
        let is_outer = |at: usize| at.min(side - 1 - at) < side / 16;
        let border =
            (0..all_m.len()).filter(|index| is_outer(index % side) || is_outer(index / side));
        let mut border_m: Vec<_> = border.map(|index| all_m[index]).collect();
        [&mut all_m, &mut border_m]
            .into_iter()
            .for_each(|heights_m| heights_m.sort_by(f32::total_cmp));
        Self { all_m, border_m }
    }

    /// The height that so much of the map lies under.
    fn quantile_m(&self, share: f32) -> f32 {
        quantile(&self.all_m, share)
    }

    /// Land that is as high and as hilly as the map's border.
    fn surroundings(&self, size_m: f32, has_coast: bool) -> Layer {
        let [low_m, middle_m, high_m] =
            [0.03, 0.5, 0.97].map(|share| quantile(&self.border_m, share));
        let (relief_m, is_island) = (high_m - low_m, has_coast && high_m <= 1.0);
        let is_mountainous = relief_m > MOUNTAINOUS_M;
        let resolution_m = (relief_m * 9.0).clamp(7000.0_f32.min(size_m), 16_000.0).round();
        Layer {
            name: "Land around".into(),
            fractal: if is_mountainous { Fractal::Ridged } else { Fractal::Fbm },
            resolution_m,
            // A sum of noise seldom reaches the ends of its span.
            height_m: if is_island {
                10.0
            } else {
                (relief_m * if is_mountainous { 0.65 } else { 0.8 }).round()
            },
            lift_m: if is_island {
                low_m.min(0.0) - 40.0
            } else {
                middle_m.midpoint(low_m.midpoint(high_m))
            }
            .round()
            .clamp(*ALTITUDE_M.start(), *ALTITUDE_M.end()),
            levels: if is_mountainous { 8 } else { 5 },
            warp: 0.3,
            plains: 0.4,
            erosion: Some(Erosion {
                size_m: (resolution_m / 6.0).max(*Erosion::SIZE_M.start()).round(),
                depth: if is_mountainous { 0.4 } else { 0.2 },
                ..Erosion::default()
            }),
            ..Layer::default()
        }
    }

    /// Each band has one even colour and a narrow border, so that colour tells height as on a relief map.
    fn zones(&self, tree_line_m: f32, has_coast: bool) -> Vec<Zone<AssetPath>> {
        let green = |dark, light| Surface {
            dark: Srgb::hex(dark),
            light: Srgb::hex(light),
            ..Surface::of(Pattern::Grass)
        };
        let (low_m, high_m) = (self.quantile_m(0.0), self.quantile_m(1.0));
        let blend_m = ((high_m - low_m) * 0.03).clamp(2.0, 80.0).round();
        let bands = [
            (if has_coast { 2.5 } else { f32::MIN }, Surface::of(Pattern::Sand)),
            (self.quantile_m(0.45).min(tree_line_m - 600.0), green(0x6c_8448, 0x84_9c56)),
            (self.quantile_m(0.85).min(tree_line_m - 200.0), green(0x54_6e3a, 0x6a_8446)),
            (tree_line_m + GRASS_OVER_M, green(0x42_5a32, 0x56_6e3e)),
            (tree_line_m + SNOW_OVER_M, Surface::of(Pattern::Scree)),
            (f32::MAX, Surface::of(Pattern::Snow)),
        ];
        let (mut zones, mut bottom_m) = (Vec::new(), low_m - 1.0);
        for (top_m, surface) in bands {
            if top_m > bottom_m && bottom_m < high_m {
                let blend_m = if surface.pattern == Pattern::Sand { 1.0 } else { blend_m };
                zones.push(Zone {
                    top_m: top_m.round().clamp(*ALTITUDE_M.start(), *ALTITUDE_M.end()),
                    blend_m,
                    surface,
                });
                bottom_m = top_m;
            }
        }
        // The ground has room for four, and the greens are the most alike.
        while zones.len() > 4 {
            zones.remove(usize::from(has_coast) + usize::from(zones.len() == 5 && !has_coast));
        }
        zones
    }
}

fn quantile(sorted: &[f32], share: f32) -> f32 {
    sorted[((sorted.len() - 1) as f32 * share) as usize]
}
