//! Where a model or a heightmap goes when it is imported: on the ground, in view, and large enough to see.

use std::path::Path;

use farfield_bake::{BakedHeightmap, Georeference, rotation_of};
use farfield_engine::{Controls, instance_bounds};
use farfield_formats::document::{AssetPath, Modifier, Object, Scene};
use farfield_formats::features::models::Instance;
use farfield_formats::features::modifiers::Shape;
use farfield_formats::stream::Manifest;
use farfield_formats::world::COORDINATE_M;
use farfield_world::Floor;
use farfield_world::sky::direction;
use farfield_world::space::Bounds;
use glam::{DVec3, Vec2, Vec3Swizzles, vec2};

/// The shares of the view's height within which a model keeps its own size, and the share that it
/// is scaled to otherwise.
const FITTING_SHARES: std::ops::RangeInclusive<f32> = 0.15..=0.6;
const SCALED_SHARE: f32 = 0.28;

/// About the radius of a placed model, over its distance from the eye.
const FOOTPRINT: f64 = 0.12;

/// How far ahead a model floats when no ground is in view.
const MIDAIR_M: f64 = 50.0;

/// The axis that points up in a model's file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Up {
    Y,
    Z,
}

impl Up {
    /// glTF always has Y up. Other models are made standing on the origin, so one that stands on Z
    /// and straddles X and Y has Z up.
    pub(crate) fn guess(model: &AssetPath, [min, max]: [[f64; 3]; 2]) -> Self {
        let share_below_zero = |axis: usize| -min[axis] / (max[axis] - min[axis]);
        let stands_on_z = share_below_zero(2).abs() < 0.15
            && [0, 1].iter().all(|&axis| (0.3..0.7).contains(&share_below_zero(axis)));
        if stands_on_z && model.to_string().to_lowercase().ends_with(".obj") {
            Self::Z
        } else {
            Self::Y
        }
    }

    /// The turn about X that stands such a model upright.
    pub(crate) fn tilt_deg(self) -> f32 {
        if self == Self::Z { -90.0 } else { 0.0 }
    }
}

/// What one unit of a model's file is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum LengthUnit {
    #[value(name = "m")]
    Metre,
    #[value(name = "cm")]
    Centimetre,
    #[value(name = "mm")]
    Millimetre,
    #[value(name = "in")]
    Inch,
    #[value(name = "ft")]
    Foot,
}

impl LengthUnit {
    pub(crate) fn metres(self) -> f32 {
        match self {
            Self::Metre => 1.0,
            Self::Centimetre => 0.01,
            Self::Millimetre => 0.001,
            Self::Inch => 0.0254,
            Self::Foot => 0.3048,
        }
    }
}

/// An object for `model`, whose corners are `bounds`, in front of the camera. With no unit, it is
/// scaled to show well.
pub(crate) fn place(
    model: &AssetPath,
    bounds: [[f64; 3]; 2],
    up: Up,
    unit: Option<LengthUnit>,
    controls: &Controls,
    world: &Manifest,
) -> Object {
    let (camera, spot) = (&controls.camera, best_spot(controls, world));
    let point_m = spot.unwrap_or_else(|| camera.ray(Vec2::ZERO, 1.0).at(MIDAIR_M));
    let extent = (DVec3::from(bounds[1]) - DVec3::from(bounds[0])).max_element();
    let share = extent as f32 / camera.view_height_m(point_m);
    let fitting =
        if FITTING_SHARES.contains(&share) { 1.0 } else { round_number(SCALED_SHARE / share) };
    let mut object = Object {
        name: stem_of(model),
        on_ground: spot.is_some(),
        rotation_deg: [up.tilt_deg(), 0.0, 0.0],
        scale: unit.map_or(fitting, LengthUnit::metres),
        ..Object::of(model.clone())
    };
    put_foot_at(&mut object, bounds, point_m, controls);
    object
}

/// Stands it on the ground at a point of the camera's space.
pub(crate) fn stand_at(
    object: &mut Object,
    bounds: [[f64; 3]; 2],
    point_m: DVec3,
    controls: &Controls,
) {
    object.on_ground = true;
    put_foot_at(object, bounds, point_m, controls);
}

fn put_foot_at(object: &mut Object, bounds: [[f64; 3]; 2], point_m: DVec3, controls: &Controls) {
    let (Bounds { min, max }, here) = (own_box(object, bounds), controls.space());
    let mut foot_m = here.unbend(point_m);
    object.site_deg = here.site_under(point_m);
    let on_site_m = here.moved_to(object.site_deg).adopt_place(&here, foot_m);
    if object.on_ground {
        // Sunk until most of its footprint touches, so that it does not overhang a slope.
        let (reach, height_at) = ((max - min) * 0.3, |at: DVec3| controls.floor().height_m(at));
        let around = [(1.0, 0.0), (-1.0, 0.0), (0.0, 1.0), (0.0, -1.0)]
            .map(|(x, z)| height_at(foot_m + reach * DVec3::new(x, 0.0, z)));
        foot_m.y = (around.into_iter().fold(f64::MAX, f64::min) - height_at(foot_m))
            .clamp(-reach.y * 0.5, 0.0);
    }
    object.position_m = rounded_m(on_site_m.with_y(foot_m.y) - min.midpoint(max).with_y(min.y));
}

/// The box around an object whose model has these corners, counted from its position.
pub(crate) fn own_box(object: &Object, bounds: [[f64; 3]; 2]) -> Bounds {
    let rotation = rotation_of(object.rotation_deg).into();
    instance_bounds(bounds, &Instance { position_m: [0.0; 3], rotation, scale: object.scale })
}

/// To a millimetre, and within the world.
pub(crate) fn rounded_m(position_m: DVec3) -> [f64; 3] {
    // Adding zero turns -0 into 0.
    let rounded = (position_m * 1000.0).round() / 1000.0 + 0.0;
    rounded.to_array().map(|axis| axis.clamp(*COORDINATE_M.start(), *COORDINATE_M.end()))
}

pub(crate) fn stem_of(file: &AssetPath) -> String {
    Path::new(&file.to_string()).file_stem().unwrap_or_default().to_string_lossy().into()
}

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
    Modifier {
        name: stem_of(file),
        hidden: false,
        pinned: true,
        site_deg,
        shape: Shape::Heightmap(map),
    }
}

/// Of the ground in the lower middle of the view: near, level, dry, and not yet taken.
pub(crate) fn best_spot(controls: &Controls, world: &Manifest) -> Option<DVec3> {
    let mut taken = Vec::new();
    for model in &world.models {
        taken.extend(
            model
                .instances
                .iter()
                .map(|each| instance_bounds(model.bounds, &controls.space().show(each))),
        );
    }
    let (floor, eye_m) = (controls.floor(), controls.camera.eye_m);
    let on_screen =
        (-4..=4).flat_map(|x| (0..=7).map(move |y| vec2(x as f32 * 0.25, y as f32 * -0.1)));
    let rated = on_screen.filter_map(|screen| {
        let ray = controls.camera.ray(screen, 1.0);
        let distance_m = floor.along(&ray)?;
        let spot = ray.at(distance_m);
        let place = floor.space().unbend(spot);
        let faults = [
            f64::from(screen.distance(vec2(0.0, -0.35))),
            distance_m.ln() * 0.3,
            steepness(floor, place, distance_m * FOOTPRINT) * 3.0,
            f64::from(floor.is_wet(place)) * 3.0,
            taken.iter().map(|other| crowding(other, spot, eye_m)).fold(0.0, f64::max) * 4.0,
        ];
        Some((spot, faults.iter().sum::<f64>()))
    });
    rated.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(spot, _)| spot)
}

fn steepness(floor: &Floor, spot: DVec3, reach_m: f64) -> f64 {
    let rise = |step: DVec3| floor.height_m(spot + step) - floor.height_m(spot - step);
    rise(DVec3::X * reach_m).hypot(rise(DVec3::Z * reach_m)) / (2.0 * reach_m)
}

/// 1 for a spot in line with the `other` model, and 2 for one inside it.
fn crowding(other: &Bounds, spot: DVec3, eye_m: DVec3) -> f64 {
    let [to_other, to_spot] = [other.centre(), spot].map(|place| (place - eye_m).xz());
    let radius_m = (other.max - other.min).xz().length() / 2.0;
    let in_line = to_other.angle_to(to_spot).abs() < radius_m / to_other.length() + FOOTPRINT;
    let inside = to_other.distance(to_spot) < radius_m + to_spot.length() * FOOTPRINT;
    f64::from(in_line) + f64::from(inside)
}

/// The nearest number of two significant digits.
pub(crate) fn round_number(number: f32) -> f32 {
    format!("{number:.1e}")
        .parse()
        .unwrap_or(number)
        .clamp(*Object::SCALE.start(), *Object::SCALE.end())
}
