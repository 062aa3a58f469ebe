//! Draws the selected patches as ground.

use farfield_formats::stream::Manifest;
use farfield_formats::world::{Cracks, Wrap};
use farfield_shaders::Flags;
use farfield_shaders::core::GROUND;
use farfield_world::features::GeneratedTexture;
use glam::Vec4;

use crate::camera::ViewKind;
use crate::gpu::{GpuError, RenderState};
use crate::render::{
    BoundSurface, Draw, DrawContext, Phase, PrepareContext, SortKey, StreamContext, SurfaceImage,
    System,
};
use crate::terrain::Patch;

/// What the ground is taken to cover of the screen.
pub(crate) const GROUND_PX: f32 = 1000.0;

/// Four zones, then the cliff.
const SURFACE_SAMPLERS: [&str; 5] = ["u_zone0", "u_zone1", "u_zone2", "u_zone3", "u_cliff"];

/// The finer scale of a surface has blurred to its mean once a pixel is this share of a repeat.
const BLURRED_REPEATS: f32 = 0.3;

#[derive(Default)]
pub(super) struct Ground {
    images: [Option<SurfaceImage>; 5],
    hidden_below_m: Option<f32>,
    /// From where patches are [`Flags::DISTANT`].
    distant_m: f32,
    /// What every patch has. A software renderer takes longer to compile the cheaper variants than they would save.
    common_flags: Flags,
    /// For each queued draw, the flags of the patches that it has.
    variants: Vec<Flags>,
}

impl System for Ground {
    fn stream(
        &mut self,
        StreamContext { world, assets, .. }: &mut StreamContext,
    ) -> Result<(), GpuError> {
        assets.want_generated(GeneratedTexture::Noise, 2.0 * GROUND_PX);
        for surface in
            world.ground.surfaces().filter(|surface| surface.image.or(surface.material).is_none())
        {
            assets.want_generated(GeneratedTexture::Surface(surface.pattern), GROUND_PX);
        }
        Ok(())
    }

    fn prepare(&mut self, context: &mut PrepareContext) -> Result<(), GpuError> {
        (self.images, self.hidden_below_m) =
            (context.notes.surface_images, context.notes.hidden_below_m);
        // The plain variant takes all eight samplers that GLES2 promises.
        let has_shadows = context.programs.shared_flags.contains(Flags::SHADOWS);
        let is_short_of_samplers = has_shadows && !context.gpu.has_samplers(9);
        if is_short_of_samplers
            && context.scene.world.ground.zones.len() == 4
            && let Some(image) = &mut self.images[3]
        {
            image.texture = None;
        }
        let flags = Flags::PARENT_FADE
            .when(context.gpu.has_samplers(9 + i32::from(has_shadows)))
            .and(Flags::EIGHT_SAMPLERS.when(is_short_of_samplers))
            .and(context.scene.terrain.flags());

        // The plain variant is compiled before there is a patch, and stands in for the others until they are ready.
        let terrain = context.scene.terrain;
        let largest_m = context
            .scene
            .world
            .ground
            .surfaces()
            .fold(0.0, |most, surface| surface.size_m.max(most));
        self.distant_m =
            largest_m * BLURRED_REPEATS * context.scene.plan.sectors.frustum.focal_px as f32;
        self.common_flags = Flags::PATHS.when(context.scene.plan.drafts);
        self.variants = vec![self.common_flags];
        for (patch, _) in terrain.patches() {
            let own = self.flags_of(&patch);
            if !self.variants.contains(&own) {
                self.variants.push(own);
            }
        }
        for (item, &own) in self.variants.iter().enumerate() {
            let (state, shader) = (RenderState::OPAQUE, GROUND.with(flags.and(own)));
            let draw = Draw { phase: Phase::Opaque, key: SortKey::MIDDLE, state, shader, item };
            context.notes.lacks_ground |= !context.queue(draw)?;
        }
        Ok(())
    }

    fn draw(&self, item: usize, context: &mut DrawContext) {
        context.bind_splat();
        self.bind_surfaces(context);
        // In a reflection, the sea bed is pressed up to the surface. Its faces then point away from the camera beneath
        // them, so they are culled and need no clipping plane.
        let is_reflection = context.view.kind == ViewKind::Reflection;
        let floor_m =
            if is_reflection { context.scene.plan.sectors.frustum.mirror_m } else { None };
        let lowest_m = floor_m.or(self.hidden_below_m).unwrap_or(f32::MIN);
        let terrain = context.scene.terrain;
        // Stitches fit only the view's own patches.
        let has_skirts = terrain.cracks == Cracks::Skirts || is_reflection;
        context.draw_patches(floor_m, &|patch, mesh| {
            let is_own = self.flags_of(patch) == self.variants[item];
            (is_own && patch.range_m[1] > lowest_m).then(|| mesh.triangles(has_skirts))
        });
    }
}

impl Ground {
    /// Each variant takes time to compile, so the flags that make a patch cheaper go with no others.
    fn flags_of(&self, patch: &Patch) -> Flags {
        match patch.flags {
            flags if self.common_flags != Flags::NONE => flags.and(self.common_flags),
            _ if patch.is_submerged => Flags::DISTANT.and(Flags::SUBMERGED),
            Flags::NONE => Flags::DISTANT.when(patch.distance_m > self.distant_m),
            flags => flags,
        }
    }

    fn bind_surfaces(&self, DrawContext { scene, program, .. }: &mut DrawContext) {
        let Manifest { ground, .. } = scene.world;
        let (mut dark, mut light, mut kinds) = ([[0.0; 4]; 5], [[0.0; 4]; 5], [0.0; 5]);
        for (slot, sampler) in SURFACE_SAMPLERS.into_iter().enumerate() {
            let surface = ground.zones.get(slot).map_or(&ground.cliff, |zone| &zone.surface);
            let bound =
                BoundSurface::of(surface, self.images[slot.min(ground.zones.len())], scene.assets);
            (dark[slot], light[slot], kinds[slot]) =
                (bound.dark.into(), bound.light.into(), bound.kind);
            program.wrapped(sampler, bound.texture, [Wrap::Repeat; 2]);
        }
        program
            .set("u_dark", dark.as_slice())
            .set("u_light", light.as_slice())
            .set("u_zone_kinds", Vec4::from_slice(&kinds))
            .set("u_cliff_kind", kinds[4]);
    }
}
