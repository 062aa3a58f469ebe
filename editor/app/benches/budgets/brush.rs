//! From a dab of each brush to tiles that show it, on real GL, in the painted part of `valley`.

use farfield_bake::{BakeContext, Brush, Cache, Library, Stroke, Tool};
use farfield_engine::{Camera, Engine, Tick};
use farfield_formats::document::Scene;
use farfield_formats::features::modifiers::Shape;
use farfield_player::{Loader, Offscreen, steady_clock_ms};
use farfield_world::Generator;
use glam::{DVec2, DVec3, Vec3Swizzles};

use crate::support::TestDir;
use crate::{blobs_of, percentile, report};

const TOOLS: [Tool; 10] = {
    use Tool::*;
    [
        Raise,
        Lower,
        Smooth,
        Flatten,
        SetHeight(200.0),
        Roughen,
        Erode,
        Crumble,
        Surface(Some(2)),
        Erase,
    ]
};
const DABS: u32 = 60;
const IN_THE_GLEN: DVec2 = DVec2::new(-1100.0, -4100.0);
const BUDGET: Option<(f64, &str, f64)> = Some((16.0, "budget", 1.0));

/// Everything but the draw calls is done. Each stroke crosses two radii in a second.
pub(crate) fn run() {
    let (dir, offscreen) = (TestDir::uncached(), Offscreen::new().unwrap());
    let valley = dir.bake("valley");
    let (scene, mut library) = (Scene::load(&dir.path("valley")).unwrap(), Library::default());
    let context = BakeContext { cache: &Cache::default(), progress: &|_| {} };
    let files = Library::bake_each(library.lacking(&scene), &dir.path("valley"), context);
    library.assets.extend(files.into_iter().map(|(source, asset)| (source, asset.unwrap())));

    for radius_m in [20.0, 200.0, 2000.0] {
        let ground_m = Generator::of(&valley.land).height_at(IN_THE_GLEN.x, IN_THE_GLEN.y);
        let middle_m = DVec3::new(IN_THE_GLEN.x, ground_m.into(), IN_THE_GLEN.y);
        let camera = Camera {
            eye_m: middle_m + DVec3::new(0.0, 3.0, 4.0) * radius_m,
            pitch_deg: -37.0,
            fov_deg: 50.0,
            ..Camera::default()
        };
        let tick = Tick {
            camera,
            size_px: [1280, 720],
            time_s: 0.0,
            drafts: false,
            now_ms: &steady_clock_ms,
        };
        let mut engine = Engine::new(offscreen.gpu().clone(), valley.manifest.clone()).unwrap();
        engine.allow_brush_deltas();
        let mut loader = Loader::new(blobs_of(&valley), || {});
        while engine.update(&tick).is_ok() && engine.stats().pending > 0 {
            loader.dispatch(&mut engine);
            std::thread::sleep(std::time::Duration::from_millis(2));
            loader.deliver(&mut engine);
        }

        let (mut all_ms, mut slowest, mut ending_ms) = (Vec::new(), (0.0, Tool::Raise), 0.0_f64);
        let mut first_ms = Vec::new();
        for tool in TOOLS {
            library.assemble(&scene);
            let brush = Brush { tool, radius_m: radius_m as f32, strength: 0.2, falloff: 0.8 };
            let on_way = |dab: u32| {
                middle_m.xz()
                    + DVec2::new(f64::from(dab) / f64::from(DABS) * 2.0 - 1.0, 0.0) * radius_m
            };
            let mut stroke = Stroke::begin(&library.stack, 0, Default::default(), brush, on_way(0));
            let dabs_ms = (0..DABS).map(|dab| {
                let began_ms = steady_clock_ms();
                engine.show_brush_deltas(stroke.dab(on_way(dab), 1.0 / 60.0), &steady_clock_ms);
                assert!(engine.update(&tick).unwrap().is_some(), "the picture has not changed");
                steady_clock_ms() - began_ms
            });
            let dabs_ms: Vec<f64> = dabs_ms.collect();
            first_ms.push(dabs_ms[0]);
            all_ms.extend(&dabs_ms[1..]);
            let median_ms = percentile(dabs_ms, 0.5);
            slowest = if median_ms > slowest.0 { (median_ms, tool) } else { slowest };

            let (began_ms, mut edited) = (steady_clock_ms(), scene.clone());
            edited.features[0].shape = Shape::Paint(Some(library.keep(stroke.finish())));
            library.assemble(&edited);
            ending_ms = ending_ms.max(steady_clock_ms() - began_ms);
        }
        report(
            &format!("a dab of {radius_m} m, median of all brushes"),
            percentile(all_ms.clone(), 0.5),
            "ms",
            BUDGET,
        );
        report("  99th percentile", percentile(all_ms, 0.99), "ms", BUDGET);
        report(&format!("  median of the slowest, {:?}", slowest.1), slowest.0, "ms", BUDGET);
        report("  the first of a stroke, median", percentile(first_ms, 0.5), "ms", BUDGET);
        report("  ending a stroke, at most", ending_ms, "ms", None);
    }
}
