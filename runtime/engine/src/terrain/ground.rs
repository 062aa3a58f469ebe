//! Draws the selected patches as ground.

use farfield_formats::features::materials::Map;
use farfield_formats::stream::{Manifest, Outfit};
use farfield_formats::world::{Cracks, Surface, Wrap};
use farfield_shaders::{Features, GROUND};
use farfield_world::sky::{direction, linear};
use glam::{Vec2, Vec3, vec2};

use super::placing::{BoundTile, place_patch};
use super::{Terrain, patch};
use crate::assets::{Assets, Key, MipChain};
use crate::frame::{Frame, Viewpoint, WRAP_M};
use crate::gpu::{Gpu, GpuError, Indices, Layering, Pass, Program, ProgramId, Programs};

/// What the ground is taken to cover of the screen.
pub(super) const SCREEN_PX: f32 = 1000.0;

/// From afar a material's colours need no more texels a side. Its detail pass asks for those.
const FAR_REPEAT_PX: f32 = 128.0;

const SURFACE_SAMPLERS: [&str; 5] = ["u_zone0", "u_zone1", "u_zone2", "u_zone3", "u_cliff"];

/// The second scale of each surface is nine times the first. The shader's turn of it shrinks it
/// five times, which this makes up for.
const FAR_SCALE: f32 = 9.0 * 5.0;

/// The bed is hidden under this many times the water's clarity.
const OPAQUE_DEPTHS: f32 = 5.0;

/// A reflection is small and rippled, so it takes every other vertex.
const MIRROR_STRIDE: usize = 2;

pub(crate) struct Ground {
    program: ProgramId,
    /// Whether the highest zone has had to give up its sampler.
    is_short_of_samplers: bool,
    mirror_indices: Indices,
}

impl Ground {
    pub(crate) fn new(gpu: &Gpu) -> Result<Self, GpuError> {
        let mirror_indices = Indices::new(gpu, &patch::indices([0; 4], MIRROR_STRIDE))?;
        Ok(Self { program: ProgramId::default(), is_short_of_samplers: false, mirror_indices })
    }

    pub(crate) fn want_textures(world: &Manifest, assets: &mut Assets) {
        assets.want(Key::Noise, 2.0 * SCREEN_PX);
        for surface in world.ground.surfaces() {
            match dress_of(surface) {
                (Some(index), _) => {
                    if let Some(picture) =
                        MipChain::of(world, &world.materials[index as usize], Map::Colour)
                    {
                        assets.want_picture(picture, FAR_REPEAT_PX, SCREEN_PX);
                    }
                }
                (None, Some(index)) => {
                    assets.want_picture(
                        MipChain::Sent(&world.textures[index as usize]),
                        f32::MAX,
                        SCREEN_PX,
                    );
                }
                (None, None) => assets.want(Key::Pattern(surface.pattern), SCREEN_PX),
            }
        }
    }

    /// Chooses the variant. The plain one takes all eight samplers that GLES2 promises.
    pub(crate) fn prepare(
        &mut self,
        gpu: &Gpu,
        programs: &mut Programs,
        terrain: &Terrain,
        [has_shadows, is_sown]: [bool; 2],
    ) -> Result<(), GpuError> {
        self.is_short_of_samplers = has_shadows && !gpu.has_samplers(9);
        let features = Features::SHADOWS
            .when(has_shadows)
            .and(terrain.features())
            .and(Features::SOWN.when(is_sown && terrain.displaced().is_none()))
            .and(Features::FADE.when(gpu.has_samplers(9 + i32::from(has_shadows))))
            .and(Features::EIGHT_SAMPLERS.when(self.is_short_of_samplers));
        self.program = programs.need(gpu, &GROUND.with(features))?;
        Ok(())
    }

    pub(crate) fn draw(&self, pass: &mut Pass, programs: &mut Programs, frame: &Frame) {
        let (program, sea) = (programs.get(self.program), frame.terrain.sea(frame.world));
        bind_cover(program, frame);
        set_surfaces(program, frame, self.is_short_of_samplers);
        program
            .set("u_road", linear(frame.world.ground.road))
            .set("u_river", linear(sea.unwrap_or_default().deep).extend(frame.plan.phase()));

        // In the mirror, the bed is pressed up to the surface. Its faces then point away from the
        // camera beneath them, so they are culled and need no clipping plane.
        let in_mirror = frame.viewpoint == Viewpoint::Mirror;
        let floor_m = sea.filter(|_| in_mirror).map(|sea| sea.level_m);
        let opaque_m = sea.map_or(f32::MIN, |sea| sea.level_m - OPAQUE_DEPTHS * sea.clarity_m);
        let mut tile = BoundTile::default();
        for (patch, mesh) in frame.terrain.patches(frame.viewpoint) {
            if patch.range_m[1] > floor_m.unwrap_or(opaque_m) {
                tile.bind(program, patch.tile, frame);
                place_patch(program, &patch, frame.stance(), floor_m);
                let triangles = if in_mirror {
                    self.mirror_indices.all_triangles()
                } else if frame.terrain.cracks == Cracks::Skirts {
                    mesh.indices.all_triangles()
                } else {
                    mesh.surface()
                };
                pass.draw(program, Layering::Solid, mesh.vertices, triangles);
            }
        }
    }
}

/// The indices of its material and its picture.
fn dress_of(surface: &Surface<u32, u32>) -> (Option<u32>, Option<u32>) {
    if Outfit::Furnished.is_built() { (surface.material, surface.image) } else { (None, None) }
}

/// A whole number of repeats fit in [`WRAP_M`].
pub(super) fn repeats_per_m(size_m: f32) -> f32 {
    (WRAP_M as f32 / size_m + 0.5).floor() / WRAP_M as f32
}

fn set_surfaces(
    program: &mut Program,
    Frame { world, assets, .. }: &Frame,
    is_short_of_samplers: bool,
) {
    let ground = &world.ground;
    let (mut dark, mut light) = ([[0.0; 4]; 5], [[0.0; 4]; 5]);
    for (slot, sampler) in SURFACE_SAMPLERS.into_iter().enumerate() {
        let surface = ground.zones.get(slot).map_or(&ground.cliff, |zone| &zone.surface);
        let (material, image) = dress_of(surface);
        let material = material.map(|index| &world.materials[index as usize]);
        let picture = match material {
            Some(material) => MipChain::of(world, material, Map::Colour),
            None => image.map(|index| MipChain::Sent(&world.textures[index as usize])),
        };
        let tint = material.map_or(Vec3::ONE, |material| linear(material.finish.colour));
        let mean = picture.map_or(Vec3::ONE, |picture| linear(picture.average())) + 0.0001;
        let arrived = picture
            .and_then(|picture| assets.picture(picture))
            .filter(|_| !(is_short_of_samplers && slot == 3));
        let far_scale = repeats_per_m(surface.size_m * FAR_SCALE);
        let (texture, colours, far_scale) = match arrived {
            Some(texture) if material.is_some() => (texture, [-mean, tint], -far_scale),
            Some(texture) => (texture, [-mean, tint], far_scale),
            None if picture.is_some() || material.is_some() => {
                (&assets.blanks()[0], [mean * tint; 2], far_scale)
            }
            None => (
                assets.generated(Key::Pattern(surface.pattern)),
                [surface.dark, surface.light].map(linear),
                far_scale,
            ),
        };
        dark[slot] = colours[0].extend(repeats_per_m(surface.size_m)).to_array();
        light[slot] = colours[1].extend(far_scale).to_array();
        program.wrapped(sampler, texture, [Wrap::Repeat; 2]);
    }
    program.set("u_dark", dark.as_slice()).set("u_light", light.as_slice());
}

/// Binds `program`, and sets the uniforms of `cover.glsl`.
pub(super) fn bind_cover(program: &mut Program, frame: &Frame) {
    let ground = &frame.world.ground;
    // A border with no zone above it lies out of reach.
    let border = |index: usize| match ground.zones.get(index..=index + 1) {
        Some([zone, _]) => (zone.top_m, 1.0 / zone.blend_m),
        _ => (1e6, 1.0),
    };
    let borders = [0, 1, 2].map(border);
    bind_maps(program, frame);
    program
        .set("u_borders_m", Vec3::from(borders.map(|border| border.0)))
        .set("u_border_rates", Vec3::from(borders.map(|border| border.1)))
        .set("u_cliff_up", direction(0.0, 90.0 - ground.cliff_slope_deg).y)
        .set(
            "u_has_features",
            f32::from(!frame.world.modifiers.is_empty() && frame.terrain.displaced().is_none()),
        );
}

/// Binds `program`, and sets what every shader of patches takes.
pub(super) fn bind_maps(program: &mut Program, frame: &Frame) {
    let sea = frame.terrain.sea(frame.world);
    frame.bind(program);
    program
        .set("u_sea", sea.map_or(Vec2::ZERO, |sea| vec2(sea.level_m, 1.0 / sea.clarity_m)))
        .set("u_shallow", sea.map_or(Vec3::ONE, |sea| linear(sea.shallow)));
    frame.terrain.displaced().inspect(|displaced| displaced.bind(program));
}
