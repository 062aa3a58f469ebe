//! A rough picture of a scene's start view, made without a graphics card: its ground, sea, sky and haze.

use std::f32::consts::FRAC_PI_2;

use farfield_formats::stream::Manifest;
use farfield_formats::world::{Palette, Srgb, View};
use farfield_world::sky::{Light, Oklab, Weather, direction, linear};
use farfield_world::space::{Ray, Space};
use farfield_world::{Generator, Grid, Land};
use glam::{DVec2, DVec3, FloatExt, IVec2, Vec3, Vec3Swizzles};
use image::{Rgb, RgbImage};
use rustc_hash::FxHashMap;

/// The ground is sampled at about this share of its distance, which is the width of two pixels or so.
const STEP_SHARE: f64 = 0.02;
const FINEST_STEP_M: f64 = 0.5;

/// The cells along each side of a tile of samples.
const TILE_CELLS: usize = 16;

/// The share of the height of a planet's air in which the painted sky is seen.
const PAINTED_SKY_SHARE: f32 = 0.2;

/// Grass, gullies and woods shade ground that is drawn bare here.
const GROUND_OCCLUSION: f32 = 0.8;

pub(super) fn start_view(world: &Manifest, land: &Land, [width, height]: [u32; 2]) -> RgbImage {
    let view = world.start_view();
    let mut caster = Caster::new(world, land, &view);
    let attitude = |bearing_deg, pitch_deg| direction(bearing_deg, pitch_deg).as_dvec3();
    let forward = attitude(view.heading_deg, view.pitch_deg);
    let right = attitude(view.heading_deg + 90.0, 0.0);
    let pixel_m = f64::from(2.0 * (view.fov_deg / 2.0).to_radians().tan()) / f64::from(height);
    RgbImage::from_fn(width, height, |x, y| {
        let [across, down] = [(x, width), (y, height)]
            .map(|(at, side)| (f64::from(at) + 0.5 - f64::from(side) / 2.0) * pixel_m);
        let direction = (forward + right * across - right.cross(forward) * down).normalize();
        Rgb(Oklab::of_light(caster.light_along(&Ray { origin: caster.eye_m, direction }, true))
            .srgb()
            .0)
    })
}

/// The colour of the ground, or of the sea over it, in linear light. `up_share` is 1 on level ground and 0 on a wall.
pub(super) fn albedo(
    Manifest { ground, sea, .. }: &Manifest,
    height_m: f32,
    up_share: f32,
) -> Vec3 {
    let mix = |a: Srgb, b: Srgb, share| linear(a).lerp(linear(b), share);
    if let Some(sea) = sea.filter(|sea| height_m < sea.level_m) {
        let depth_m = sea.level_m - height_m;
        return mix(sea.shallow, sea.deep, 1.0 - (-depth_m / sea.clarity_m).exp());
    }
    let mut colours = ground.surfaces().map(|surface| mix(surface.dark, surface.light, 0.5));
    let mut colour = colours.next().unwrap_or_default();
    for (below, next) in ground.zones.iter().zip(colours.take(ground.zones.len() - 1)) {
        colour =
            colour.lerp(next, ((height_m - below.top_m) / below.blend_m + 0.5).clamp(0.0, 1.0));
    }
    let cliff = mix(ground.cliff.dark, ground.cliff.light, 0.5);
    colour.lerp(cliff, ((0.85 - up_share) * 5.0).clamp(0.0, 1.0))
}

struct Caster<'a> {
    world: &'a Manifest,
    heights: Heights,
    space: Space,
    eye_m: DVec3,
    weather: Weather,
    light: Light,
    /// From 1 where the painted sky is seen, to 0 in space and on a planet with no air.
    air: f32,
}

struct Hit {
    distance_m: f64,
    place_m: DVec3,
    ground: Sample,
}

impl<'a> Caster<'a> {
    fn new(world: &'a Manifest, land: &Land, view: &View) -> Self {
        let ground = Generator::of(land).at_site(view.site_deg);
        let (space, [x, over_m, z]) = (*ground.space(), view.eye_m);
        let floor_m = ground.height_at(x, z).max(world.sea_level_m().unwrap_or(f32::MIN));
        let place_m = DVec3::new(x, f64::from(floor_m) + over_m.max(1.0), z);
        let named = world.skies.iter().find(|sky| Some(&sky.name) == view.sky.as_ref());
        let weather = Weather::of(named.unwrap_or(&world.skies[0]));
        let (mut light, mut air) = (weather.light(), 1.0);
        if let Some(planet) = &world.planet {
            // The sky is painted as it is seen from the planet's home.
            let from_home = space.axes().transpose() * space.moved_to(planet.home_deg).axes();
            light.key.direction = from_home.as_mat3() * light.key.direction;
            let altitude_m = place_m.y as f32 - world.sea_level_m().unwrap_or(0.0);
            air = (1.0 - altitude_m / (planet.air_height_m * PAINTED_SKY_SHARE)).clamp(0.0, 1.0)
                * (planet.air_density * 4.0).min(1.0);
        }
        let heights = Heights { ground, tiles: FxHashMap::default() };
        Self { world, heights, space, eye_m: space.bend(place_m), weather, light, air }
    }

    /// With `reflects`, the sea mirrors the land and the sky.
    fn light_along(&mut self, ray: &Ray, reflects: bool) -> Vec3 {
        let (hit, direction) = (self.cast(ray), ray.direction.as_vec3());
        let Some(Hit { distance_m, place_m, ground }) = hit else { return self.sky(direction) };
        let up = self.space.up_at(place_m.xz()).as_vec3();
        let is_sea = self.world.sea_level_m().is_some_and(|level_m| ground.height_m < level_m);
        let slope = if is_sea { DVec2::ZERO } else { ground.slope };
        let normal = (up - Vec3::new(slope.x as f32, 0.0, slope.y as f32)).normalize();

        let Light { key, ambient: [_, sideways, above], .. } = self.light;
        let daylight = (up.dot(key.direction) * 4.0 + 0.5).clamp(self.air, 1.0);
        let shed = key.light * normal.dot(key.direction).max(0.0)
            + sideways.lerp(above, normal.dot(up)) * daylight;
        let mut light =
            albedo(self.world, ground.height_m, normal.dot(up)) * shed * GROUND_OCCLUSION;
        if is_sea && reflects {
            let level_m = self.world.sea_level_m().unwrap_or(0.0);
            let origin = self.space.bend(place_m.with_y(f64::from(level_m) + 0.1));
            let mirrored = Ray { origin, direction: direction.reflect(up).as_dvec3() };
            // Schlick's Fresnel term, flattened as waves flatten it.
            let share = 0.8 * (1.0 + direction.dot(up)).powi(4);
            light = light.lerp(self.light_along(&mirrored, false), share);
        }
        light.lerp(self.sky(direction), self.haze(distance_m, place_m.y) * self.air)
    }

    fn cast(&mut self, ray: &Ray) -> Option<Hit> {
        let sea_level_m = self.world.sea_level_m().unwrap_or(f32::MIN);
        let reach_m = match self.space.is_round() {
            true => self.space.centre_m().distance(ray.origin),
            false => self.world.drawing.view_distance_m.into(),
        };
        let mut distance_m = FINEST_STEP_M;
        while distance_m < reach_m {
            let place_m = self.space.unbend(ray.at(distance_m));
            // From orbit, a share of the distance would be a good part of the planet.
            let widest_m = if self.space.is_round() { self.space.radius_m() } else { f64::MAX };
            let from_eye_m = ray.at(distance_m).distance(self.eye_m);
            let step_m = (from_eye_m.min(widest_m) * STEP_SHARE).max(FINEST_STEP_M);
            let ground = self.heights.at(place_m.xz(), step_m);
            let over_m = place_m.y - f64::from(ground.height_m.max(sea_level_m));
            if over_m < 0.0 {
                return Some(Hit { distance_m, place_m, ground });
            }
            distance_m += (over_m * 0.6).max(step_m / 2.0);
        }
        None
    }

    /// As `dome` in `air.glsl`.
    fn sky(&self, direction: Vec3) -> Vec3 {
        let sunward = farfield_world::sky::direction(self.weather.sunward_deg, 0.0).xz();
        let toward = direction.xz().dot(sunward) / (direction.xz().length() + 0.02) * 0.5 + 0.5;
        let share = (direction.y.clamp(0.0, 1.0).asin() / FRAC_PI_2).sqrt();
        let [away, near] = [Palette::AwayFromSun, Palette::TowardSun]
            .map(|palette| self.weather.colour(palette, share));
        away.mix(near, toward * toward).light() * self.air
    }

    /// How much of a point is hidden, as `painted_haze` in `air.glsl` has it.
    fn haze(&self, distance_m: f64, height_m: f64) -> f32 {
        let Weather { visibility_m, haze_height_m, .. } = self.weather;
        let mean_height_m = (height_m + self.space.unbend(self.eye_m).y) as f32 / 2.0;
        let over_sea_m = mean_height_m - self.world.sea_level_m().unwrap_or(0.0);
        let density = (-over_sea_m / haze_height_m).min(1.0).exp();
        let depth = distance_m as f32 * density / visibility_m;
        1.0 - (-depth * depth / (depth + 0.15)).exp()
    }
}

/// The ground's heights, in tiles that are generated when a ray first crosses them.
struct Heights {
    ground: Generator,
    tiles: FxHashMap<TileKey, Vec<f32>>,
}

#[derive(PartialEq, Eq, Hash)]
struct TileKey {
    /// The step is two to this power, in metres.
    level: i32,
    corner: IVec2,
}

struct Sample {
    height_m: f32,
    /// The rise for each metre along X and Z.
    slope: DVec2,
}

impl Heights {
    /// Between samples that are no further apart than `step_m`.
    fn at(&mut self, place_m: DVec2, step_m: f64) -> Sample {
        const ROW: usize = TILE_CELLS + 1;
        let level = step_m.log2().floor() as i32;
        let step_m = 2_f64.powi(level);
        let in_cells = place_m / step_m;
        let corner = (in_cells / TILE_CELLS as f64).floor() * TILE_CELLS as f64;
        let key = TileKey { level, corner: corner.as_ivec2() };
        let heights_m = self.tiles.entry(key).or_insert_with(|| {
            let grid = Grid { origin_m: (corner * step_m).into(), step_m, count: [ROW; 2] };
            self.ground.sample_coarsely(&grid).heights_m
        });
        let cell = (in_cells - corner).floor().min(DVec2::splat((TILE_CELLS - 1) as f64));
        let (first, within) = (cell.y as usize * ROW + cell.x as usize, in_cells - corner - cell);
        let [a, b, c, d] = [0, 1, ROW, ROW + 1].map(|next| f64::from(heights_m[first + next]));
        let (north, south) = (a.lerp(b, within.x), c.lerp(d, within.x));
        Sample {
            height_m: north.lerp(south, within.y) as f32,
            slope: DVec2::new((b - a).lerp(d - c, within.y), south - north) / step_m,
        }
    }
}
