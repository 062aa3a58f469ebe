//! The first half of a frame: it takes in what has arrived, and decides what to want.

use farfield_formats::world::Site;
use farfield_world::memory::MemoryLimits;
use farfield_world::space::Space;
use glam::{DVec3, Vec3};

use super::{Engine, Streamed, Tick};
use crate::camera::{Camera, Frustum};
use crate::gpu::GpuError;
use crate::memory::cache_limit;
use crate::pace::Change;
use crate::render::{FramePlan, Phase, StreamContext, UpdateContext};
use crate::request::Budget;
use crate::terrain::tiles::Sectors;

/// What a frame may spend on uploading what has arrived. Planning comes on top. A hitch shows only while the camera moves.
const MOVING_STREAMING_MS: f64 = 0.5;
const RESTING_STREAMING_MS: f64 = 3.0;

/// A slow frame may spend this share of its length instead, or a weak card would load for minutes.
const STREAMING_SHARE: f64 = 0.03;

/// No more time than this passes between two frames, so a tab that was hidden takes up where it left off.
const LONGEST_STEP_S: f64 = 5.0;

/// Transitions move on by no more than this in a frame, unless frames are drafts.
const LONGEST_TRANSITION_STEP_S: f64 = 0.1;

/// Faster than this is a jump, not a course to prefetch along.
const TOP_SPEED_M_PER_S: f64 = 3000.0;

/// Targets take turns to be drawn only while a frame turns the camera by less than this, moves it by less than this share
/// of the way to the nearest ground or than this distance, and moves the world's time on by less than this.
const SMOOTH_TURN_DEG: f32 = 2.5;
const SMOOTH_MOVE_SHARE: f64 = 0.05;
const SMOOTH_MOVE_M: f64 = 0.5;
const SMOOTH_STEP_S: f64 = 0.25;

/// With no more fetches and jobs than this to come, a view has nearly loaded.
const FEW_PENDING: usize = 16;

/// The time between two frames.
#[derive(Clone, Copy, Default)]
struct Step {
    /// On the shell's clock, for transitions.
    passed_s: f32,
    /// On the world's clock, for the wind.
    wind_s: f64,
}

impl Streamed {
    fn step_to(&self, tick: &Tick, clock_s: f64) -> Step {
        let longest_s = if tick.drafts { LONGEST_STEP_S } else { LONGEST_TRANSITION_STEP_S };
        let wind_s = match self.plan.time_s {
            Some(last_s) if !tick.drafts => (tick.time_s - last_s).min(LONGEST_STEP_S),
            _ => 0.0,
        };
        Step { passed_s: (clock_s - self.plan.clock_s).min(longest_s) as f32, wind_s }
    }

    /// Whether that camera sees nearly what this frame's did. The nearest ground is `nearest_m` away.
    fn is_close_to(&self, camera: &Camera, nearest_m: f64) -> bool {
        let last = &self.plan.sectors.frustum.camera;
        last.forward().distance(camera.forward()) < SMOOTH_TURN_DEG.to_radians()
            && last.eye_m.distance(camera.eye_m) < SMOOTH_MOVE_M.max(nearest_m * SMOOTH_MOVE_SHARE)
            && last.fov_deg == camera.fov_deg
    }

    /// The camera's smoothed speed over the ground, if it is at `eye_m` now.
    fn velocity_to(&self, eye_m: DVec3, clock_s: f64) -> DVec3 {
        let elapsed_s = clock_s - self.plan.clock_s;
        let moved = (eye_m - self.plan.sectors.frustum.camera.eye_m).with_y(0.0) / elapsed_s;
        let is_course = moved.length() < TOP_SPEED_M_PER_S && moved != DVec3::ZERO;
        if is_course {
            self.velocity.lerp(moved, elapsed_s / (elapsed_s + 0.2))
        } else {
            DVec3::ZERO
        }
    }
}

impl Engine {
    /// Uploads what has arrived, evicts what has no room, and wants what the camera needs. It compiles no shader, so a
    /// shell can start its jobs before [`Self::prepare`] does.
    pub fn stream(&mut self, tick: &Tick) -> Result<(), GpuError> {
        self.failure.take().map_or(Ok(()), Err)?;
        let (started_ms, last) = ((tick.now_ms)(), self.streamed);
        let (was_loading, progress) = (self.loading() > 0, self.terrain.progress());
        let budget = self.budget(tick, started_ms, was_loading);
        let step = last.map(|last| last.step_to(tick, budget.clock_s)).unwrap_or_default();
        // The sky and the first ground show as soon as their shaders are ready, however seldom drafts are drawn.
        if self.renderer.programs.poll(&self.gpu, tick.now_ms)? && !self.renderer.has(Phase::Opaque)
        {
            self.change = Change::View;
        }

        let mut frustum = self.frustum(tick);
        let to_sun = self.update_systems(&mut frustum, step);
        let limits = MemoryLimits::of(&self.world);
        let has_moved = last.is_some_and(|last| last.plan.sectors.frustum.camera != frustum.camera);
        if has_moved {
            self.reserve.release(&limits, step.passed_s);
        }
        self.stream_assets(&limits, &budget);

        let velocity =
            last.map_or(DVec3::ZERO, |last| last.velocity_to(frustum.camera.eye_m, budget.clock_s));
        self.terrain.tiles.capacity = self.tile_capacity(&limits);
        let mut sectors = Sectors::new(frustum, velocity, self.terrain.tiles.capacity);
        let quality = self.quality.settings();
        let pixel_error = self.world.drawing.pixel_error * quality.terrain_error;
        self.terrain.stream(
            &self.gpu,
            &mut sectors,
            pixel_error,
            to_sun,
            &budget,
            &mut self.outbox,
        );
        // Drafts come too seldom to show a transition.
        let elapsed_s = if tick.drafts || last.is_none() { f32::MAX } else { step.passed_s };
        self.stream_systems(&frustum, &limits, &budget, elapsed_s)?;

        let time_s = (!tick.drafts).then_some(tick.time_s);
        let is_resized = last.is_some_and(|last| last.size_px != tick.size_px);
        let is_new_picture =
            self.change == Change::View || is_resized || progress != self.terrain.progress();
        let was_stale = std::mem::take(&mut self.has_stale_targets);
        self.change = self.change.max(if has_moved || is_new_picture {
            Change::View
        } else if self.loading() > FEW_PENDING {
            Change::Loading
        } else if was_loading || was_stale || self.loading() > 0 {
            Change::Finishing
        } else if last.is_some_and(|last| last.plan.time_s != time_s) && self.is_animated() {
            Change::Waves
        } else {
            Change::None
        });
        let is_smooth = !tick.drafts
            && match last {
                Some(last) if has_moved => {
                    last.is_close_to(&frustum.camera, self.terrain.nearest_m())
                }
                _ => self.change == Change::Waves && step.wind_s.abs() < SMOOTH_STEP_S,
            };
        let turn = (is_smooth && !is_new_picture).then_some(self.stats.frames);
        self.has_stale_targets = has_moved && is_smooth;
        let near_m = last.map_or(1.0, |last| last.plan.near_m);
        let (drafts, clock_s) = (tick.drafts, budget.clock_s);
        let plan = FramePlan { sectors, near_m, time_s, drafts, clock_s, quality, is_smooth, turn };
        self.streamed = Some(Streamed {
            plan,
            asked_camera: tick.camera,
            size_px: tick.size_px,
            velocity,
            end_ms: budget.end_ms,
        });
        self.stats.streaming_ms = ((tick.now_ms)() - started_ms) as f32;
        Ok(())
    }

    fn budget<'a>(&self, tick: &Tick<'a>, started_ms: f64, is_loading: bool) -> Budget<'a> {
        let clock_s = started_ms / 1000.0;
        let frame_s = match self.streamed {
            Some(last) if is_loading => clock_s - last.plan.clock_s,
            _ => 0.0,
        };
        let is_at_rest = self.streamed.is_some_and(|last| last.asked_camera == tick.camera);
        let least_ms = if is_at_rest { RESTING_STREAMING_MS } else { MOVING_STREAMING_MS };
        let allowed_ms = least_ms.max(frame_s * 1000.0 * STREAMING_SHARE);
        // Where a picture takes seconds, there is no frame rate to protect.
        let end_ms = if tick.drafts { f64::MAX } else { started_ms + allowed_ms };
        Budget { now_ms: tick.now_ms, clock_s, end_ms }
    }

    fn frustum(&mut self, &Tick { mut camera, size_px, .. }: &Tick) -> Frustum {
        let space =
            Space::at(self.world.sphere(), Site::default()).rotated(camera.attitude, camera.eye_m);
        self.terrain.space = space;
        // Until finer tiles arrive, a coarse one may bury a camera that stands on the true ground.
        if let Some(ground_m) = self.terrain.height_under(camera.eye_m) {
            camera.eye_m.y = camera.eye_m.y.max(f64::from(ground_m) + 0.5);
        }
        let frustum = Frustum::new(&camera, size_px, self.world.drawing.view_distance_m);
        if space.is_round() {
            frustum.over(space, self.terrain.shown().floor_m(&space))
        } else {
            frustum
        }
    }

    /// Moves the sky on, and has the terrain and every system follow the world. Returns the direction to the sun in the
    /// world's own axes.
    fn update_systems(&mut self, frustum: &mut Frustum, Step { passed_s, wind_s }: Step) -> Vec3 {
        let Self { world, terrain, sky, outbox, .. } = self;
        if sky.update(world, passed_s, wind_s) {
            self.change = Change::View;
        }
        sky.reset_light();
        terrain.follow_edits(world, outbox);
        #[cfg(not(target_arch = "wasm32"))]
        terrain.changed_waters.clear();
        let to_sun = sky.light.key.direction;
        let quality = self.quality.settings();
        let mut context =
            UpdateContext { world, terrain, sky, frustum, quality, to_sun, wind_s, outbox };
        self.systems.iter_mut().for_each(|system| system.update(&mut context));
        context.to_sun
    }

    fn stream_assets(&mut self, limits: &MemoryLimits, budget: &Budget) {
        self.assets.upload(&self.gpu, budget, &mut self.outbox);
        // Eviction goes by the last frame's wants, since this frame's are yet to be made.
        if self.assets.evict(limits.assets, cache_limit(limits), &mut self.outbox) {
            self.change = Change::View;
        }
        self.assets.forget_wants();
    }

    fn stream_systems(
        &mut self,
        frustum: &Frustum,
        limits: &MemoryLimits,
        budget: &Budget,
        elapsed_s: f32,
    ) -> Result<(), GpuError> {
        let Self { gpu, world, terrain, assets, sky, outbox, .. } = self;
        let mut rest = self.systems.0.as_mut_slice();
        while let [slot, later @ ..] = rest {
            if let Some(system) = slot {
                system.stream(&mut StreamContext {
                    gpu,
                    world,
                    edition: self.edition,
                    terrain,
                    assets,
                    sky,
                    frustum,
                    quality: self.quality.settings(),
                    limits,
                    budget,
                    elapsed_s,
                    outbox,
                    later: &|kind| {
                        let mut all = later.iter().flatten().filter_map(|system| system.as_any());
                        all.find(|&system| system.type_id() == kind)
                    },
                })?;
            }
            rest = later;
        }
        // The tiles make room for what has just been uploaded.
        let capacity = self.tile_capacity(limits);
        self.terrain.fit(capacity, &mut self.outbox);
        Ok(())
    }

    fn tile_capacity(&mut self, limits: &MemoryLimits) -> usize {
        let held_bytes = self.content_bytes();
        self.reserve.tile_capacity(limits, held_bytes)
    }

    /// What all but the tiles and the patches take.
    pub(super) fn content_bytes(&self) -> usize {
        self.status().bytes + self.assets.bytes()
    }
}
