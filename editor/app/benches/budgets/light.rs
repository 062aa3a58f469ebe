//! What occlusion and local lights cost, and how steady a moving picture is.

use std::time::Instant;

use farfield_bake::Baked;
use farfield_engine::{Controls, Gpu, Quality, Screen, Work};
use farfield_player::Offscreen;
use farfield_world::features::occlusion::IrradianceJob;

use crate::support::TestDir;
use crate::support::driver::Driver;
use crate::{median_ms, percentile, report};

/// Samples, each with a view that has thin things near the camera.
const PLACES: [(&str, &str); 3] =
    [("materials", "arcade"), ("models", "nave"), ("islands", "beach")];

pub(crate) fn run() {
    let (dir, offscreen) = (TestDir::uncached(), Offscreen::new().unwrap());
    let gpu = offscreen.gpu();
    for (sample, view) in PLACES {
        let baked = dir.bake(sample);
        let job_ms = volume_ms(&mut at_view(gpu, &baked, view));
        report(&format!("{sample}: an irradiance volume, one thread"), job_ms, "ms", None);

        let flicker_on = |gpu: &Gpu, quality| flicker(gpu, at_view(gpu, &baked, view), quality);
        let fxaa =
            Some((flicker_on(&gpu.without_depth_textures(), Quality::Medium), "FXAA alone", 1.0));
        report(
            &format!("{sample}: flicker on Medium"),
            flicker_on(gpu, Quality::Medium),
            "levels",
            fxaa,
        );
        report(
            &format!("{sample}: flicker on High"),
            flicker_on(gpu, Quality::High),
            "levels",
            fxaa,
        );
    }
    for quality in [Quality::High, Quality::Medium, Quality::Low] {
        let [dark, lit] =
            [false, true].map(|is_lit| lantern_costs(gpu, &lanterns(&dir, is_lit), quality));
        let peer = |ms| Some((ms, "with none", f64::INFINITY));
        report(
            &format!("500 lights on {quality:?}: a frame, software GL"),
            lit.frame_ms,
            "ms",
            peer(dark.frame_ms),
        );
        report(
            &format!("500 lights on {quality:?}: streaming work"),
            lit.streaming_ms,
            "ms",
            peer(dark.streaming_ms),
        );
    }
}

fn at_view(gpu: &Gpu, baked: &Baked, name: &str) -> Driver {
    let (mut driver, mut controls) =
        (Driver::on(gpu.clone(), baked), Controls::new(&baked.manifest));
    controls.go_to(baked.manifest.views.iter().find(|view| view.name == name).unwrap());
    (driver.camera, driver.size_px) = (controls.camera, [640, 360]);
    driver
}

/// The time of the last volume that is made while the view loads.
fn volume_ms(driver: &mut Driver) -> f64 {
    let mut last_ms = f64::NAN;
    while driver.frame().pending > 0 {
        while let Some(request) = driver.unanswered.first() {
            let is_volume = matches!(&request.work, Work::Run(job) if job.downcast::<IrradianceJob>().is_some());
            let job_ms = median_ms(1, || driver.answer(0));
            last_ms = if is_volume { job_ms } else { last_ms };
        }
    }
    last_ms
}

/// The root mean square of each pixel's second difference over time, while the camera creeps by a fifth of a pixel a frame.
/// A picture that slides evenly has almost none.
fn flicker(gpu: &Gpu, mut driver: Driver, quality: Quality) -> f64 {
    driver.engine.set_quality(quality);
    driver.settle();
    let mut screen = Screen::new(gpu).unwrap();
    let frame = |_| {
        driver.camera.heading_deg += 0.2 * driver.camera.fov_deg / driver.size_px[1] as f32;
        driver.camera.eye_m.y += 0.001;
        driver.frame();
        driver.draw(&mut screen, quality == Quality::High).into_raw()
    };
    let frames: Vec<Vec<u8>> = (0..20).map(frame).collect();
    let bends = frames[10..].windows(3).flat_map(|three| {
        (0..three[0].len()).map(|at| {
            f64::from(three[0][at]) - 2.0 * f64::from(three[1][at]) + f64::from(three[2][at])
        })
    });
    let squares: Vec<f64> = bends.map(|bend| bend * bend).collect();
    (squares.iter().sum::<f64>() / squares.len() as f64).sqrt()
}

/// The sample `materials` by night, with no lights, or with its own and 500 more that stand 7 m apart around it.
fn lanterns(dir: &TestDir, is_lit: bool) -> Baked {
    let name = format!("lanterns-{is_lit}");
    if !dir.path(&name).exists() {
        dir.run(&format!("new {name} --from materials"));
        let mut scene = farfield_formats::document::Scene::load(&dir.path(&name)).unwrap();
        let light = |index: u16| farfield_formats::document::Light {
            position_m: [
                f64::from(index % 25) * 7.0 - 84.0,
                3.0,
                f64::from(index / 25) * 7.0 - 66.0,
            ],
            on_ground: true,
            range_m: 8.0,
            ..Default::default()
        };
        scene.lights.extend((0..500).map(light));
        scene.lights.retain(|_| is_lit);
        scene.skies.retain(|sky| sky.name == "Night");
        scene.views.retain(|view| view.name == "night");
        scene.save(&dir.path(&name)).unwrap();
    }
    dir.bake_folder(&name)
}

struct Costs {
    frame_ms: f64,
    streaming_ms: f64,
}

/// The medians of a slow turn at 1280 x 720.
fn lantern_costs(gpu: &Gpu, baked: &Baked, quality: Quality) -> Costs {
    let (mut driver, mut screen) = (Driver::on(gpu.clone(), baked), Screen::new(gpu).unwrap());
    driver.size_px = if quality == Quality::Low { [640, 360] } else { [1280, 720] };
    driver.engine.set_quality(quality);
    driver.settle();
    let frame = |_| {
        driver.camera.heading_deg += 1.0;
        let began = Instant::now();
        driver.frame();
        let streaming_ms = began.elapsed().as_secs_f64() * 1000.0;
        Costs { streaming_ms, frame_ms: median_ms(1, || _ = driver.draw(&mut screen, false)) }
    };
    let frames: Vec<Costs> = (0..9).map(frame).collect();
    let median = |of: fn(&Costs) -> f64| percentile(frames.iter().map(of).collect(), 0.5);
    Costs {
        frame_ms: median(|costs| costs.frame_ms),
        streaming_ms: median(|costs| costs.streaming_ms),
    }
}
