//! A rough picture of a scene's start view, made without a graphics card: its ground, water, sky and haze.

use std::f32::consts::FRAC_PI_2;

use farfield_formats::stream::Manifest;
use farfield_formats::world::{Area, Palette, Srgb, View};
use farfield_world::sky::{Light, Oklab, Weather, direction, linear};
use farfield_world::space::{Ray, Space};
use farfield_world::{Floor, Grid, Land, WaterColumn};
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

/// The colour of the ground, or of the water over it, in linear light. `up_share` is 1 on level ground and 0 on a wall.
pub(super) fn albedo(
    Manifest { ground, sea, fresh_water, .. }: &Manifest,
    column: WaterColumn,
    up_share: f32,
) -> Vec3 {
    let (mix, height_m) =
        (|a: Srgb, b: Srgb, share| linear(a).lerp(linear(b), share), column.bed_m);
    if column.depth_m() > 0.0 {
        let water = sea
            .filter(|sea| sea.level_m >= column.surface_m)
            .map_or(fresh_water.colours, |sea| sea.colours());
        return mix(water.shallow, water.deep, 1.0 - (-column.depth_m() / water.clarity_m).exp());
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

/// Its places count from the view's site.
pub(super) fn floor_in_view(world: &Manifest, land: &Land, view: &View) -> Floor {
    // Further generated rivers would not show, and take long to solve.
    const RIVERS_REACH_M: f64 = 3000.0;
    let near = Area::around(DVec3::from(view.eye_m).xz(), RIVERS_REACH_M);
    let waters = land
        .waters
        .iter()
        .cloned()
        .chain(land.basins.iter().flat_map(|basins| basins.over(near)))
        .collect();
    let mut floor = Floor::new(&Land { waters, basins: None, ..land.clone() }, world.sea);
    floor.move_to(floor.space().moved_to(view.site_deg));
    floor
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
        let floor = floor_in_view(world, land, view);
        let (space, [x, over_m, z]) = (*floor.space(), view.eye_m);

        let place_m = DVec3::new(x, floor.height_m(view.eye_m.into()) + over_m.max(1.0), z);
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
        let heights = Heights { floor, tiles: FxHashMap::default() };
        Self { world, heights, space, eye_m: space.bend(place_m), weather, light, air }
    }

    /// With `reflects`, water mirrors the land and the sky.
    fn light_along(&mut self, ray: &Ray, reflects: bool) -> Vec3 {
        let (hit, direction) = (self.cast(ray), ray.direction.as_vec3());
        let Some(Hit { distance_m, place_m, ground }) = hit else { return self.sky(direction) };
        let up = self.space.up_at(place_m.xz()).as_vec3();
        let is_wet = ground.column.depth_m() > 0.0;
        let slope = if is_wet { DVec2::ZERO } else { ground.slope };
        let normal = (up - Vec3::new(slope.x as f32, 0.0, slope.y as f32)).normalize();

        let Light { key, ambient: [_, sideways, above], .. } = self.light;
        let daylight = (up.dot(key.direction) * 4.0 + 0.5).clamp(self.air, 1.0);
        let shed = key.light * normal.dot(key.direction).max(0.0)
            + sideways.lerp(above, normal.dot(up)) * daylight;
        let mut light = albedo(self.world, ground.column, normal.dot(up)) * shed * GROUND_OCCLUSION;
        if is_wet && reflects {
            let origin = self.space.bend(place_m.with_y(f64::from(ground.column.surface_m) + 0.1));
            let mirrored = Ray { origin, direction: direction.reflect(up).as_dvec3() };
            // Schlick's Fresnel term, flattened as waves flatten it.
            let share = 0.8 * (1.0 + direction.dot(up)).powi(4);
            light = light.lerp(self.light_along(&mirrored, false), share);
        }
        light.lerp(self.sky(direction), self.haze(distance_m, place_m.y) * self.air)
    }

    fn cast(&mut self, ray: &Ray) -> Option<Hit> {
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
            let over_m = place_m.y - f64::from(ground.column.surface_m);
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
    floor: Floor,
    tiles: FxHashMap<TileKey, Vec<WaterColumn>>,
}

#[derive(PartialEq, Eq, Hash)]
struct TileKey {
    /// The step is two to this power, in metres.
    level: i32,
    corner: IVec2,
}

struct Sample {
    column: WaterColumn,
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
        let columns = self.tiles.entry(key).or_insert_with(|| {
            let grid = Grid { origin_m: (corner * step_m).into(), step_m, count: [ROW; 2] };
            self.floor.coarse_columns(&grid)
        });
        let cell = (in_cells - corner).floor().min(DVec2::splat((TILE_CELLS - 1) as f64));
        let (first, within) = (cell.y as usize * ROW + cell.x as usize, in_cells - corner - cell);
        let corners = [0, 1, ROW, ROW + 1].map(|next| columns[first + next]);
        let [a, b, c, d] = corners.map(|own| f64::from(own.bed_m));
        let wet = corners.iter().filter(|own| own.depth_m() > 0.0);
        let level_m = wet.map(|own| own.surface_m).reduce(f32::min).unwrap_or(f32::MIN);
        let (north, south) = (a.lerp(b, within.x), c.lerp(d, within.x));
        let bed_m = north.lerp(south, within.y) as f32;
        Sample {
            column: WaterColumn { bed_m, surface_m: bed_m.max(level_m) },
            slope: DVec2::new((b - a).lerp(d - c, within.y), south - north) / step_m,
        }
    }
}
