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
pub(super) use detail::{Cover, DetailPass};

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

/// What takes the place of a surface's pattern, if anything does.
pub(super) fn image_of(
    world: &Manifest,
    surface: &Surface<u32, u32>,
    assets: &Assets,
) -> Option<SurfaceImage> {
    let (colours, material) = (
        colours_of(world, surface),
        surface.material.map(|index| &world.materials[index as usize]),
    );
    surface.image.or(surface.material).map(|_| SurfaceImage {
        texture: colours.and_then(|chain| chain.sharpest(assets)),
        // The shader divides by it.
        mean: colours.map_or(Vec3::ONE, |chain| linear(chain.average())) + 0.0001,
        tint: material.map_or(Vec3::ONE, |material| linear(material.finish.colour)),
        is_material: material.is_some(),
    })
}

/// Wants a surface's image or its material's maps, for ground of which a metre takes up to so many pixels.
pub(super) fn want_maps(
    world: &Manifest,
    surface: &Surface<u32, u32>,
    px_per_m: f32,
    assets: &mut Assets,
) {
    let repeat_px = if surface.material.is_some() { FAR_REPEAT_PX } else { f32::MAX };
    colours_of(world, surface).inspect(|chain| chain.want(repeat_px, GROUND_PX, assets));
    if let Some(DetailPass { material, size_m, .. }) =
        DetailPass::of(world, surface, Cover::Overlay, px_per_m)
    {
        materials::want(world, &material, size_m * px_per_m, GROUND_PX, assets);
    }
}

impl System for GroundMaterials {
    fn prepare(&mut self, context: &mut PrepareContext) -> Result<(), GpuError> {
        let SceneView { world, terrain, assets, .. } = context.scene;
        for (image, surface) in context.notes.surface_images.iter_mut().zip(world.ground.surfaces())
        {
            *image = image_of(world, surface, assets);
        }
        // A detail pass needs a patch of a tile to lie on.
        let px_per_m =
            if terrain.geometry().is_none() { terrain.px_per_m(context.frustum) } else { 0.0 };
        self.passes = DetailPass::in_reach(world, px_per_m)
            .filter(|pass| pass.has_colours(world, assets))
            .collect();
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
        world
            .ground
            .surfaces()
            .for_each(|surface| want_maps(world, surface, ground_px_per_m, assets));
    }

    fn is_visible(&self, _: usize, view: &View) -> bool {
        view.kind == ViewKind::Main
    }

    fn draw(&self, item: usize, context: &mut DrawContext) {
        self.passes[item].draw(context);
    }
}
