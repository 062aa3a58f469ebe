//! The engine on real GL and real threads, at 60 frames a second and 300 m/s, with sharp turns.

use std::time::{Duration, Instant};

use farfield_engine::{Controls, Engine, Tick};
use farfield_player::{Loader, Offscreen, steady_clock_ms};

use crate::support::Desk;
use crate::{blobs_of, percentile, report};

const FRAME: Duration = Duration::from_micros(16_667);
const FRAMES: u32 = 60 * 40;
const FRAMES_A_LEG: u32 = 60 * 4;

/// Everything but the draw calls is done: a software renderer would take seconds over those.
pub(crate) fn run() {
    let valley = Desk::new().bake("valley");
    let (offscreen, mut controls) = (Offscreen::new().unwrap(), Controls::new(&valley.manifest));
    let mut loader = Loader::new(blobs_of(&valley), || {});
    let mut engine = Engine::new(offscreen.gpu().clone(), valley.manifest).unwrap();

    let (mut camera, began) = (controls.camera, Instant::now());
    let (mut streaming_ms, mut most_bytes) = (Vec::new(), 0);
    for frame in 0..FRAMES {
        camera.heading_deg = [40.0, 130.0, 20.0, -60.0, 110.0][(frame / FRAMES_A_LEG % 5) as usize];
        camera.eye_m += camera.forward().as_dvec3() * 300.0 * FRAME.as_secs_f64();
        camera.eye_m.y += (controls.floor().height_m(camera.eye_m) + 150.0 - camera.eye_m.y) * 0.1;

        let frame_began_ms = steady_clock_ms();
        loader.deliver(&mut engine);
        controls.follow(&mut engine);
        engine
            .update(&Tick {
                camera,
                size_px: [1280, 720],
                time_s: 0.0,
                drafts: false,
                now_ms: &steady_clock_ms,
            })
            .unwrap();
        loader.dispatch(&mut engine);
        streaming_ms.push(steady_clock_ms() - frame_began_ms);

        most_bytes = most_bytes.max(engine.stats().terrain_bytes);
        std::thread::sleep((began + FRAME * (frame + 1)).saturating_duration_since(Instant::now()));
    }
    report("streaming work in flight, median", percentile(streaming_ms.clone(), 0.5), "ms", None);
    report(
        "streaming work in flight, 99th percentile",
        percentile(streaming_ms, 0.99),
        "ms",
        Some((4.0, "budget", 1.0)),
    );
    report(
        "terrain memory in flight, at most",
        most_bytes as f64 / 1e6,
        "MB",
        Some((256.0, "cap", 1.0)),
    );
}
