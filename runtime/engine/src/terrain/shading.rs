//! Draws the selected patches as ground, and again as water where they dip under the sea.

use farfield_formats::stream::Manifest;
use farfield_formats::world::{Cracks, Sea, Surface};
use farfield_shaders::{GROUND, GROUND_WITH_FADE, WATER};
use farfield_world::sky::{direction, linear};
use farfield_world::space::Node;
use glam::{DVec3, Vec2, Vec3, vec2, vec3, vec4};

use super::patch::{ALL_INDICES, SURFACE_INDICES};
use super::tiles::Sectors;
use super::{Patch, Terrain};
use crate::assets::{Assets, Key};
use crate::frame::{Frame, WRAP_M};
use crate::gpu::{Gpu, GpuError, Layering, Pass, Primitive, Program};

const SURFACE_SAMPLERS: [&str; 5] = ["u_zone0", "u_zone1", "u_zone2", "u_zone3", "u_cliff"];

/// The second scale of each surface is this much larger than the first. The shader's turn of it
/// accounts for a factor of five.
const FAR_SCALE: f32 = 9.0 * 5.0;

/// The waves repeat after this long, which keeps their clock precise.
const WAVE_LOOP_S: f64 = 240.0;

/// The bed is hidden under this many times the water's clarity.
const OPAQUE_DEPTHS: f32 = 5.0;

/// The share of its range over which a tile fades into its parent.
const FADE_SHARE: f32 = 0.3;

pub(crate) struct Shading {
    ground: Program,
    /// Compiled when water first comes into view.
    water: Option<Program>,
}

impl Shading {
    pub(crate) fn new(gpu: &Gpu) -> Result<Self, GpuError> {
        let shader = if gpu.has_samplers(9) { GROUND_WITH_FADE } else { GROUND };
        Ok(Self { ground: Program::new(gpu, &shader)?, water: None })
    }

    /// Asks for the ground's textures. True if water is in view.
    pub(crate) fn update(
        &mut self,
        gpu: &Gpu,
        world: &Manifest,
        terrain: &Terrain,
        assets: &mut Assets,
    ) -> Result<bool, GpuError> {
        const FILLS_THE_SCREEN_PX: f32 = 1000.0;
        assets.want(Key::Noise, 2.0 * FILLS_THE_SCREEN_PX);
        for surface in world.ground.surfaces() {
            match surface.image {
                Some(index) => {
                    assets.want_picture(&world.textures[index as usize], FILLS_THE_SCREEN_PX)
                }
                None => assets.want(Key::Pattern(surface.pattern), FILLS_THE_SCREEN_PX),
            }
        }
        let wet = shown_sea(world, terrain)
            .is_some_and(|sea| terrain.patches().any(|(patch, ..)| is_wet(&patch, &sea)));
        if wet && self.water.is_none() {
            self.water = Some(Program::new(gpu, &WATER)?);
        }
        Ok(wet)
    }

    pub(crate) fn draw_ground(
        &mut self,
        pass: &mut Pass,
        frame: &Frame,
        terrain: &Terrain,
        sectors: &Sectors,
    ) {
        let (program, sea) = (&mut self.ground, shown_sea(frame.world, terrain));
        frame.bind(program);
        set_surfaces(program, frame);
        program.set("u_sea", sea.map_or(Vec2::ZERO, |sea| vec2(sea.level_m, 1.0 / sea.clarity_m)));
        program.set("u_shallow", sea.map_or(Vec3::ONE, |sea| linear(sea.shallow)));

        let unseen_below_m =
            sea.map_or(f32::MIN, |sea| sea.level_m - OPAQUE_DEPTHS * sea.clarity_m);
        let count = if terrain.cracks == Cracks::Skirts { ALL_INDICES } else { SURFACE_INDICES };
        let mut maps = BoundMaps { terrain, sectors, tile: None };
        for (patch, vertices, indices) in
            terrain.patches().filter(|(patch, ..)| patch.range_m[1] > unseen_below_m)
        {
            maps.bind(program, patch.tile, frame.clock_s);
            place_patch(program, &patch, frame.camera.eye_m, None);
            pass.draw(
                program,
                Layering::Solid,
                vertices,
                (Primitive::Triangles, indices, 0..count),
            );
        }
    }

    /// Water lies on the ground's own patches, raised to the sea's level. The maps, not the
    /// triangles, then decide where the shore is, so it does not move with the level of detail.
    pub(crate) fn draw_water(
        &mut self,
        pass: &mut Pass,
        frame: &Frame,
        terrain: &Terrain,
        sectors: &Sectors,
    ) {
        let (Some(program), Some(sea)) = (&mut self.water, shown_sea(frame.world, terrain)) else {
            return;
        };
        let loops = frame.time_s / WAVE_LOOP_S;
        frame.bind(program);
        program.set("u_deep", linear(sea.deep));
        program
            .set("u_water", vec3(1.0 / sea.clarity_m, sea.waves, (loops - loops.floor()) as f32));

        let mut maps = BoundMaps { terrain, sectors, tile: None };
        for (patch, vertices, indices) in
            terrain.patches().filter(|(patch, ..)| is_wet(patch, &sea))
        {
            maps.bind(program, patch.tile, frame.clock_s);
            place_patch(program, &patch, frame.camera.eye_m, Some(sea.level_m));
            pass.draw(
                program,
                Layering::Coating,
                vertices,
                (Primitive::Triangles, indices, 0..SURFACE_INDICES),
            );
        }
    }
}

/// The sea at the level that the tiles on screen were made for.
fn shown_sea(world: &Manifest, terrain: &Terrain) -> Option<Sea> {
    Some(Sea { level_m: terrain.shown().recipe.sea_level_m?, ..world.sea.unwrap_or_default() })
}

fn is_wet(patch: &Patch, sea: &Sea) -> bool {
    patch.range_m[0] < sea.level_m
}

fn set_surfaces(program: &mut Program, frame: &Frame) {
    let ground = &frame.world.ground;
    let (mut dark, mut light) = ([[0.0; 4]; 5], [[0.0; 4]; 5]);
    for (slot, sampler) in SURFACE_SAMPLERS.into_iter().enumerate() {
        let surface: &Surface<u32> =
            ground.zones.get(slot).map_or(&ground.cliff, |zone| &zone.surface);
        let picture = surface.image.map(|index| &frame.world.textures[index as usize]);
        let (texture, colours) =
            match picture.map(|picture| (frame.assets.picture(picture), linear(picture.average))) {
                Some((Some(texture), average)) => (texture, [Vec3::NEG_ONE, average]),
                Some((None, average)) => (frame.assets.generated(Key::Noise), [average; 2]),
                None => (
                    frame.assets.generated(Key::Pattern(surface.pattern)),
                    [surface.dark, surface.light].map(linear),
                ),
            };
        let repeats_per_m = |size_m: f32| (WRAP_M as f32 / size_m + 0.5).floor() / WRAP_M as f32;
        dark[slot] = colours[0].extend(repeats_per_m(surface.size_m)).to_array();
        light[slot] = colours[1].extend(repeats_per_m(surface.size_m * FAR_SCALE)).to_array();
        program.texture(sampler, texture);
    }
    // A border with no zone above it lies out of reach.
    let border = |index: usize| match ground.zones.get(index..=index + 1) {
        Some([zone, _]) => (zone.top_m, 1.0 / zone.blend_m),
        _ => (1e6, 1.0),
    };
    let borders = [0, 1, 2].map(border);
    program
        .set("u_dark", dark.as_slice())
        .set("u_light", light.as_slice())
        .set("u_borders_m", Vec3::from(borders.map(|border| border.0)))
        .set("u_border_rates", Vec3::from(borders.map(|border| border.1)))
        .set("u_cliff_up", direction(0.0, 90.0 - ground.cliff_slope_deg).y);
}

/// Sets the uniforms of `patch.vert`. With `floor_m`, no vertex lies lower than that.
pub(crate) fn place_patch(
    program: &mut Program,
    patch: &Patch,
    eye_m: DVec3,
    floor_m: Option<f32>,
) {
    let corner_in = |tile: Node| {
        let (depth, [column, row]) = patch.node.within(tile);
        vec2(column as f32, row as f32) / (1 << depth) as f32
    };
    let (in_tile, in_parent) =
        (corner_in(patch.tile), corner_in(patch.tile.parent().unwrap_or(patch.tile)));
    let offset = (patch.node.position_m([0.0; 2], 0.0) - eye_m).as_vec3();
    let share = (patch.node.size_m() / patch.tile.size_m()) as f32;
    program
        .set("u_patch", offset.extend(patch.node.size_m() as f32))
        .set("u_corners", vec4(in_tile.x, in_tile.y, in_parent.x, in_parent.y))
        .set("u_shape", vec3(share, patch.morph, floor_m.unwrap_or(-1e9)));
}

/// Binds a tile's maps once for each run of its patches.
struct BoundMaps<'a> {
    terrain: &'a Terrain,
    sectors: &'a Sectors,
    tile: Option<Node>,
}

impl BoundMaps<'_> {
    fn bind(&mut self, program: &mut Program, tile: Node, clock_s: f64) {
        let tiles = self.terrain.shown();
        let Some(own) = tiles.resident(tile).filter(|_| self.tile.replace(tile) != Some(tile))
        else {
            return;
        };
        let parent = tile.parent().and_then(|parent| tiles.resident(parent));
        let range_m = self.sectors.range_m(tile) as f32;
        let fade = vec3(
            range_m * (1.0 - FADE_SHARE),
            1.0 / (range_m * FADE_SHARE),
            1.0 - self.terrain.fade_in(tile, clock_s),
        );
        program
            .texture("u_tile", &own.maps)
            .texture("u_parent", &parent.unwrap_or(own).maps)
            .set("u_fade", if parent.is_some() { fade } else { Vec3::ZERO });
    }
}
