//! The passes of one picture, in their order.

use farfield_formats::stream::{Manifest, Outfit};
use farfield_shaders::Features;
use glam::Vec4;

use crate::assets::{Assets, Key};
use crate::camera::Frustum;
use crate::engine::Plan;
use crate::frame::{Frame, Viewpoint};
use crate::gpu::{Pass, Programs};
use crate::models::{Draws, Models};
use crate::plants::{self, ScatterCells};
use crate::shadows::Shadows;
use crate::sky::{Backdrop, Sky};
use crate::smoothing::smooth;
use crate::terrain::{DetailPasses, Ground, Terrain, Water};
use crate::{Camera, Gpu, GpuError, Rect};

/// What there is to draw.
#[derive(Clone, Copy)]
pub(crate) struct Subject<'a> {
    pub(crate) world: &'a Manifest,
    pub(crate) terrain: &'a Terrain,
    pub(crate) assets: &'a Assets,
    pub(crate) sky: &'a Sky,
    pub(crate) cells: &'a ScatterCells,
}

/// What some passes have drawn.
#[derive(Clone, Copy, Default)]
pub(crate) struct DrawStats {
    pub(crate) triangles: u32,
    pub(crate) draw_calls: u32,
}

impl DrawStats {
    fn add(&mut self, pass: &Pass) {
        self.triangles = self.triangles.saturating_add(pass.triangles);
        self.draw_calls += pass.draw_calls;
    }
}

pub(crate) struct Renderer {
    gpu: Gpu,
    programs: Programs,
    backdrop: Backdrop,
    ground: Ground,
    coats: DetailPasses,
    models: Draws,
    pub(crate) plants: plants::Draws,
    /// Some shaders are compiled as they are drawn. This is for the next update to report.
    pub(crate) failure: Option<GpuError>,
    /// Made with the first picture of a world that has a sea, so that no flight waits for it.
    water: Option<Water>,
    /// Likewise, for a world with models or plants.
    shadows: Option<Shadows>,
    /// Whether the shadows have been fitted, and not drawn since.
    owes_shadows: bool,
    has_casters: bool,
    /// Of the last picture.
    pub(crate) draw_stats: DrawStats,
}

impl Renderer {
    pub(crate) fn new(gpu: &Gpu) -> Result<Self, GpuError> {
        Ok(Self {
            gpu: gpu.clone(),
            programs: Programs::default(),
            backdrop: Backdrop::new(gpu)?,
            ground: Ground::new(gpu)?,
            coats: DetailPasses::default(),
            models: Draws::default(),
            plants: plants::Draws::default(),
            failure: None,
            water: None,
            shadows: None,
            owes_shadows: false,
            has_casters: false,
            draw_stats: DrawStats::default(),
        })
    }

    /// Forgets what refers to the last world.
    pub(crate) fn forget(&mut self) {
        (self.coats, self.models) = Default::default();
        self.plants.forget();
    }

    /// Gathers the draws of a picture of that size, and compiles what they need.
    pub(crate) fn prepare(
        &mut self,
        subject @ Subject { world, terrain, sky, .. }: Subject,
        models: &Models,
        frustum: &Frustum,
        size_px: [u32; 2],
        clock_s: f64,
    ) -> Result<(), GpuError> {
        let Self { gpu, programs, .. } = self;
        let (is_sown, camera) = (!world.scatter_layers.is_empty(), &frustum.camera);
        let has_shadows = Outfit::Landscaped.is_built() && (is_sown || !world.models.is_empty());
        programs.shared = Features::PLANET.when(terrain.space.is_round());
        self.backdrop.prepare(gpu, programs)?;
        self.ground.prepare(gpu, programs, terrain, [has_shadows, is_sown])?;
        // A detail pass needs a patch of a tile to lie on.
        let px_per_m =
            if terrain.features() == Features::NONE { terrain.px_per_m(frustum) } else { 0.0 };
        self.coats = DetailPasses::gather((gpu, programs), world, px_per_m, has_shadows)?;
        self.models = Draws::gather((gpu, programs), subject, models, camera.eye_m)?;
        self.plants.gather((gpu, programs), subject, frustum, clock_s)?;
        if terrain.sea(world).is_some() {
            let water = self.water.take().map_or_else(|| Water::new(gpu), Ok)?;
            self.water.insert(water).prepare((gpu, programs), terrain, size_px, has_shadows)?;
        }
        if has_shadows {
            let side = Shadows::side_for(size_px[1]);
            let shadows = self
                .shadows
                .take()
                .filter(|last| last.side() == side)
                .map_or_else(|| Shadows::new(gpu, side), Ok)?;
            let (shadows, light) = (self.shadows.insert(shadows), sky.light.key);
            self.has_casters = (!self.models.is_empty() || self.plants.nearest_m.is_some())
                && light.light.max_element() > 0.0;
            self.owes_shadows = self.has_casters;
            shadows.clear();
            if self.owes_shadows {
                shadows.fit(
                    camera.eye_m,
                    light.direction,
                    Shadows::ahead_of(
                        camera,
                        models.nearest_m.min(self.plants.nearest_m.unwrap_or(f64::MAX)),
                        self.plants.nearest_m.is_some(),
                    ),
                );
            }
        }
        Ok(())
    }

    /// Draws the planned picture into `rect` of the bound framebuffer.
    pub(crate) fn draw(&mut self, subject: Subject, plan: &Plan, rect: Rect) {
        let Frustum { camera, mirror_m, .. } = plan.sectors.frustum;
        self.draw_stats = DrawStats::default();
        // Those of plants sway with them.
        self.owes_shadows |=
            self.has_casters && self.plants.nearest_m.is_some() && plan.time_s.is_some();
        self.draw_shadows(subject, plan);
        if let Some(level_m) = mirror_m.filter(|_| subject.terrain.shows_water()) {
            // Taken out meanwhile, which also keeps the water out of its own reflection.
            self.water = self.water.take().inspect(|Water { mirror, .. }| {
                mirror.while_bound(|| {
                    self.draw_from(
                        subject,
                        plan,
                        (Viewpoint::Mirror, &camera.reflected(level_m)),
                        mirror.rect(),
                    );
                });
            });
        }
        self.draw_from(subject, plan, (Viewpoint::Eye, &camera), rect);
        if plan.smooths {
            self.failure =
                self.failure.take().or(smooth(&self.gpu, &mut self.programs, rect).err());
        }
    }

    pub(crate) fn draw_shadows(
        &mut self,
        subject @ Subject { world, assets, .. }: Subject,
        plan: &Plan,
    ) {
        if let Some(shadows) = self
            .shadows
            .as_ref()
            .filter(|_| Outfit::Landscaped.is_built() && std::mem::take(&mut self.owes_shadows))
        {
            shadows.draw(&self.gpu, &mut |pass, cascade| {
                self.models.cast(pass, &mut self.programs, (world, assets), (shadows, cascade));
                let cast = self.plants.cast(
                    (&self.gpu, pass, &mut self.programs),
                    subject,
                    (shadows, cascade),
                    plan.phase(),
                );
                self.failure = self.failure.take().or(cast.err());
                self.draw_stats.add(pass);
            });
        }
    }

    pub(crate) fn draw_from(
        &mut self,
        subject @ Subject { world, terrain, assets, sky, .. }: Subject,
        plan: &Plan,
        (viewpoint, camera): (Viewpoint, &Camera),
        rect: Rect,
    ) {
        let (aspect, near_m) = match viewpoint {
            Viewpoint::Eye => (rect.aspect(), plan.near_m),
            // The mirror's depth buffer may have only 16 bits.
            Viewpoint::Mirror => (plan.sectors.frustum.aspect, plan.near_m.max(4.0)),
            Viewpoint::Outside => (rect.aspect(), Camera::OUTSIDE_NEAR_M),
        };
        let frame = Frame {
            world,
            plan,
            terrain,
            assets,
            sky,
            shadows: self.shadows.as_ref().filter(|_| Outfit::Landscaped.is_built()),
            viewpoint,
            camera: *camera,
            aspect,
            height_px: rect.size[1],
            clip_from_offset: camera.clip_from_offset(aspect, near_m),
        };
        let mut pass = self.gpu.begin(rect);
        pass.clear(if viewpoint == Viewpoint::Mirror { Vec4::ZERO } else { Vec4::W });
        self.models.draw(&mut pass, &mut self.programs, &frame);
        self.ground.draw(&mut pass, &mut self.programs, &frame);
        if viewpoint == Viewpoint::Eye {
            self.coats.draw(&mut pass, &mut self.programs, &frame);
        }
        let drawn = self.plants.draw((&self.gpu, &mut pass, &mut self.programs), subject, &frame);
        self.failure = self.failure.take().or(drawn.err());
        if let Some(water) = self.water.as_ref().filter(|_| terrain.sea(world).is_some()) {
            water.draw(&mut pass, &mut self.programs, &frame);
        }
        // The water draws its own sky, and guides show best on black.
        if viewpoint == Viewpoint::Eye {
            // Neighbouring rays part in the clouds, and that filter would smear their reads into specks.
            let noise = assets.generated(Key::Noise);
            noise.set_anisotropic(&self.gpu, false);
            self.backdrop.draw(&mut pass, &mut self.programs, &frame);
            noise.set_anisotropic(&self.gpu, true);
        }
        if viewpoint != Viewpoint::Outside {
            self.draw_stats.add(&pass);
        }
    }
}
