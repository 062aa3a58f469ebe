//! Materials on near ground.
//!
//! The ground's shader has no samplers to spare, and shows only a material's colours. So the near
//! patches are drawn again for each surface that has one, and that detail pass fades out with distance.

use farfield_formats::features::materials::{Map, Material};
use farfield_formats::features::modifiers::Shape;
use farfield_formats::stream::{Manifest, Outfit};
use farfield_formats::world::Wrap;
use farfield_shaders::{COAT, Features};
use farfield_world::tile::CELLS;
use glam::Vec4;

use super::Patch;
use super::ground::{SCREEN_PX, bind_cover, repeats_per_m};
use super::placing::{BoundTile, place_patch};
use crate::assets::Assets;
use crate::frame::Frame;
use crate::gpu::{Gpu, GpuError, Layering, Pass, ProgramId, Programs};
use crate::materials::{self, BoundMaterial};

/// A detail pass has faded out where one repeat is this wide on screen.
const LAST_REPEAT_PX: f32 = 24.0;

struct DetailPass {
    /// `None` for the cliffs.
    zone: Option<usize>,
    material: Material,
    size_m: f32,
    program: ProgramId,
}

impl DetailPass {
    /// False only if, with no paint on it, the patch cannot have this surface.
    fn may_cover(
        &self,
        patch: &Patch,
        Frame { world: Manifest { ground, planet, .. }, terrain, .. }: &Frame,
    ) -> bool {
        let [low_m, high_m] = patch.range_m;
        let Some(index) = self.zone else {
            // Noise makes cliffs of nearly level ground only when they begin at a gentle slope.
            let cell_m = terrain.space.size_m(patch.tile) as f32 / CELLS as f32;
            return high_m - low_m > 0.1 * cell_m || ground.cliff_slope_deg < 35.0;
        };
        // A border wanders by up to twice its blend.
        let under = ground.zones[..index]
            .last()
            .is_some_and(|below| high_m < below.top_m - 2.0 * below.blend_m);
        let over =
            matches!(&ground.zones[index..], [own, _, ..] if low_m > own.top_m + 2.0 * own.blend_m);
        // A climate moves them further.
        planet.is_some() || !under && !over
    }
}

#[derive(Default)]
pub(crate) struct DetailPasses(Vec<DetailPass>);

/// Those that show when the nearest ground takes this many pixels a metre. They have no program yet.
fn in_reach(world: &Manifest, px_per_m: f32) -> impl Iterator<Item = DetailPass> {
    world.ground.surfaces().enumerate().filter_map(move |(index, surface)| {
        let shows = Outfit::Furnished.is_built() && surface.size_m * px_per_m > LAST_REPEAT_PX;
        let mut material = world.materials[surface.material.filter(|_| shows)? as usize];
        material.finish.wrap = [Wrap::Repeat; 2];
        let zone = Some(index).filter(|&index| index < world.ground.zones.len());
        Some(DetailPass { zone, material, size_m: surface.size_m, program: ProgramId::default() })
    })
}

impl DetailPasses {
    pub(crate) fn want_maps(world: &Manifest, px_per_m: f32, assets: &mut Assets) {
        for DetailPass { material, size_m, .. } in in_reach(world, px_per_m) {
            materials::want(world, &material, size_m * px_per_m, SCREEN_PX, assets);
        }
    }

    pub(crate) fn gather(
        (gpu, programs): (&Gpu, &mut Programs),
        world: &Manifest,
        px_per_m: f32,
        has_shadows: bool,
    ) -> Result<Self, GpuError> {
        let mut coats = Vec::new();
        for mut detail_pass in in_reach(world, px_per_m) {
            // Beside the tile, the noise, the dome and the shadows, GLES2 promises room for four maps.
            if !gpu.has_samplers(9) && Map::ALL.iter().all(|&map| detail_pass.material.uses(map)) {
                detail_pass.material.maps[Map::Gloss as usize] = None;
            }
            let features = materials::features(&detail_pass.material)
                .and(Features::PROJECTED.when(detail_pass.zone.is_none()))
                .and(Features::SHADOWS.when(has_shadows));
            coats.push(DetailPass {
                program: programs.need(gpu, &COAT.with(features))?,
                ..detail_pass
            });
        }
        Ok(Self(coats))
    }

    pub(crate) fn draw(&self, pass: &mut Pass, programs: &mut Programs, frame: &Frame) {
        let eye_m = frame.camera.eye_m;
        let is_painted =
            frame.world.modifiers.iter().any(|feature| matches!(feature.shape, Shape::Paint(_)));
        for detail_pass in Outfit::Furnished.only(&self.0) {
            let (program, repeats_per_m) =
                (programs.get(detail_pass.program), repeats_per_m(detail_pass.size_m));
            let reach_m =
                detail_pass.size_m / LAST_REPEAT_PX / frame.camera.pixel_m(frame.height_px);
            bind_cover(program, frame);
            BoundMaterial::of(frame.world, &detail_pass.material, frame.assets).bind(program);
            program
                .set("u_zone", detail_pass.zone.map_or(Vec4::ZERO, |zone| Vec4::AXES[zone]))
                .set(
                    "u_repeats",
                    (frame.chart_eye_m() * f64::from(repeats_per_m))
                        .fract_gl()
                        .as_vec3()
                        .extend(repeats_per_m),
                )
                .set("u_reach_m", reach_m);
            let mut tile = BoundTile::default();
            for (patch, mesh) in frame.terrain.patches(frame.viewpoint) {
                let is_near =
                    frame.terrain.space.bounds(patch.node, patch.range_m).distance_to(eye_m)
                        < reach_m.into();
                if is_near && (is_painted || detail_pass.may_cover(&patch, frame)) {
                    tile.bind(program, patch.tile, frame);
                    place_patch(program, &patch, frame.stance(), None);
                    pass.draw(program, Layering::Coating, mesh.vertices, mesh.surface());
                }
            }
        }
    }
}
