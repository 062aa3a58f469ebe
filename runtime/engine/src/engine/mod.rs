//! One world, frame by frame.

mod drawing;
mod editing;
mod streaming;
mod visiting;
mod work;

use farfield_formats::stream::Manifest;
use farfield_world::space::Ray;
use farfield_world::tile::Hit;
use farfield_world::{Floor, Land};
use glam::DVec3;

use crate::assets::Assets;
use crate::camera::Camera;
use crate::gpu::{Gpu, GpuError};
use crate::memory::Reserve;
use crate::pace::{Change, Fidelity, Pace};
use crate::quality::Quality;
use crate::render::{FramePlan, Renderer, Status, Systems};
use crate::request::Outbox;
use crate::sky::{SkyChoice, SkyState};
use crate::stats::Stats;
use crate::terrain::Terrain;
use crate::terrain::tiles::TileState;
use crate::{features, systems};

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

/// What the last call of [`Engine::stream`] found.
#[derive(Clone, Copy)]
struct Streamed {
    plan: FramePlan,
    /// As the shell gave it. The plan's may have been lifted out of the ground.
    asked_camera: Camera,
    size_px: [u32; 2],
    /// The camera's smoothed speed over the ground.
    velocity: DVec3,
    /// When the frame's time for streaming runs out, on the shell's clock.
    end_ms: f64,
}

/// Streams and draws one world.
pub struct Engine {
    gpu: Gpu,
    world: Manifest,
    /// Counts the times that `world` has changed.
    edition: u32,
    terrain: Terrain,
    assets: Assets,
    sky: SkyState,
    systems: Systems,
    renderer: Renderer,
    reserve: Reserve,
    outbox: Outbox,
    pace: Pace,
    quality: Quality,
    /// Whether some target still shows an earlier camera, since they have been taking turns.
    has_stale_targets: bool,
    is_stalled: bool,
    streamed: Option<Streamed>,
    /// The most pressing reason that the picture has changed for since it was last prepared.
    change: Change,
    /// What went wrong while drawing, for the next frame to report.
    failure: Option<GpuError>,
    stats: Stats,
}

impl Engine {
    /// Nothing is fetched or drawn until the first frame.
    pub fn new(gpu: Gpu, world: Manifest) -> Result<Self, GpuError> {
        let mut systems = features::empty_slots();
        systems.0[0] = Some(systems::first());
        systems.0.extend(systems::last().map(Some));
        features::start_systems(&world, &mut systems);
        Ok(Self {
            terrain: Terrain::new(),
            assets: Assets::new(&gpu)?,
            sky: SkyState::new(&gpu, &world)?,
            systems,
            renderer: Renderer::new(&gpu)?,
            reserve: Reserve::default(),
            outbox: Outbox::default(),
            pace: Pace::default(),
            quality: Quality::default(),
            has_stale_targets: false,
            is_stalled: false,
            streamed: None,
            change: Change::View,
            failure: None,
            stats: Stats::default(),
            gpu,
            world,
            edition: 0,
        })
    }

    /// [Streams](Self::stream) and then [prepares](Self::prepare), for a shell that has nothing to do in between.
    pub fn update(&mut self, tick: &Tick) -> Result<Option<Fidelity>, GpuError> {
        self.stream(tick)?;
        self.prepare(tick.now_ms)
    }

    /// What it shows.
    pub fn world(&self) -> &Manifest {
        &self.world
    }

    /// Applies from the next frame on. An engine starts on [`Quality::High`].
    pub fn set_quality(&mut self, quality: Quality) {
        if std::mem::replace(&mut self.quality, quality) != quality {
            self.invalidate();
        }
    }

    /// For each program that has been linked: the name of its fragment shader, and the milliseconds until it was ready.
    pub fn compile_times_ms(&self) -> impl Iterator<Item = (&'static str, f64)> {
        self.renderer.programs.compile_times_ms()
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

    fn status(&self) -> Status {
        self.systems.status(&self.world, &self.terrain)
    }

    /// Says that requests are failing and nothing has arrived for a while. What is still wanted stays pending, but the
    /// picture is finished without it, and is not drawn again and again.
    pub fn set_stalled(&mut self, is_stalled: bool) {
        self.is_stalled = is_stalled;
    }

    /// Whether the next frame will differ from the last, though neither the camera nor time moves.
    pub fn is_busy(&self) -> bool {
        self.loading() > 0 || self.pace.owes_frame || self.has_stale_targets
    }

    /// What the terrain, the assets and the systems still want.
    fn wanted(&self) -> usize {
        self.terrain.pending() + self.assets.pending() + self.status().pending
    }

    /// Work that is getting on, and transitions that have not ended.
    fn loading(&self) -> usize {
        let wanted = if self.is_stalled { 0 } else { self.wanted() };
        wanted + self.renderer.programs.pending() + usize::from(self.sky.is_blending())
    }

    /// What cameras collide with, if that has changed since the last call.
    pub(crate) fn take_floor(&mut self) -> Option<Floor> {
        if !std::mem::take(&mut self.terrain.has_new_floor) {
            return None;
        }
        let mut land = Land { sphere: self.world.sphere(), ..self.world.terrain.clone().into() };
        self.terrain.tiles.inputs.add_to(&mut land, None);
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
        let has_time = self.streamed.is_some_and(|last| last.plan.time_s.is_some());
        self.sky.plays || has_time && (self.sky.has_wind() || self.status().is_animated)
    }

    /// The figures of the last frame.
    pub fn stats(&self) -> Stats {
        let mut stats = Stats {
            frames: self.stats.frames,
            pending: self.loading().max(self.wanted()).max(self.is_busy().into()) as u32,
            triangles: self.renderer.stats.triangles,
            draw_calls: self.renderer.stats.draw_calls,
            memory_bytes: self.stats.memory_bytes,
            streaming_ms: self.stats.streaming_ms,
            ..self.status().stats
        };
        for (_, state) in self.terrain.tiles.states() {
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
