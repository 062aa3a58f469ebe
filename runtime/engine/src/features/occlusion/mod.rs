//! Keeps an irradiance volume around the camera, and adapts the eye to the light in it.

mod adaptation;
mod plan;
mod volume;

use farfield_formats::hook;
use farfield_formats::stream::Manifest;
use farfield_world::exact::smooth_step;
use farfield_world::features::occlusion::{IrradianceJob, Probe};
use farfield_world::sky::luminance;
use glam::Vec4;

use super::lights::Lights;
use super::plants::Plants;
use super::sky_effects::Blended;
use crate::camera::{View, ViewKind};
use crate::gpu::{GpuError, Program};
use crate::render::{SceneView, Status, StreamContext, System};
use crate::request::{Lane, Outbox, Reply, Request, RunningJob, Ticket};
use crate::terrain::Terrain;
use adaptation::Adaptation;
use plan::{Extent, Plan, Viewpoint};
use volume::GpuVolume;

/// How long a volume takes to show where there was none, and to go where none is needed.
const FADE_S: f32 = 0.3;

/// A camera that goes further in a frame has jumped, and its eye is adapted when it gets there.
const JUMP_M: f32 = 5.0;

/// Changes when anything that a volume is made from may have.
#[derive(Clone, Copy, Default, PartialEq)]
struct Revision {
    edition: u32,
    last_tile_s: f64,
    plant_bytes: usize,
    lights_on: usize,
    least_cell_m: f32,
}

#[derive(Default)]
pub(super) struct Occlusion {
    /// What the last plan was made for. Before the first, it is where the visit began.
    viewpoint: Option<Viewpoint>,
    revision: Option<Revision>,
    /// Whether the world has changed since then.
    is_outdated: bool,
    plan: Option<Plan>,
    /// The last job, and where its volume lies. It is `None` while no volume is needed.
    last_job: Option<(IrradianceJob, Extent)>,
    running: RunningJob,
    incoming: Option<GpuVolume>,
    shown: Option<GpuVolume>,
    /// How far `shown` has faded in.
    fade: f32,
    /// The last frame's.
    last_viewpoint: Option<Viewpoint>,
    /// Whether the camera has jumped since the last volume arrived.
    has_jumped: bool,
    adaptation: Adaptation,
    sun_at_eye: f32,
}

impl System for Occlusion {
    fn stream(&mut self, context: &mut StreamContext) -> Result<(), GpuError> {
        if !context.gpu.has_many_samplers() {
            return Ok(());
        }
        let now = Viewpoint::of(context);
        let last = self.last_viewpoint.replace(now);
        let moved_m = last.map_or(f32::MAX, |last| {
            now.space.adopt(&last.space, last.eye_m).distance(now.eye_m) as f32
        });
        self.has_jumped |= moved_m > JUMP_M;
        self.take_result(context);
        self.replan(
            now,
            if moved_m > JUMP_M { 0.0 } else { moved_m / context.elapsed_s.max(1e-3) },
            context,
        );
        self.start_job(context);

        let is_needed = self.last_job.is_some() && self.shown.is_some();
        self.fade = (self.fade
            + context.elapsed_s.min(FADE_S) / if is_needed { FADE_S } else { -FADE_S })
        .clamp(0.0, 1.0);
        self.shown.take_if(|_| !is_needed && self.fade == 0.0);
        self.adapt(context);
        Ok(())
    }

    fn next_request(
        &mut self,
        lane: Lane,
        _: &mut Terrain,
        outbox: &mut Outbox,
    ) -> Option<Request> {
        self.running.next_request(lane, outbox)
    }

    fn deliver(
        &mut self,
        ticket: Ticket,
        reply: Reply,
        _: &mut Terrain,
        _: &mut Outbox,
    ) -> Option<Reply> {
        self.running.deliver(ticket, reply)
    }

    fn bind(
        &self,
        program: &mut Program,
        SceneView { world, terrain, .. }: SceneView,
        view: &View,
    ) {
        let strength = self.strength(world);
        // Other views are read back as light, and the main one then brightens them.
        let stops =
            if view.kind == ViewKind::Main { self.adaptation.stops * self.fade } else { 0.0 };
        program
            .set("u_volume_strength", strength)
            .set("u_adaptation", 2_f32.powf(stops) - 1.0)
            .set("u_eye_shade", (1.0 - self.sun_at_eye) * self.fade);
        if let Some(volume) = &self.shown {
            volume.bind(program, &terrain.space, view.camera.eye_m);
        }
    }

    fn report(&self, _: &Manifest, _: &Terrain, status: &mut Status) {
        let is_fading = self.shown.is_some() && (self.fade < 1.0 || self.last_job.is_none());
        status.pending += usize::from(
            self.is_outdated || self.is_busy() || is_fading || !self.adaptation.is_settled(),
        );
    }

    #[cfg(not(target_arch = "wasm32"))]
    fn forecast(&mut self, forecast: &mut crate::render::Forecast) {
        let (space, eye_m) = (forecast.frustum.space, forecast.frustum.camera.eye_m);
        let viewpoint = Viewpoint { space, eye_m, daylight: Default::default() };
        Plan::around(&viewpoint, forecast.world, 0.0)
            .occluders
            .fetch(forecast.world, &mut forecast.assets);
    }
}

impl Occlusion {
    fn is_busy(&self) -> bool {
        self.plan.is_some() || self.running.is_busy() || self.incoming.is_some()
    }

    fn strength(&self, world: &Manifest) -> f32 {
        world.occlusion.as_ref().map_or(0.0, |occlusion| occlusion.strength * self.fade)
    }

    fn take_result(&mut self, context: &mut StreamContext) {
        if let (Some(result), Some((job, extent))) = (self.running.take_result(), &self.last_job) {
            let volume =
                result.and_then(|bytes| GpuVolume::new(context.gpu, *extent, job.scale(), bytes));
            self.incoming =
                volume.inspect_err(|why| context.outbox.report("The light in the shade", why)).ok();
        }
        if let Some(volume) = self.incoming.take_if(|volume| volume.upload(context.budget)) {
            self.shown = Some(volume);
        }
    }

    /// Plans a volume if the camera has left the last one behind, or if the world has changed and has stopped loading.
    fn replan(&mut self, now: Viewpoint, speed_m_per_s: f32, context: &StreamContext) {
        let (plant_bytes, plants_pending) =
            hook!(Plants, context.system::<Plants>().map(Plants::bytes_and_pending))
                .flatten()
                .unwrap_or_default();
        let revision = Revision {
            edition: context.edition,
            last_tile_s: context.terrain.shown().last_arrival_s(),
            plant_bytes,
            lights_on: hook!(Lights, context.system::<Lights>().map(Lights::count))
                .flatten()
                .unwrap_or(0),
            least_cell_m: context.quality.least_volume_cell_m,
        };
        let is_edited = self.revision.is_some_and(|last| last.edition != revision.edition);
        // A plan names models by their index.
        self.plan.take_if(|_| is_edited);
        let cell_m = self.last_job.as_ref().map_or(0.0, |(_, extent)| extent.cell_m);
        let has_left = self.viewpoint.get_or_insert(now).is_far_from(&now, cell_m);
        self.is_outdated = has_left || self.revision != Some(revision);
        let is_loading = context.terrain.pending() + plants_pending > 0;
        if !self.is_outdated || self.is_busy() || is_loading && !has_left && !is_edited {
            return;
        }
        // The light at the eye follows the tiles, so it is taken anew unless the camera has drifted.
        let viewpoint = match self.viewpoint {
            Some(last) if !has_left && !self.has_jumped && !is_edited => last,
            _ => now,
        };
        (self.viewpoint, self.revision, self.is_outdated) =
            (Some(viewpoint), Some(revision), false);
        self.plan = Plan::of(&viewpoint, speed_m_per_s, context);
        self.last_job.take_if(|_| self.plan.is_none());
    }

    fn start_job(&mut self, StreamContext { world, assets, .. }: &mut StreamContext) {
        let meshes = self.plan.as_ref().and_then(|plan| plan.occluders.fetch(world, assets));
        let Some((meshes, Plan { extent, job, .. })) =
            meshes.and_then(|meshes| Some((meshes, self.plan.take()?)))
        else {
            return;
        };
        let job = IrradianceJob { meshes, ..job };
        if self
            .last_job
            .as_ref()
            .is_none_or(|(last, last_extent)| *last != job || *last_extent != extent)
        {
            self.running.start(job.clone().into());
            self.last_job = Some((job, extent));
        }
    }

    fn adapt(&mut self, context: &StreamContext) {
        let StreamContext { world, sky, frustum, .. } = context;
        let probe =
            self.shown.as_ref().map(|volume| volume.probe(&frustum.space, frustum.camera.eye_m));
        let Probe { ambient, sun, .. } =
            probe.unwrap_or(Probe { zenith: 1.0, ambient: 1.0, sun: 1.0 });
        let share =
            Blended::of(world, sky, &|effects| Some(Vec4::splat(effects.camera.adaptation)))
                .or(Vec4::ONE)
                .x;
        let strength = world.occlusion.as_ref().map_or(0.0, |occlusion| occlusion.strength);
        let elapsed_s = if self.has_jumped { f32::MAX } else { context.elapsed_s };
        self.adaptation.follow(
            ambient,
            luminance(sky.light.ambient[1]),
            share * strength,
            elapsed_s,
        );
        // The volume blurs the edges of shadows, and a glare that showed through a pillar would be worse than one that is late.
        let in_sun = smooth_step((sun - 0.5) / 0.4);
        self.sun_at_eye += (in_sun - self.sun_at_eye) * (elapsed_s / FADE_S).min(1.0);
        self.has_jumped &= self.is_outdated || self.is_busy();
    }
}
