//! Overlays. Each draws the patches under it once more, blended over the ground, so a scene may have any number of surfaces
//! with GLES2's eight samplers.

mod drape;
mod masks;

use farfield_formats::features::overlays::{Overlay, Stripes, SurfaceOverlay};
use farfield_formats::hook;
use farfield_formats::stream::Manifest;
use farfield_formats::world::Wrap;
use farfield_shaders::Flags;
use farfield_shaders::features::overlays::OVERLAY;
use farfield_world::features::GeneratedTexture;
use farfield_world::sky::linear;
use glam::{Vec3, Vec4};

use super::ground_materials::{Cover, DetailPass, image_of, want_maps};
use crate::camera::{View, ViewKind};
use crate::gpu::{GpuError, RenderState};
use crate::memory::cache_limit;
use crate::render::{
    BoundSurface, Draw, DrawContext, Phase, PrepareContext, SceneView, SortKey, Status,
    StreamContext, System,
};
use crate::request::{Lane, Outbox, Reply, Request, Ticket};
use crate::systems::GROUND_PX;
use crate::terrain::Terrain;
use drape::PageProjection;
use masks::MaskCache;

#[derive(Default)]
pub(crate) struct Overlays {
    masks: MaskCache,
    draws: Vec<OverlayDraw>,
}

struct OverlayDraw {
    /// An index into the manifest's `overlays`.
    overlay: usize,
    /// The relief of its material, which is drawn after its colours.
    detail: Option<DetailPass>,
}

impl Overlays {
    /// How near an overlay comes to the eye, if it shows. Neither a fixed mesh nor a displaced one has tiles for it to lie on.
    fn distance_m(&self, overlay: &Overlay, terrain: &Terrain) -> Option<f32> {
        let page = if let Overlay::Drape(page) = overlay {
            Some(PageProjection::new(page, &terrain.space))
        } else {
            None
        };
        let under = terrain.selected().iter().filter(|patch| {
            patch.seen
                && match &page {
                    Some(page) => page.covers(patch, &terrain.space),
                    None => self.masks.masks_of(patch).any(|(id, _)| Some(id) == overlay.id()),
                }
        });
        under
            .map(|patch| patch.distance_m)
            .reduce(f32::min)
            .filter(|_| terrain.geometry().is_none())
    }

    /// Shows the overlays of `land` in the place of the world's, on the tiles that have changed.
    #[cfg(not(target_arch = "wasm32"))]
    pub(crate) fn show_stroke(
        &mut self,
        land: Option<farfield_world::Land>,
        is_changed: impl Fn(farfield_world::space::Node) -> bool,
    ) {
        self.masks.stroke = land;
        self.masks.outdate(is_changed);
    }
}

impl System for Overlays {
    fn stream(&mut self, context: &mut StreamContext) -> Result<(), GpuError> {
        let StreamContext { gpu, world, terrain, assets, frustum, limits, outbox, .. } = context;
        if world.overlays.iter().any(|overlay| overlay.id().is_some()) {
            self.masks.stream(gpu, terrain, cache_limit(limits), outbox);
        } else {
            self.masks = MaskCache::default();
        }
        for overlay in &world.overlays {
            let Some(distance_m) = self.distance_m(overlay, terrain) else { continue };
            match overlay {
                Overlay::Surface(SurfaceOverlay { surface, .. })
                    if surface.image.or(surface.material).is_none() =>
                {
                    assets.want_generated(GeneratedTexture::Surface(surface.pattern), GROUND_PX);
                }
                Overlay::Surface(SurfaceOverlay { surface, .. }) => {
                    let px_per_m = frustum.focal_px as f32 / (distance_m + 1.0);
                    hook!(GroundMaterials, want_maps(world, surface, px_per_m, assets));
                }
                Overlay::Drape(page) => {
                    _ = hook!(Textures, drape::want(world, page, frustum, distance_m, assets));
                }
                Overlay::Line(_) => {}
            }
        }
        Ok(())
    }

    fn next_request(
        &mut self,
        lane: Lane,
        terrain: &mut Terrain,
        outbox: &mut Outbox,
    ) -> Option<Request> {
        if lane == Lane::Compute { self.masks.next_request(terrain, outbox) } else { None }
    }

    fn deliver(
        &mut self,
        ticket: Ticket,
        reply: Reply,
        _: &mut Terrain,
        _: &mut Outbox,
    ) -> Option<Reply> {
        self.masks.deliver(ticket, reply)
    }

    fn prepare(&mut self, context: &mut PrepareContext) -> Result<(), GpuError> {
        let SceneView { world, terrain, assets, .. } = context.scene;
        self.draws.clear();
        for (index, overlay) in world.overlays.iter().enumerate() {
            let Some(distance_m) = self.distance_m(overlay, terrain) else { continue };
            let flags = match overlay {
                Overlay::Surface(_) => Flags::NONE,
                Overlay::Line(_) => Flags::LINE,
                Overlay::Drape(_) => Flags::DRAPED,
            };
            // A material's maps leave no sampler for the mask, where there are only eight.
            let px_per_m = context.frustum.focal_px as f32 / (distance_m + 1.0);
            let detail =
                overlay.surface().filter(|_| context.gpu.has_many_samplers()).and_then(|surface| {
                    let pass = || {
                        DetailPass::of(world, surface, Cover::Overlay, px_per_m)
                            .filter(|pass| pass.has_colours(world, assets))
                    };
                    hook!(
                        GroundMaterials,
                        pass().map(|pass| (pass.shader().with(Flags::MASKED), Some(pass)))
                    )?
                });
            for (shader, detail) in [(OVERLAY.with(flags), None)].into_iter().chain(detail) {
                let (item, state) = (self.draws.len(), RenderState::DECAL);
                context.queue(Draw {
                    phase: Phase::Decal,
                    key: SortKey::in_order(item),
                    state,
                    shader,
                    item,
                })?;
                self.draws.push(OverlayDraw { overlay: index, detail });
            }
        }
        Ok(())
    }

    fn is_visible(&self, _: usize, view: &View) -> bool {
        view.kind == ViewKind::Main
    }

    fn draw(&self, item: usize, context: &mut DrawContext) {
        let OverlayDraw { overlay, detail } = &self.draws[item];
        let (overlay, mut reach_m) = (&context.scene.world.overlays[*overlay], f32::MAX);
        match (overlay, detail) {
            (Overlay::Drape(page), _) => {
                hook!(Textures, drape::draw(page, context));
                return;
            }
            (Overlay::Line(line), _) => {
                _ = context.program.set("u_dark", linear(line.colour).extend(0.0));
            }
            (Overlay::Surface(own), None) => bind_surface(own, context),
            (_, Some(pass)) => _ = hook!(GroundMaterials, reach_m = pass.bind(context)),
        }
        context.draw_patches_with(None, &|patch, mesh, program| {
            let (_, mask) = self
                .masks
                .masks_of(patch)
                .find(|(id, _)| Some(*id) == overlay.id() && patch.distance_m < reach_m)?;
            mask.bind(program, patch);
            Some((mesh.vertices, mesh.surface()))
        });
    }

    fn report(&self, _: &Manifest, _: &Terrain, status: &mut Status) {
        status.pending += self.masks.pending();
        status.bytes += self.masks.bytes();
    }

    /// With no masks to tell where they lie, the maps of all surfaces count.
    #[cfg(not(target_arch = "wasm32"))]
    fn forecast(&mut self, forecast: &mut crate::render::Forecast) {
        let (world, frustum) = (forecast.world, forecast.frustum);
        for overlay in &world.overlays {
            match overlay {
                Overlay::Surface(own) => want_maps(world, &own.surface, 0.0, &mut forecast.assets),
                Overlay::Drape(page) => {
                    let distance_m =
                        frustum.space.to_point(page.corner_m.into()).distance(frustum.camera.eye_m);
                    let diagonal_m =
                        (Vec3::from(page.sides_m[0]) + Vec3::from(page.sides_m[1])).length();
                    drape::want(
                        world,
                        page,
                        frustum,
                        (distance_m as f32 - diagonal_m / 2.0).max(0.0),
                        &mut forecast.assets,
                    );
                }
                Overlay::Line(_) => {}
            }
        }
    }
}

fn bind_surface(
    SurfaceOverlay { surface, furrows, .. }: &SurfaceOverlay,
    context: &mut DrawContext,
) {
    let SceneView { world, terrain, assets, .. } = context.scene;
    let image = hook!(GroundMaterials, image_of(world, surface, assets)).flatten();
    let BoundSurface { texture, dark, light, kind } = BoundSurface::of(surface, image, assets);
    let furrows = furrows.map_or(Vec4::ZERO, |Stripes { origin_m, per_m }| {
        let per_m = terrain.space.axes().transpose() * Vec3::from(per_m).as_dvec3();
        let at_eye = per_m.dot(context.view.camera.eye_m - terrain.space.to_point(origin_m.into()));
        per_m.extend(at_eye - at_eye.floor()).as_vec4()
    });
    context.bind_splat();
    context.program.wrapped("u_surface", texture, [Wrap::Repeat; 2]);
    context
        .program
        .set("u_dark", dark)
        .set("u_light", light)
        .set("u_kind", kind)
        .set("u_furrows", furrows);
}
