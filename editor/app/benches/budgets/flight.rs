//! The engine on real GL and real threads, at 60 frames a second: over a flat world and a forest, and down to a planet.

use std::time::{Duration, Instant};

use farfield_bake::Baked;
use farfield_engine::{Controls, Engine, Tick};
use farfield_formats::world::View;
use farfield_player::{Loader, Offscreen, steady_clock_ms};

use crate::support::TestDir;
use crate::{blobs_of, percentile, report};

const FRAME: Duration = Duration::from_micros(16_667);
const FRAMES: u32 = 60 * 40;
const FRAMES_A_LEG: u32 = 60 * 4;

/// Level ground with over 100,000 trees in view.
const FOREST: &str = "(version: 1, terrain: (layers: [(height_m: 0)]),
    scatter: [(id: 0, kind: Plant(), rules: (cover: 1, per_hectare: 310))],
    views: [(eye_m: (0, 45, 0), pitch_deg: 0, fov_deg: 55, mode: Fly)])";

pub(crate) fn run() {
    let dir = TestDir::uncached();
    fly_fast("valley", dir.bake("valley"));
    std::fs::create_dir(dir.path("forest")).unwrap();
    std::fs::write(dir.path("forest/scene.ron"), FOREST).unwrap();
    // At 30 m/s, in a wide circle.
    fly("forest", dir.bake_folder("forest"), |controls, _, frame| {
        let camera = &mut controls.camera;
        camera.heading_deg = frame as f32 * 0.05;
        camera.eye_m += camera.forward().as_dvec3() * 30.0 * FRAME.as_secs_f64();
    });
    // From 14,000 km to the last view in 30 s, and then once round on the spot.
    fly("planet", dir.bake("planet"), |controls, last, frame| {
        let left = (1.0 - f64::from(frame) / f64::from(FRAMES) / 0.75).max(0.0);
        let (altitude_m, [x, _, z]) = (2.0 * 7e6_f64.powf(left), last.eye_m);
        let dip_deg = (6_371_000.0 / (6_371_000.0 + altitude_m)).acos().to_degrees() as f32;
        let heading_deg = frame.saturating_sub(FRAMES * 3 / 4) as f32 * 0.6;
        controls.go_to(&View {
            eye_m: [x, altitude_m, z],
            heading_deg,
            pitch_deg: -12.0 - dip_deg,
            ..last.clone()
        });
    });
}

/// At 300 m/s, with sharp turns.
pub(crate) fn fly_fast(name: &str, world: Baked) {
    fly(name, world, |controls, _, frame| {
        let floor_m = controls.floor().height_m(controls.camera.eye_m);
        let camera = &mut controls.camera;
        camera.heading_deg = [40.0, 130.0, 20.0, -60.0, 110.0][(frame / FRAMES_A_LEG % 5) as usize];
        camera.eye_m += camera.forward().as_dvec3() * 300.0 * FRAME.as_secs_f64();
        camera.eye_m.y += (floor_m + 150.0 - camera.eye_m.y) * 0.1;
    });
}

/// Everything but the draw calls is done: a software renderer would take seconds over those.
/// `steer` is given the scene's last view, and the frame's number.
fn fly(name: &str, world: Baked, steer: impl Fn(&mut Controls, &View, u32)) {
    let (offscreen, mut controls) = (Offscreen::new().unwrap(), Controls::new(&world.manifest));
    let (mut loader, last) =
        (Loader::new(blobs_of(&world), || {}), world.manifest.views.last().unwrap().clone());
    let mut engine = Engine::new(offscreen.gpu().clone(), world.manifest).unwrap();

    let (mut streaming_ms, mut most_bytes, mut plants, began) =
        (Vec::new(), 0, Vec::new(), Instant::now());
    for frame in 0..FRAMES {
        steer(&mut controls, &last, frame);
        let frame_began_ms = steady_clock_ms();
        loader.deliver(&mut engine);
        controls.follow(&mut engine);
        engine
            .update(&Tick {
                camera: controls.camera,
                size_px: [1280, 720],
                time_s: 0.0,
                drafts: false,
                now_ms: &steady_clock_ms,
            })
            .unwrap();
        loader.dispatch(&mut engine);
        streaming_ms.push(steady_clock_ms() - frame_began_ms);

        most_bytes = most_bytes.max(engine.stats().memory_bytes);
        plants.push(engine.stats().plants.into());
        std::thread::sleep((began + FRAME * (frame + 1)).saturating_duration_since(Instant::now()));
    }
    report(
        &format!("{name}: streaming work, median"),
        percentile(streaming_ms.clone(), 0.5),
        "ms",
        None,
    );
    report(
        &format!("{name}: streaming work, 99th percentile"),
        percentile(streaming_ms, 0.99),
        "ms",
        Some((3.0, "budget", 1.0)),
    );
    for (label, share) in [("median", 0.5), ("99th percentile", 0.99)] {
        report(
            &format!("{name}: plants in view, {label}"),
            percentile(plants.clone(), share),
            "",
            None,
        );
    }
    report(
        &format!("{name}: memory, at most"),
        most_bytes as f64 / 1e6,
        "MB",
        Some((256.0, "cap", 1.0)),
    );
}
