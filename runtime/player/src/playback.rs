//! What a visitor can do to a world, alike in a browser and in a window.

use farfield_engine::{Controls, Engine, Gpu, GpuError, Input, Quality, SkyChoice, Tick};
use farfield_formats::hook;
use farfield_formats::stream::Manifest;
use farfield_formats::world::{CameraMode, Site, View};

use crate::quality::{Activity, DynamicResolution, Setting};
use crate::visit::{Change, Venue, Visit};

/// A camera as a link spells it: X, Y, Z, heading, pitch, field of view, mode, latitude and longitude.
pub(crate) type CameraNumbers = [f64; 9];

/// When a shell should run the next frame, if no input comes first.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum NextFrame {
    Never,
    /// After [`IDLE_FRAME_S`](crate::IDLE_FRAME_S).
    AtIdleRate,
    AtOnce,
}

pub(crate) struct Playback {
    pub(crate) engine: Engine,
    pub(crate) controls: Controls,
    pub(crate) visit: Visit,
    /// What the visitor has chosen. With `None`, `resolution` chooses.
    pub(crate) quality: Option<Quality>,
    pub(crate) resolution: DynamicResolution,
    has_moved: bool,
    elapsed_s: f32,
    /// The world's time.
    time_s: f64,
    /// Whether waves and clouds stand still.
    pub(crate) is_paused: bool,
    /// The size that the last frame was streamed for.
    size_px: [u32; 2],
}

impl Playback {
    pub(crate) fn new(gpu: Gpu, world: Manifest) -> Result<Self, GpuError> {
        let engine = Engine::new(gpu, world)?;
        Ok(Self {
            controls: Controls::new(engine.world()),
            visit: Visit::default(),
            quality: None,
            time_s: 0.0,
            is_paused: false,
            resolution: DynamicResolution::default(),
            has_moved: false,
            elapsed_s: 0.0,
            size_px: [1; 2],
            engine,
        })
    }

    /// Any input pauses a tour. True if the camera has moved.
    pub(crate) fn steer(&mut self, input: &Input, elapsed_s: f32) -> bool {
        self.elapsed_s = elapsed_s;
        let visited = hook!(Navigation, {
            let mut has_moved = false;
            self.with_visit(&mut |visit, venue| has_moved = visit.update(venue, input, elapsed_s));
            has_moved
        });
        self.has_moved = visited.unwrap_or_else(|| self.controls.update(input, elapsed_s));
        self.has_moved
    }

    /// Lets `act` work on the visit, and has the engine show what comes of that.
    pub(crate) fn with_visit(&mut self, act: &mut dyn FnMut(&mut Visit, &mut Venue)) {
        act(
            &mut self.visit,
            &mut Venue { world: self.engine.world(), controls: &mut self.controls },
        );
        self.controls.follow(&mut self.engine);
        for change in self.visit.take_changes() {
            match change {
                Change::Sky(index) => self.show_sky(index, true),
                Change::Shown(id, is_shown) => {
                    _ = hook!(Collision, self.engine.set_shown(id, is_shown));
                }
            }
        }
    }

    /// With less motion the tour cuts from stop to stop, a flight does not bank, and waves, wind and the day stand still.
    #[cfg(target_arch = "wasm32")]
    pub(crate) fn reduce_motion(&mut self, reduces: bool) {
        (self.visit.reduces_motion, self.is_paused) = (reduces, reduces);
        if reduces {
            self.engine.play_day(false);
        }
    }

    /// Streams for a window of that size.
    pub(crate) fn stream(
        &mut self,
        window_px: [u32; 2],
        drafts: bool,
        now_ms: &dyn Fn() -> f64,
    ) -> Result<(), GpuError> {
        // Drafts are the engine's own answer to slow frames.
        let activity = match (self.has_moved, self.engine.is_animated()) {
            _ if drafts || self.quality.is_some() => Activity::Still,
            (true, _) => Activity::Moving,
            // Frames that load are slow for that reason.
            (false, true) if !self.engine.is_busy() => Activity::Animating,
            (false, _) => Activity::Still,
        };
        self.resolution.observe(self.elapsed_s, activity);
        if self.is_animating() {
            self.time_s += f64::from(self.elapsed_s);
        }
        self.size_px = self.setting().size_px(window_px);
        self.engine.set_quality(self.setting().quality);
        self.controls.follow(&mut self.engine);
        self.engine.stream(&Tick {
            camera: self.controls.camera.fitted_to(window_px[0] as f32 / window_px[1] as f32),
            size_px: self.size_px,
            time_s: self.time_s,
            drafts,
            now_ms,
        })
    }

    /// Returns the size to draw at, if the picture has changed.
    pub(crate) fn prepare(
        &mut self,
        now_ms: &dyn Fn() -> f64,
    ) -> Result<Option<[u32; 2]>, GpuError> {
        let fidelity = self.engine.prepare(now_ms)?;
        Ok(fidelity.map(|fidelity| self.size_px.map(|side| side.div_ceil(fidelity.shrink()))))
    }

    pub(crate) fn setting(&self) -> Setting {
        self.quality.map_or_else(|| self.resolution.setting(), Setting::of)
    }

    fn is_animating(&self) -> bool {
        !self.is_paused && (self.quality.is_some() || !self.resolution.is_too_slow_to_animate())
    }

    pub(crate) fn next_frame(&self) -> NextFrame {
        // A day that plays keeps the tiles loading their light for good.
        let plays_day = self.engine.plays_day();
        let is_loading = self.engine.is_busy() && !plays_day;
        if self.has_moved || self.resolution.owes_frame() || is_loading {
            NextFrame::AtOnce
        } else if plays_day || self.engine.is_animated() && self.is_animating() {
            NextFrame::AtIdleRate
        } else {
            NextFrame::Never
        }
    }

    /// Does nothing if there is no such view.
    pub(crate) fn go_to_view(&mut self, index: usize) {
        self.visit.go_to_view(
            &mut Venue { world: self.engine.world(), controls: &mut self.controls },
            index,
        );
        self.controls.follow(&mut self.engine);
    }

    /// The index of the sky's state, unless it is at some hour of the day.
    pub(crate) fn sky(&self) -> Option<usize> {
        if let SkyChoice::State(index) = self.engine.sky() { Some(index) } else { None }
    }

    /// The hour of the day, unless the sky is in one of its states.
    pub(crate) fn hour(&self) -> Option<f32> {
        if let SkyChoice::Hour(hour) = self.engine.sky() { Some(hour) } else { None }
    }

    /// Stops the day at that hour. False, and nothing changes, if it is none.
    pub(crate) fn show_hour(&mut self, hour: f32) -> bool {
        let is_an_hour = (0.0..=24.0).contains(&hour);
        if is_an_hour {
            self.engine.play_day(false);
            self.engine.show_sky(SkyChoice::Hour(hour), false);
        }
        is_an_hour
    }

    /// X, Y, Z, distance, latitude and longitude of a point along a ray, as the JavaScript API gives those.
    #[cfg(target_arch = "wasm32")]
    pub(crate) fn name_point(&self, ray: &farfield_world::space::Ray, distance_m: f64) -> [f64; 6] {
        let (here, point_m) = (self.controls.space(), ray.at(distance_m));
        let (site, place_m) = (here.site_under(point_m), here.unbend(point_m));
        let named_m = here.moved_to(site).adopt_place(&here, place_m);
        let [latitude, longitude] = site.0.map(f64::from);
        [named_m.x, place_m.y, named_m.z, distance_m, latitude, longitude]
    }

    /// Stops the day too. Does nothing if there is no such state.
    pub(crate) fn show_sky(&mut self, index: usize, blends: bool) {
        if index < self.engine.world().skies.len() {
            self.engine.play_day(false);
            self.engine.show_sky(SkyChoice::State(index), blends);
        }
    }

    pub(crate) fn camera(&self) -> CameraNumbers {
        let View {
            site_deg: Site(site),
            eye_m: [x, y, z],
            heading_deg,
            pitch_deg,
            fov_deg,
            mode,
            ..
        } = self.controls.view(String::new());
        let short = |angle: f32| (f64::from(angle) * 100.0).round() / 100.0;
        let (heading, pitch, fov) = (short(heading_deg), short(pitch_deg), short(fov_deg));
        [x, y, z, heading, pitch, fov, (mode as u8).into(), site[0].into(), site[1].into()]
    }

    /// False, and nothing changes, if the numbers are not those of a camera.
    pub(crate) fn set_camera(&mut self, numbers: &[f64]) -> bool {
        let &[x, y, z, heading, pitch, fov, mode, latitude, longitude] = numbers else {
            return false;
        };
        let Some(&mode) = CameraMode::ALL.get(mode as usize) else { return false };
        let view = View {
            site_deg: Site([latitude as f32, longitude as f32]),
            eye_m: [x, y, z],
            heading_deg: (heading - (heading / 360.0).floor() * 360.0) as f32,
            pitch_deg: pitch as f32,
            fov_deg: fov as f32,
            mode,
            ..View::default()
        };
        let is_sound = view.is_sound();
        if is_sound {
            self.visit.leave_views();
            self.controls.go_to(&view);
        }
        is_sound
    }
}
