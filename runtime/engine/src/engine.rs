use farfield_formats::stream::Manifest;
use farfield_world::sky::Light;
use farfield_world::space::Ray;
use farfield_world::tile::Hit;
use glam::DVec3;

use crate::assets::Assets;
use crate::camera::Frustum;
use crate::frame::{Frame, Viewpoint};
use crate::gpu::Texture;
use crate::mesh::Models;
use crate::request::{Budget, Outbox};
use crate::sky::{Backdrop, dome_texture};
use crate::terrain::tiles::Sectors;
use crate::terrain::{Ground, Terrain, Water};
use crate::{Camera, Gpu, GpuError, Lane, Rect, Reply, Request, Ticket, TileState};

/// What a frame may spend on preparing what has arrived. Planning comes on top.
const STREAMING_MS: f64 = 2.0;

/// Faster than this is a jump, not a course to prefetch along.
const TOP_SPEED_M_PER_S: f64 = 3000.0;

/// One frame, as the shell sees it.
#[derive(Clone, Copy)]
pub struct Tick<'a> {
    /// Where the picture is taken from.
    pub camera: Camera,
    /// The size that detail is chosen for.
    pub size_px: [u32; 2],
    /// The world's time, which moves the waves.
    pub time_s: f64,
    /// A steady clock, for the camera's speed, for fades and for the frame's budget.
    pub now_ms: &'a dyn Fn() -> f64,
}

/// Figures for a HUD.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Stats {
    /// Pictures drawn so far.
    pub frames: u32,
    /// Fetches and jobs that are still wanted. Zero once the picture is final.
    pub pending: u32,
    /// In the last picture.
    pub triangles: u32,
    /// In the last picture.
    pub draw_calls: u32,
    /// Tiles that wait for a worker or are with one.
    pub tiles_loading: u32,
    /// Tiles that wait to be decoded and uploaded.
    pub tiles_preparing: u32,
    /// Tiles that arrived after the camera had turned away.
    pub tiles_paused: u32,
    /// Tiles that can be drawn.
    pub tiles_ready: u32,
    /// What tiles and patches take, in main and graphics memory.
    pub terrain_bytes: usize,
    /// What the last update took.
    pub streaming_ms: f32,
}

/// What the last update decided.
#[derive(Clone, Copy)]
pub(crate) struct Plan {
    pub(crate) sectors: Sectors,
    pub(crate) time_s: f64,
    pub(crate) clock_s: f64,
    pub(crate) near_m: f32,
    velocity: DVec3,
    water_in_view: bool,
}

/// Streams and draws one world.
pub struct Engine {
    pub(crate) gpu: Gpu,
    pub(crate) world: Manifest,
    pub(crate) terrain: Terrain,
    pub(crate) plan: Option<Plan>,
    assets: Assets,
    models: Models,
    ground: Ground,
    /// Made when water first comes into view.
    water: Option<Water>,
    backdrop: Backdrop,
    dome: Texture,
    outbox: Outbox,
    stats: Stats,
}

impl Engine {
    /// Compiles the shaders that every world needs.
    pub fn new(gpu: Gpu, world: Manifest) -> Result<Self, GpuError> {
        Ok(Self {
            terrain: Terrain::new(),
            plan: None,
            assets: Assets::new(&gpu)?,
            models: Models::default(),
            ground: Ground::new(&gpu)?,
            water: None,
            backdrop: Backdrop::new(&gpu)?,
            dome: dome_texture(&gpu, &world.sky)?,
            outbox: Outbox::default(),
            stats: Stats::default(),
            gpu,
            world,
        })
    }

    /// Changes the world in place. Only what differs is fetched or made again.
    pub fn set_world(&mut self, world: Manifest) -> Result<(), GpuError> {
        if world.sky != self.world.sky {
            self.dome = dome_texture(&self.gpu, &world.sky)?;
        }
        self.assets.keep_for(&world, &mut self.outbox);
        self.models.clear();
        self.world = world;
        Ok(())
    }

    /// Prepares what has arrived, and decides what to want and what to draw.
    pub fn update(
        &mut self,
        &Tick { mut camera, size_px, time_s, now_ms }: &Tick,
    ) -> Result<(), GpuError> {
        let started_ms = now_ms();
        let clock_s = started_ms / 1000.0;
        let elapsed_s = self.plan.map_or(0.0, |last| clock_s - last.clock_s);
        // Where frames are slow anyway, a fixed budget would only draw out the wait.
        let end_ms = started_ms + STREAMING_MS.max(elapsed_s.min(1.0) * 100.0);
        let budget = Budget { now_ms, clock_s, end_ms };

        // Until finer tiles arrive, a coarse one may bury a camera that stands on the true ground.
        if let Some(ground_m) = self.terrain.height_under(camera.eye_m) {
            camera.eye_m.y = camera.eye_m.y.max(f64::from(ground_m) + 0.5);
        }
        let velocity = self.plan.map_or(DVec3::ZERO, |last| {
            let moved = (camera.eye_m - last.sectors.frustum.camera.eye_m).with_y(0.0) / elapsed_s;
            let plausible = moved.length() < TOP_SPEED_M_PER_S && moved != DVec3::ZERO;
            if plausible {
                last.velocity.lerp(moved, elapsed_s / (elapsed_s + 0.2))
            } else {
                DVec3::ZERO
            }
        });
        let mut frustum = Frustum::new(&camera, size_px, self.world.drawing.view_distance_m);
        frustum.mirror_m = self.terrain.shown().recipe.sea_level_m;

        let Self { gpu, world, terrain, assets, outbox, .. } = self;
        assets.prepare(gpu, &budget, outbox);
        assets.forget_wants();
        let sectors = terrain.update(gpu, world, frustum, velocity, &budget, outbox)?;
        Ground::want_textures(world, assets);
        let water_in_view = terrain.shows_water();
        if water_in_view {
            let water = self.water.take().map_or_else(|| Water::new(gpu), Ok)?;
            self.water.insert(water).fit(gpu, size_px)?;
        }
        let nearest_m = self.models.update(gpu, world, &frustum, assets)?.min(terrain.nearest_m());
        // Depth precision follows the near plane, so it goes as far out as it can.
        let near_m = (nearest_m * 0.3).clamp(0.15, 500.0) as f32;
        self.plan = Some(Plan { sectors, time_s, clock_s, near_m, velocity, water_in_view });
        self.stats.streaming_ms = (now_ms() - started_ms) as f32;
        Ok(())
    }

    /// Draws what the last update chose into `rect` of the bound framebuffer.
    pub fn draw(&mut self, rect: Rect) {
        let Some(plan) = self.plan else { return };
        let (Frustum { camera, mirror_m, .. }, frames) =
            (plan.sectors.frustum, self.stats.frames + 1);
        self.stats = Stats { frames, triangles: 0, draw_calls: 0, ..self.stats };
        if let Some(level_m) = mirror_m.filter(|_| plan.water_in_view) {
            // Taken out meanwhile, which also keeps the water out of its own reflection.
            self.water = self.water.take().inspect(|Water { mirror, .. }| {
                mirror.while_bound(|| {
                    self.draw_from(Viewpoint::Mirror, &camera.reflected(level_m), mirror.rect())
                });
            });
        }
        self.draw_from(Viewpoint::Eye, &camera, rect);
    }

    pub(crate) fn draw_from(&mut self, viewpoint: Viewpoint, camera: &Camera, rect: Rect) {
        let Some(plan) = &self.plan else { return };
        let (aspect, near_m) = match viewpoint {
            Viewpoint::Eye => (rect.aspect(), plan.near_m),
            // The mirror's depth buffer may have only 16 bits.
            Viewpoint::Mirror => (plan.sectors.frustum.aspect, plan.near_m.max(4.0)),
            Viewpoint::Outside => (rect.aspect(), Camera::OUTSIDE_NEAR_M),
        };
        let frame = Frame {
            world: &self.world,
            plan,
            terrain: &self.terrain,
            assets: &self.assets,
            dome: &self.dome,
            light: Light::of(&self.world.sky),
            viewpoint,
            camera: *camera,
            aspect,
            clip_from_offset: camera.clip_from_offset(aspect, near_m),
        };
        let (mut pass, has_sky) = (self.gpu.begin(rect), viewpoint != Viewpoint::Mirror);
        pass.clear(has_sky.into());
        self.models.draw(&mut pass, &frame);
        self.ground.draw(&mut pass, &frame);
        if let Some(water) = &mut self.water {
            water.draw(&mut pass, &frame);
        }
        if has_sky {
            self.backdrop.draw(&mut pass, &frame);
        }
        if viewpoint != Viewpoint::Outside {
            self.stats.triangles += pass.triangles;
            self.stats.draw_calls += pass.draw_calls;
        }
    }

    /// The most urgent work of a lane that has not been handed out.
    pub fn next_request(&mut self, lane: Lane) -> Option<Request> {
        let Self { terrain, assets, outbox, .. } = self;
        // Ground to stand on comes first, then its textures, then its detail.
        let tiles_first = lane == Lane::Compute && terrain.tiles.lacks_a_root();
        let asset = if tiles_first { None } else { assets.next_request(lane, outbox) };
        asset.or_else(|| {
            (lane == Lane::Compute).then(|| terrain.tiles.next_request(outbox)).flatten()
        })
    }

    /// Takes the outcome of a request. It costs nothing until the next update.
    pub fn deliver(&mut self, ticket: Ticket, reply: Reply) {
        if let Some(reply) = self.assets.deliver(ticket, reply) {
            self.terrain.tiles.deliver(ticket, reply);
        }
    }

    /// Requests that are no longer wanted. Replying to one does no harm.
    pub fn take_cancelled(&mut self) -> Vec<Ticket> {
        std::mem::take(&mut self.outbox.cancelled)
    }

    /// What has gone wrong since the last call. The engine carries on without those parts.
    pub fn take_messages(&mut self) -> Vec<String> {
        std::mem::take(&mut self.outbox.messages)
    }

    /// Where `ray` meets the terrain, as finely as it has loaded.
    pub fn cast(&self, ray: &Ray) -> Option<Hit> {
        self.terrain.shown().cast(ray)
    }

    /// Whether the picture changes with time alone.
    pub fn is_animated(&self) -> bool {
        self.plan.is_some_and(|plan| plan.water_in_view)
    }

    /// The figures of the last frame.
    pub fn stats(&self) -> Stats {
        let mut stats = Stats {
            pending: (self.terrain.pending() + self.assets.pending()) as u32,
            terrain_bytes: self.terrain.memory_bytes(),
            ..self.stats
        };
        for (_, _, state) in self.terrain.tiles.states() {
            match state {
                TileState::Wanted | TileState::Loading => stats.tiles_loading += 1,
                TileState::Preparing => stats.tiles_preparing += 1,
                TileState::Paused => stats.tiles_paused += 1,
                TileState::Ready | TileState::Cached => stats.tiles_ready += 1,
                TileState::Failed => {}
            }
        }
        stats
    }
}
