//! Flies a fixed path and times each frame. `web/bench.ts` flies the same path and gives the same report.

use std::cell::RefCell;
use std::fmt;

use anyhow::Result;
use farfield_engine::gpu::Timer;
use farfield_engine::{Controls, Engine, Quality, Screen, Tick};
use farfield_formats::stream::Manifest;
use farfield_formats::world::{CameraMode, View};
use serde::Serialize;

use super::link::name_of;
use super::offscreen::load;
use super::{Blobs, Loader, Offscreen, steady_clock_ms};
use crate::quality::Setting;

/// The frames of a flight on a graphics card, and without one.
const CARD_FRAMES: u32 = 360;
const SOFTWARE_FRAMES: u32 = 12;

/// The world's time moves on by this much in each frame, however long that takes.
const FRAME_S: f64 = 1.0 / 60.0;

/// How to run a benchmark.
#[derive(Clone, Debug)]
pub struct BenchOptions {
    /// Where the flight begins and ends.
    pub view: View,
    /// The window that it stands for. Low draws half of that.
    pub size_px: [u32; 2],
    /// It is held for the whole flight.
    pub quality: Quality,
    /// Into how many frames the path is cut. By default that depends on whether there is a graphics card.
    pub frames: Option<u32>,
}

/// What a benchmark has measured. Times are in milliseconds.
#[derive(Debug, Serialize)]
pub struct BenchReport {
    /// The driver's name for the graphics card.
    pub renderer: String,
    /// Whether that is no card at all.
    #[serde(skip)]
    pub is_software: bool,
    /// `low`, `medium` or `high`.
    pub quality: String,
    /// The size that frames were drawn at.
    pub size: [u32; 2],
    /// How many were timed.
    pub frames: u32,
    /// From the start of a frame until the card has finished it.
    pub frame_ms: FrameTimes,
    /// The mean of a frame.
    pub triangles: u64,
    /// The mean of a frame.
    pub draw_calls: u64,
    /// `None` where the driver has no timers.
    pub gpu_ms: Option<Vec<PhaseTime>>,
    /// Each program that was linked.
    pub compile_ms: Vec<CompileTime>,
}

/// Percentiles of the frames' times.
#[derive(Debug, Serialize)]
#[expect(missing_docs, reason = "each is named after its percentile")]
pub struct FrameTimes {
    pub p50: f64,
    pub p90: f64,
    pub p99: f64,
    pub max: f64,
}

/// The graphics card's time for one part of a frame.
#[derive(Debug, Serialize)]
pub struct PhaseTime {
    /// A phase, or a target such as the reflection.
    pub phase: &'static str,
    /// The mean of a frame.
    pub ms: f64,
}

/// How long one program took to be ready.
#[derive(Debug, Serialize)]
pub struct CompileTime {
    /// The name of its fragment shader. Each variant is listed.
    pub shader: &'static str,
    /// From the frame that asked for it until the first that could use it.
    pub ms: f64,
}

/// The view at that share of the path: a circle to the right, at the first view's height over the ground.
fn on_path(start: &View, share: f64) -> View {
    let [x, height_m, z] = start.eye_m;
    let radius_m = (height_m * 4.0).clamp(20.0, 1000.0);
    let heading_deg = f64::from(start.heading_deg) + 360.0 * share;
    let [(sin_0, cos_0), (sin, cos)] =
        [start.heading_deg.into(), heading_deg].map(|angle: f64| angle.to_radians().sin_cos());
    View {
        eye_m: [x + radius_m * (cos_0 - cos), height_m, z + radius_m * (sin_0 - sin)],
        heading_deg: (heading_deg % 360.0) as f32,
        mode: CameraMode::Fly,
        ..start.clone()
    }
}

impl Offscreen {
    /// Loads the view, and then flies once round the path while the rest streams in. Frames are drawn as a graphics
    /// card draws them, even on a software renderer.
    pub fn bench(
        &self,
        world: Manifest,
        blobs: Blobs,
        options: &BenchOptions,
    ) -> Result<BenchReport> {
        let (gpu, quality) = (self.gpu(), options.quality);
        let size_px = Setting::of(quality).size_px(options.size_px);
        self.ensure_fits(size_px)?;
        let frames =
            options.frames.unwrap_or(if gpu.is_software() { SOFTWARE_FRAMES } else { CARD_FRAMES });
        let (mut controls, mut screen) = (Controls::new(&world), Screen::new(gpu)?);
        let (mut engine, mut loader) =
            (Engine::new(gpu.clone(), world)?, Loader::new(blobs, || {}));
        engine.play_day(false);
        engine.set_quality(quality);
        controls.go_to(&options.view);
        load(&mut engine, &mut controls, &mut loader, size_px)?;
        // A driver may finish compiling a program only when that is first drawn with.
        screen.redraw(size_px, quality == Quality::High, |rect| engine.draw(rect))?;
        gpu.finish();

        let (mut times_ms, mut phases) = (Vec::new(), Vec::<PhaseTime>::new());
        let (mut triangles, mut draw_calls) = (0, 0);
        for frame in 1..=frames {
            controls.go_to(&on_path(&options.view, f64::from(frame) / f64::from(frames)));
            let (began_ms, timer) = (steady_clock_ms(), Timer::new(gpu).map(RefCell::new));
            loader.deliver(&mut engine);
            controls.follow(&mut engine);
            let (camera, time_s) = (controls.camera, f64::from(frame) * FRAME_S);
            engine.update(&Tick {
                camera,
                size_px,
                time_s,
                drafts: false,
                now_ms: &steady_clock_ms,
            })?;
            loader.dispatch(&mut engine);
            screen.redraw(size_px, quality == Quality::High, |rect| {
                engine.draw_timed(rect, &|phase| {
                    timer.iter().for_each(|timer| timer.borrow_mut().begin(phase));
                });
            })?;
            let spans = timer.map_or(Vec::new(), |timer| timer.into_inner().finish());
            gpu.finish();
            times_ms.push(steady_clock_ms() - began_ms);

            for (phase, ms) in spans {
                match phases.iter_mut().find(|known| known.phase == phase) {
                    Some(known) => known.ms += ms / f64::from(frames),
                    None => phases.push(PhaseTime { phase, ms: ms / f64::from(frames) }),
                }
            }
            triangles += u64::from(engine.stats().triangles);
            draw_calls += u64::from(engine.stats().draw_calls);
        }
        gpu.check()?;

        times_ms.sort_by(f64::total_cmp);
        let [p50, p90, p99, max] = [0.5, 0.9, 0.99, 1.0]
            .map(|share| times_ms[(f64::from(frames - 1) * share).round() as usize]);
        Ok(BenchReport {
            renderer: gpu.renderer(),
            is_software: gpu.is_software(),
            quality: name_of(Some(quality)),
            size: size_px,
            frames,
            frame_ms: FrameTimes { p50, p90, p99, max },
            triangles: triangles / u64::from(frames),
            draw_calls: draw_calls / u64::from(frames),
            gpu_ms: (!phases.is_empty()).then_some(phases),
            compile_ms: engine
                .compile_times_ms()
                .map(|(shader, ms)| CompileTime { shader, ms })
                .collect(),
        })
    }
}

impl fmt::Display for BenchReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            renderer, quality, size: [width, height], frames, triangles, draw_calls, ..
        } = self;
        let FrameTimes { p50, p90, p99, max } = self.frame_ms;
        writeln!(f, "Renderer: {renderer}")?;
        if self.is_software {
            writeln!(
                f,
                "This renderer is software, so its times say little about a graphics card."
            )?;
        }
        writeln!(
            f,
            "{frames} frames of {width} x {height} on {quality}, each with about {triangles} triangles in {draw_calls} draws"
        )?;
        writeln!(
            f,
            "Frame time: median {p50:.1} ms ({:.1} a second), 90th percentile {p90:.1}, 99th {p99:.1}, slowest {max:.1}",
            1000.0 / p50
        )?;
        match &self.gpu_ms {
            Some(_) => writeln!(f, "GPU time in a frame:")?,
            None => writeln!(f, "GPU time in a frame: this driver has no timers")?,
        }
        for PhaseTime { phase, ms } in self.gpu_ms.iter().flatten() {
            writeln!(f, "  {phase:<16}{ms:>9.2} ms")?;
        }
        writeln!(f, "Compile time of {} programs, which compile together:", self.compile_ms.len())?;
        self.compile_ms
            .iter()
            .try_for_each(|CompileTime { shader, ms }| writeln!(f, "  {shader:<16}{ms:>9.2} ms"))
    }
}
