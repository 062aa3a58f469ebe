//! Draws the selected patches as ground.

use farfield_formats::stream::Manifest;
use farfield_formats::world::Cracks;
use farfield_shaders::{GROUND, GROUND_WITH_FADE};
use farfield_world::sky::{direction, linear};
use glam::{Vec2, Vec3, vec2};

use super::patch::{self, ALL_INDICES, SURFACE_INDICES};
use super::placing::{BoundTile, place_patch};
use crate::assets::{Assets, Key};
use crate::frame::{Frame, Viewpoint, WRAP_M};
use crate::gpu::{Gpu, GpuError, Indices, Layering, Pass, Program};

const SURFACE_SAMPLERS: [&str; 5] = ["u_zone0", "u_zone1", "u_zone2", "u_zone3", "u_cliff"];

/// The second scale of each surface is nine times the first. The shader's turn of it shrinks it
/// five times, which this makes up for.
const FAR_SCALE: f32 = 9.0 * 5.0;

/// The bed is hidden under this many times the water's clarity.
const OPAQUE_DEPTHS: f32 = 5.0;

/// A reflection is small and rippled, so it takes every other vertex.
const MIRROR_STRIDE: usize = 2;

pub(crate) struct Ground {
    program: Program,
    mirror_indices: Indices,
}

impl Ground {
    pub(crate) fn new(gpu: &Gpu) -> Result<Self, GpuError> {
        let shader = if gpu.has_samplers(9) { GROUND_WITH_FADE } else { GROUND };
        Ok(Self {
            program: Program::new(gpu, &shader)?,
            mirror_indices: Indices::new(gpu, &patch::indices([0; 4], MIRROR_STRIDE))?,
        })
    }

    pub(crate) fn want_textures(world: &Manifest, assets: &mut Assets) {
        const SCREEN_PX: f32 = 1000.0;
        assets.want(Key::Noise, 2.0 * SCREEN_PX);
        for surface in world.ground.surfaces() {
            match surface.image {
                Some(index) => {
                    assets.want_picture(&world.textures[index as usize], f32::MAX, SCREEN_PX);
                }
                None => assets.want(Key::Pattern(surface.pattern), SCREEN_PX),
            }
        }
    }

    pub(crate) fn draw(&mut self, pass: &mut Pass, frame: &Frame) {
        let (program, sea) = (&mut self.program, frame.terrain.sea(frame.world));
        frame.bind(program);
        set_surfaces(program, frame);
        program.set("u_sea", sea.map_or(Vec2::ZERO, |sea| vec2(sea.level_m, 1.0 / sea.clarity_m)));
        program.set("u_shallow", sea.map_or(Vec3::ONE, |sea| linear(sea.shallow)));
        program
            .set("u_has_features", f32::from(!frame.world.features.is_empty()))
            .set("u_road", linear(frame.world.ground.road))
            .set("u_river", linear(sea.unwrap_or_default().deep).extend(frame.wave_phase()));

        // In the mirror, the bed is pressed up to the surface. Its faces then point away from the
        // camera beneath them, so they are culled and need no clipping plane.
        let in_mirror = frame.viewpoint == Viewpoint::Mirror;
        let floor_m = sea.filter(|_| in_mirror).map(|sea| sea.level_m);
        let opaque_m = sea.map_or(f32::MIN, |sea| sea.level_m - OPAQUE_DEPTHS * sea.clarity_m);
        let count =
            if frame.terrain.cracks == Cracks::Skirts { ALL_INDICES } else { SURFACE_INDICES };
        let mut tile = BoundTile::default();
        for (patch, vertices, indices) in frame.terrain.patches(frame.viewpoint) {
            if patch.range_m[1] > floor_m.unwrap_or(opaque_m) {
                tile.bind(program, patch.tile, frame);
                place_patch(program, &patch, frame.camera.eye_m, floor_m);
                let triangles = if in_mirror {
                    self.mirror_indices.all_triangles()
                } else {
                    indices.triangles(0..count)
                };
                pass.draw(program, Layering::Solid, vertices, triangles);
            }
        }
    }
}

fn set_surfaces(program: &mut Program, Frame { world, assets, .. }: &Frame) {
    let ground = &world.ground;
    let (mut dark, mut light) = ([[0.0; 4]; 5], [[0.0; 4]; 5]);
    for (slot, sampler) in SURFACE_SAMPLERS.into_iter().enumerate() {
        let surface = ground.zones.get(slot).map_or(&ground.cliff, |zone| &zone.surface);
        let picture = surface.image.map(|index| &world.textures[index as usize]);
        let (texture, colours) =
            match picture.map(|picture| (assets.picture(picture), linear(picture.average))) {
                Some((Some(texture), average)) => (texture, [Vec3::NEG_ONE, average]),
                Some((None, average)) => (assets.generated(Key::Noise), [average; 2]),
                None => (
                    assets.generated(Key::Pattern(surface.pattern)),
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
