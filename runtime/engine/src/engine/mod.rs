//! One world, frame by frame.

mod editing;
mod stats;
mod streaming;
mod work;

pub use stats::Stats;

use farfield_formats::stream::Manifest;
use farfield_formats::world::Site;
use farfield_world::memory::MemoryLimits;
use farfield_world::space::{Ray, Space};
use farfield_world::tile::Hit;
use farfield_world::{Floor, Land};
use glam::DVec3;

use crate::assets::Assets;
use crate::camera::Frustum;
use crate::memory::Reserve;
use crate::models::Models;
use crate::pace::{Change, Pace};
use crate::plants::ScatterCells;
use crate::renderer::{Renderer, Subject};
use crate::request::{Budget, Outbox};
use crate::sky::{Sky, SkyChoice};
use crate::terrain::tiles::Sectors;
use crate::terrain::{DetailPasses, Terrain, mirroring};
use crate::{Camera, Fidelity, Gpu, GpuError, Rect};

/// What a frame may spend on preparing what has arrived. Planning comes on top.
const STREAMING_MS: f64 = 1.0;

/// A slow frame may spend this share of its length instead, or a weak card would load for minutes.
const STREAMING_SHARE: f64 = 0.05;

/// No more time than this passes between two updates.
const LONGEST_STEP_S: f64 = 5.0;

/// Waves and wind repeat after this long, which keeps their clock precise.
const LOOP_S: f64 = 240.0;

/// Faster than this is a jump, not a course to prefetch along.
const TOP_SPEED_M_PER_S: f64 = 3000.0;

/// One frame, as the shell sees it.
#[derive(Clone, Copy)]
pub struct Tick<'a> {
    /// Where the picture is taken from.
    pub camera: Camera,
    /// The size that detail is chosen for.
    pub size_px: [u32; 2],
    /// The world's time, which moves the waves and the clouds.
    pub time_s: f64,
    /// Whether drawing is so slow that changes should be shown as drafts. Waves and clouds then rest.
    pub drafts: bool,
    /// A steady clock, for the camera's speed, for fades and for the frame's budget.
    pub now_ms: &'a dyn Fn() -> f64,
}

/// What the last update decided.
#[derive(Clone, Copy)]
pub(crate) struct Plan {
    pub(crate) sectors: Sectors,
    /// `None` while the waves rest.
    pub(crate) time_s: Option<f64>,
    pub(crate) clock_s: f64,
    pub(crate) near_m: f32,
    /// Whether the picture has its edges smoothed afterwards.
    pub(crate) smooths: bool,
    size_px: [u32; 2],
    velocity: DVec3,
}

impl Plan {
    /// The time, as a share of the loop of waves and wind.
    pub(crate) fn phase(&self) -> f32 {
        let loops = self.time_s.unwrap_or(0.0) / LOOP_S;
        (loops - loops.floor()) as f32
    }

    /// The camera's smoothed speed over the ground, if it is at `eye_m` now.
    fn velocity_to(&self, eye_m: DVec3, clock_s: f64) -> DVec3 {
        let elapsed_s = clock_s - self.clock_s;
        let moved = (eye_m - self.sectors.frustum.camera.eye_m).with_y(0.0) / elapsed_s;
        let is_course = moved.length() < TOP_SPEED_M_PER_S && moved != DVec3::ZERO;
        if is_course {
            self.velocity.lerp(moved, elapsed_s / (elapsed_s + 0.2))
        } else {
            DVec3::ZERO
        }
    }
}

/// Streams and draws one world.
pub struct Engine {
    pub(crate) gpu: Gpu,
    pub(crate) world: Manifest,
    pub(crate) terrain: Terrain,
    pub(crate) plan: Option<Plan>,
    pub(crate) assets: Assets,
    models: Models,
    cells: ScatterCells,
    reserve: Reserve,
    /// What the pyramids of painted and imported ground took at the last update.
    pyramid_bytes: usize,
    pub(crate) sky: Sky,
    renderer: Renderer,
    outbox: Outbox,
    pace: Pace,
    /// Whether the world has been changed since the last update.
    edited: bool,
    stats: Stats,
}

impl Engine {
    /// Nothing is fetched or drawn until the first update.
    pub fn new(gpu: Gpu, world: Manifest) -> Result<Self, GpuError> {
        Ok(Self {
            terrain: Terrain::new(),
            plan: None,
            assets: Assets::new(&gpu)?,
            models: Models::default(),
            cells: ScatterCells::default(),
            reserve: Reserve::default(),
            pyramid_bytes: 0,
            sky: Sky::new(&gpu, &world)?,
            renderer: Renderer::new(&gpu)?,
            outbox: Outbox::default(),
            pace: Pace::default(),
            edited: false,
            stats: Stats::default(),
            gpu,
            world,
        })
    }

    /// The sky that is showing, or being blended into.
    pub fn sky(&self) -> SkyChoice {
        self.sky.choice
    }

    /// Goes to another sky: at once, or over two seconds.
    pub fn show_sky(&mut self, choice: SkyChoice, blends: bool) {
        self.sky.choose(choice, blends);
    }

    /// Goes to the state of that name at once, if there is one.
    pub(crate) fn show_sky_named(&mut self, name: &str) {
        if let Some(index) = self.world.skies.iter().position(|sky| sky.name == name) {
            self.show_sky(SkyChoice::State(index), false);
        }
    }

    /// The share of the 3 x 3 rays to the brightest body that was free in the last picture.
    pub fn sun_in_sight(&self) -> f32 {
        self.sky.in_sight[0]
    }

    /// Whether the hour moves on by itself.
    pub fn plays_day(&self) -> bool {
        self.sky.plays
    }

    /// Starts the day from the sky that is showing, or stops it where it is.
    pub fn play_day(&mut self, plays: bool) {
        self.sky.plays = plays;
    }

    /// Has the next update ask for no picture, so that the shell can start its jobs before any shader is compiled.
    pub fn skip_a_picture(&mut self) {
        self.pace.skip();
    }

    /// Prepares what has arrived, and decides what to want. If the picture should be drawn again,
    /// says how well.
    pub fn update(&mut self, tick: &Tick) -> Result<Option<Fidelity>, GpuError> {
        self.renderer.failure.take().map_or(Ok(()), Err)?;
        let started_ms = (tick.now_ms)();
        let clock_s = started_ms / 1000.0;
        let (was_loading, stage) = (self.loading() > 0, self.terrain.stage());
        let frame_s = self.plan.filter(|_| was_loading).map_or(0.0, |last| clock_s - last.clock_s);
        let allowed_ms = STREAMING_MS.max(frame_s * 1000.0 * STREAMING_SHARE);
        // Where a picture takes seconds, there is no frame rate to protect.
        let end_ms = if tick.drafts { f64::MAX } else { started_ms + allowed_ms };
        let budget = Budget { now_ms: tick.now_ms, clock_s, end_ms };

        let time_s = (!tick.drafts).then_some(tick.time_s);
        let frustum = self.frustum(tick);
        let velocity =
            self.plan.map_or(DVec3::ZERO, |last| last.velocity_to(frustum.camera.eye_m, clock_s));
        let (passed_s, wind_s) = self.plan.map_or((0.0, 0.0), |last| {
            // A tab that was hidden takes up where it left off.
            let wind_s = time_s
                .zip(last.time_s)
                .map_or(0.0, |(now_s, last_s)| (now_s - last_s).min(LONGEST_STEP_S));
            ((clock_s - last.clock_s).min(if tick.drafts { LONGEST_STEP_S } else { 0.1 }), wind_s)
        });
        self.edited |= self.sky.update(&self.world, passed_s as f32, wind_s);
        let to_sun = self.sky.layer(&self.world, &frustum.space, frustum.camera.eye_m.y);
        let limits = MemoryLimits::of(&self.world);
        if self.plan.is_some_and(|last| last.sectors.frustum.camera != frustum.camera) {
            self.reserve.release(&limits, passed_s as f32);
        }
        let sectors = self.stream(&limits, (frustum, velocity), to_sun, &budget);
        // Drafts come too seldom to show a morph.
        let elapsed_s = if tick.drafts || self.plan.is_none() { f32::MAX } else { passed_s as f32 };
        let Self { world, terrain, assets, .. } = self;
        self.models.update(
            world,
            (&frustum, terrain, self.sky.light.key.direction),
            elapsed_s,
            assets,
        );

        let edited = std::mem::take(&mut self.edited) || stage != self.terrain.stage();
        let change = match &self.plan {
            Some(last)
                if edited
                    || last.sectors.frustum.camera != frustum.camera
                    || last.size_px != tick.size_px =>
            {
                Change::View
            }
            Some(_) if was_loading || self.loading() > 0 => Change::Loading,
            Some(last) if last.time_s != time_s && self.is_animated() => Change::Waves,
            Some(_) => Change::None,
            None => Change::View,
        };
        let fidelity = self.pace.next(change, clock_s, tick.drafts);
        // Waves alone change no draw, and no shadow.
        if let Some(fidelity) = fidelity.filter(|_| change != Change::Waves || tick.drafts) {
            self.prepare_picture(fidelity, tick.size_px, &sectors, &budget)?;
        }
        DetailPasses::want_maps(&self.world, self.terrain.px_per_m(&frustum), &mut self.assets);
        self.assets.admit(limits.assets);
        // Depth precision follows the near plane, so it goes as far out as it can.
        let near_m = (self
            .models
            .nearest_m
            .min(self.terrain.nearest_m())
            .min(self.renderer.plants.nearest_m.unwrap_or(f64::MAX))
            * 0.3)
            .min(500.0_f64.max(frustum.camera.eye_m.y * 0.1))
            .max(0.15) as f32;
        let smooths = tick.drafts && fidelity == Some(Fidelity::Full);
        self.plan = Some(Plan {
            sectors,
            time_s,
            clock_s,
            near_m,
            smooths,
            size_px: tick.size_px,
            velocity,
        });
        self.stats.memory_bytes = self.terrain.memory_bytes() + self.content_bytes(&limits);
        self.stats.streaming_ms = ((tick.now_ms)() - started_ms) as f32;
        Ok(fidelity)
    }

    fn frustum(&mut self, &Tick { mut camera, size_px, .. }: &Tick) -> Frustum {
        let space =
            Space::at(self.world.sphere(), Site::default()).turned(camera.attitude, camera.eye_m);
        self.terrain.space = space;
        // Until finer tiles arrive, a coarse one may bury a camera that stands on the true ground.
        if let Some(ground_m) = self.terrain.height_under(camera.eye_m) {
            camera.eye_m.y = camera.eye_m.y.max(f64::from(ground_m) + 0.5);
        }
        let mut frustum = Frustum::new(&camera, size_px, self.world.drawing.view_distance_m);
        if space.is_round() {
            frustum = frustum.over(space, self.terrain.shown().floor_m(&space));
        }
        frustum.mirror_m = self
            .terrain
            .shown()
            .recipe
            .sea_level_m
            .filter(|_| mirroring(&self.terrain, camera.eye_m.y) > 0.0);
        frustum
    }

    fn prepare_picture(
        &mut self,
        fidelity: Fidelity,
        size_px: [u32; 2],
        sectors: &Sectors,
        budget: &Budget,
    ) -> Result<(), GpuError> {
        // Detail is chosen for the pixels that are drawn, while tiles load for the full picture.
        let mut drawn = *sectors;
        drawn.frustum.focal_px /= f64::from(fidelity.shrink());
        drawn.detail = (drawn.detail / f64::from(fidelity.shrink())).max(drawn.detail.min(1.0));
        self.sky.look_from(sectors.frustum.camera.eye_m, &self.terrain);
        self.terrain.select(&self.gpu, &self.world, &drawn, budget)?;
        let Self { world, terrain, assets, sky, cells, .. } = self;
        let subject = Subject { world, terrain, assets, sky, cells };
        self.renderer.prepare(
            subject,
            &self.models,
            &drawn.frustum,
            size_px.map(|side| side / fidelity.shrink()),
            budget.clock_s,
        )
    }

    fn loading(&self) -> usize {
        self.terrain.pending()
            + self.assets.pending()
            + self.cells.pending
            + usize::from(self.models.is_morphing || self.sky.is_blending())
    }

    /// Draws what the last update chose into `rect` of the bound framebuffer.
    pub fn draw(&mut self, rect: Rect) {
        let Self { world, terrain, assets, sky, cells, .. } = self;
        let subject = Subject { world, terrain, assets, sky, cells };
        if let Some(plan) = &self.plan {
            self.stats.frames += 1;
            self.renderer.draw(subject, plan, rect);
        }
    }

    /// The floor, whenever the features or what has arrived of them have changed it.
    pub(crate) fn take_floor(&mut self) -> Option<Floor> {
        let pyramids = &mut self.terrain.tiles.pyramids;
        let land = std::mem::take(&mut pyramids.has_news).then(|| Land {
            sphere: self.world.sphere(),
            terrain: self.world.terrain.clone(),
            modifiers: pyramids.gather(None),
        })?;
        Some(Floor::new(&land, self.world.sea))
    }

    /// About the height of the ground as it is drawn, if any is ready there.
    pub fn height_under(&self, position_m: DVec3) -> Option<f32> {
        self.terrain.height_under(position_m)
    }

    /// Where `ray` meets the terrain, as finely as it has loaded.
    pub fn cast(&self, ray: &Ray) -> Option<Hit> {
        self.terrain.shown().cast(&self.terrain.space, ray)
    }

    /// Whether the picture changes with time alone.
    pub fn is_animated(&self) -> bool {
        let drifts = self.terrain.shows_water()
            || self.terrain.tiles.pyramids.has_river()
            || self.sky.has_wind(&self.world)
            || self.renderer.plants.nearest_m.is_some()
                && self.sky.weather.clouds[0].wind_m_per_s != glam::Vec2::ZERO;
        self.sky.plays || drifts && self.plan.is_some_and(|plan| plan.time_s.is_some())
    }
}
