//! Materials on near ground.
//!
//! The ground's shader has no samplers to spare, and shows only a material's colours. So the near patches are drawn
//! again for each surface that has a material, in a detail pass that fades out with distance.

use farfield_formats::features::materials::{Map, Material};
use farfield_formats::features::modifiers::Shape;
use farfield_formats::stream::Manifest;
use farfield_formats::world::{Surface, Wrap};
use farfield_shaders::features::ground_materials::TERRAIN_DETAIL;
use farfield_shaders::{Flags, Shader};
use farfield_world::tile::CELLS;
use glam::Vec4;

use crate::assets::Assets;
use crate::features::materials::{BoundMaterial, shading_flags};
use crate::features::textures::MipChain;
use crate::gpu::Gpu;
use crate::render::{DrawContext, SceneView, repeats_per_m};
use crate::terrain::Patch;

/// A detail pass has faded out where one repeat is this wide on screen.
const LAST_REPEAT_PX: f32 = 24.0;

/// Where a material lies.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Cover {
    Zone(usize),
    Cliffs,
    /// Where a mask says, which the caller binds.
    Overlay,
}

pub(crate) struct DetailPass {
    cover: Cover,
    pub(super) material: Material,
    pub(super) size_m: f32,
}

impl DetailPass {
    /// That of a surface's material, if it shows when the nearest ground takes this many pixels a metre.
    pub(crate) fn of(
        world: &Manifest,
        surface: &Surface<u32, u32>,
        cover: Cover,
        px_per_m: f32,
    ) -> Option<Self> {
        let mut material = world.materials[surface.material? as usize];
        material.finish.wrap = [Wrap::Repeat; 2];
        (surface.size_m * px_per_m > LAST_REPEAT_PX).then_some(Self {
            cover,
            material,
            size_m: surface.size_m,
        })
    }

    /// Those of the zones and of the cliffs.
    pub(super) fn in_reach(world: &Manifest, px_per_m: f32) -> impl Iterator<Item = Self> {
        world.ground.surfaces().enumerate().filter_map(move |(index, surface)| {
            let cover =
                if index < world.ground.zones.len() { Cover::Zone(index) } else { Cover::Cliffs };
            Self::of(world, surface, cover, px_per_m)
        })
    }

    /// A pass has no detail to add until its colours arrive, and compiling it before then would delay the first ground.
    pub(crate) fn has_colours(&self, world: &Manifest, assets: &Assets) -> bool {
        MipChain::of(world, &self.material, Map::Colour)
            .is_none_or(|chain| chain.sharpest(assets).is_some())
    }

    /// Drops a map if the context has too few samplers for them all.
    pub(super) fn fit_to(&mut self, gpu: &Gpu) {
        // Beside the tile, the noise, the dome and the shadows, GLES2 promises room for four maps. The colours take one
        // even if there is no map of those.
        if !gpu.has_samplers(9) && shading_flags(&self.material).contains(Flags::EVERY_MAP) {
            self.material.maps[Map::Gloss as usize] = None;
        }
    }

    pub(crate) fn shader(&self) -> Shader {
        TERRAIN_DETAIL.with(
            shading_flags(&self.material).and(Flags::TRIPLANAR.when(self.cover == Cover::Cliffs)),
        )
    }

    /// Sets its uniforms, and returns the distance at which it has faded out.
    pub(crate) fn bind(&self, context: &mut DrawContext) -> f32 {
        let (SceneView { world, terrain, assets, .. }, view) = (context.scene, context.view);
        let (repeats_per_m, reach_m) =
            (repeats_per_m(self.size_m), self.size_m / LAST_REPEAT_PX / view.pixel_m());
        let eye_in_repeat =
            (view.plane_eye_m(&terrain.space) * f64::from(repeats_per_m)).fract_gl().as_vec3();
        context.bind_splat();
        BoundMaterial::of(world, &self.material, assets).bind(context.program);
        (context.program)
            .set(
                "u_zone",
                if let Cover::Zone(zone) = self.cover { Vec4::AXES[zone] } else { Vec4::ZERO },
            )
            .set("u_repeats", eye_in_repeat.extend(repeats_per_m))
            .set("u_reach_m", reach_m);
        reach_m
    }

    pub(super) fn draw(&self, context: &mut DrawContext) {
        let (scene @ SceneView { world, terrain, .. }, view) = (context.scene, context.view);
        let reach_m = self.bind(context);

        let is_painted =
            world.modifiers.iter().any(|modifier| matches!(modifier.shape, Shape::Paint(_)));
        context.draw_patches(None, &|patch, mesh| {
            let distance_m =
                terrain.space.bounds(patch.node, patch.range_m).distance_to(view.camera.eye_m);
            (distance_m < reach_m.into() && (is_painted || self.may_cover(patch, scene)))
                .then(|| mesh.surface())
        });
    }

    /// False only if, with no paint on it, the patch cannot have this surface.
    fn may_cover(
        &self,
        patch: &Patch,
        SceneView { world: Manifest { ground, planet, .. }, terrain, .. }: SceneView,
    ) -> bool {
        let [low_m, high_m] = patch.range_m;
        let Cover::Zone(index) = self.cover else {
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
