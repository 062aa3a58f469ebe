//! Images and materials in the place of the ground's patterns.

mod detail;

use farfield_formats::features::materials::Map;
use farfield_formats::stream::Manifest;
use farfield_formats::world::Surface;
use farfield_world::sky::linear;
use glam::Vec3;

use super::materials;
use super::textures::MipChain;
use crate::assets::Assets;
use crate::camera::{View, ViewKind};
use crate::gpu::{GpuError, RenderState};
use crate::render::{
    Draw, DrawContext, Phase, PrepareContext, SceneView, SortKey, SurfaceImage, System,
};
use crate::systems::GROUND_PX;
use detail::DetailPass;

/// From afar a material's colours need no more texels a side. Its detail pass asks for more.
const FAR_REPEAT_PX: f32 = 128.0;

#[derive(Default)]
pub(super) struct GroundMaterials {
    passes: Vec<DetailPass>,
}

/// The colours of a surface's material, or else its image.
fn colours_of<'a>(world: &'a Manifest, surface: &Surface<u32, u32>) -> Option<MipChain<'a>> {
    match surface.material {
        Some(index) => MipChain::of(world, &world.materials[index as usize], Map::Colour),
        None => Some(MipChain::Sent(&world.textures[surface.image? as usize])),
    }
}

impl System for GroundMaterials {
    fn prepare(&mut self, context: &mut PrepareContext) -> Result<(), GpuError> {
        let SceneView { world, terrain, assets, .. } = context.scene;
        for (image, surface) in context.notes.surface_images.iter_mut().zip(world.ground.surfaces())
        {
            let (colours, material) = (
                colours_of(world, surface),
                surface.material.map(|index| &world.materials[index as usize]),
            );
            *image = surface.image.or(surface.material).map(|_| SurfaceImage {
                texture: colours.and_then(|chain| chain.sharpest(assets)),
                // The shader divides by it.
                mean: colours.map_or(Vec3::ONE, |chain| linear(chain.average())) + 0.0001,
                tint: material.map_or(Vec3::ONE, |material| linear(material.finish.colour)),
                is_material: material.is_some(),
            });
        }

        // A detail pass needs a patch of a tile to lie on.
        let px_per_m =
            if terrain.geometry().is_none() { terrain.px_per_m(context.frustum) } else { 0.0 };
        // A pass has no detail to add until its colours arrive, and compiling it before then would delay the first ground.
        let has_colours = |pass: &DetailPass| {
            MipChain::of(world, &pass.material, Map::Colour)
                .is_none_or(|chain| chain.sharpest(assets).is_some())
        };
        self.passes = DetailPass::in_reach(world, px_per_m).filter(has_colours).collect();
        for (item, pass) in self.passes.iter_mut().enumerate() {
            pass.fit_to(context.gpu);
            let shader = pass.shader();
            context.queue(Draw {
                phase: Phase::Decal,
                key: SortKey::EARLY,
                state: RenderState::DECAL,
                shader,
                item,
            })?;
        }
        Ok(())
    }

    fn want_for_patches(&self, world: &Manifest, ground_px_per_m: f32, assets: &mut Assets) {
        for surface in world.ground.surfaces() {
            let repeat_px = if surface.material.is_some() { FAR_REPEAT_PX } else { f32::MAX };
            colours_of(world, surface).inspect(|chain| chain.want(repeat_px, GROUND_PX, assets));
        }
        for DetailPass { material, size_m, .. } in DetailPass::in_reach(world, ground_px_per_m) {
            materials::want(world, &material, size_m * ground_px_per_m, GROUND_PX, assets);
        }
    }

    fn is_visible(&self, _: usize, view: &View) -> bool {
        view.kind == ViewKind::Main
    }

    fn draw(&self, item: usize, context: &mut DrawContext) {
        self.passes[item].draw(context);
    }
}
