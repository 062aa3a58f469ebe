//! Materials on near ground.
//!
//! The ground's shader has no samplers to spare, and shows only a material's colours. So the near patches are drawn
//! again for each surface that has a material, in a detail pass that fades out with distance.

use farfield_formats::features::materials::{Map, Material};
use farfield_formats::features::modifiers::Shape;
use farfield_formats::stream::Manifest;
use farfield_formats::world::Wrap;
use farfield_shaders::features::ground_materials::TERRAIN_DETAIL;
use farfield_shaders::{Flags, Shader};
use farfield_world::tile::CELLS;
use glam::Vec4;

use crate::features::materials::{BoundMaterial, shading_flags};
use crate::gpu::Gpu;
use crate::render::{DrawContext, SceneView, repeats_per_m};
use crate::terrain::Patch;

/// A detail pass has faded out where one repeat is this wide on screen.
const LAST_REPEAT_PX: f32 = 24.0;

pub(super) struct DetailPass {
    /// `None` for the cliffs.
    zone: Option<usize>,
    pub(super) material: Material,
    pub(super) size_m: f32,
}

impl DetailPass {
    /// The passes that show when the nearest ground takes this many pixels a metre.
    pub(super) fn in_reach(world: &Manifest, px_per_m: f32) -> impl Iterator<Item = Self> {
        let near = world
            .ground
            .surfaces()
            .enumerate()
            .filter(move |(_, surface)| surface.size_m * px_per_m > LAST_REPEAT_PX);
        near.filter_map(|(index, surface)| {
            let mut material = world.materials[surface.material? as usize];
            material.finish.wrap = [Wrap::Repeat; 2];
            let zone = (index < world.ground.zones.len()).then_some(index);
            Some(Self { zone, material, size_m: surface.size_m })
        })
    }

    /// Drops a map if the context has too few samplers for them all.
    pub(super) fn fit_to(&mut self, gpu: &Gpu) {
        // Beside the tile, the noise, the dome and the shadows, GLES2 promises room for four maps. The colours take one
        // even if there is no map of those.
        if !gpu.has_samplers(9) && shading_flags(&self.material).contains(Flags::EVERY_MAP) {
            self.material.maps[Map::Gloss as usize] = None;
        }
    }

    pub(super) fn shader(&self) -> Shader {
        TERRAIN_DETAIL
            .with(shading_flags(&self.material).and(Flags::TRIPLANAR.when(self.zone.is_none())))
    }

    pub(super) fn draw(&self, context: &mut DrawContext) {
        let (scene @ SceneView { world, terrain, assets, .. }, view) =
            (context.scene, context.view);
        let (repeats_per_m, reach_m) =
            (repeats_per_m(self.size_m), self.size_m / LAST_REPEAT_PX / view.pixel_m());
        let eye_in_repeat =
            (view.plane_eye_m(&terrain.space) * f64::from(repeats_per_m)).fract_gl().as_vec3();
        context.bind_splat();
        BoundMaterial::of(world, &self.material, assets).bind(context.program);
        (context.program)
            .set("u_zone", self.zone.map_or(Vec4::ZERO, |zone| Vec4::AXES[zone]))
            .set("u_repeats", eye_in_repeat.extend(repeats_per_m))
            .set("u_reach_m", reach_m);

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
