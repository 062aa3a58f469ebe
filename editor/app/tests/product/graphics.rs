use std::process::Command;
use std::sync::Arc;

use farfield_engine::{Camera, Controls, Engine, Screen, Target, Tick};
use farfield_formats::stream::Manifest;
use farfield_formats::world::{Cracks, Srgb, View};
use farfield_player::{Loader, Offscreen, Source, steady_clock_ms};
use farfield_preview::{GroundGuides, Guides, Overlay, Wireframe};
use farfield_shaders::Dialect;

use super::visit::{Visit, world};
use super::*;

const SIZE: (u32, u32) = (640, 360);
const ONLY_ES_2: [(&str, &str); 2] =
    [("MESA_GLES_VERSION_OVERRIDE", "2.0"), ("MESA_GL_VERSION_OVERRIDE", "1.4")];

pub(crate) fn draw(world: Manifest) -> RgbImage {
    let (view, no_blobs) = (world.start_view(), Arc::new(|_| anyhow::bail!("there are none")));
    image::DynamicImage::from(
        Offscreen::new().unwrap().render(world, no_blobs, &view, SIZE.into()).unwrap(),
    )
    .into_rgb8()
}

fn sample(name: &str) -> Manifest {
    TestDir::new().bake(name).manifest
}

/// One frame, less its drawing. True while more is to come.
pub(crate) fn advance(
    engine: &mut Engine,
    loader: &mut Loader,
    camera: Camera,
    size_px: [u32; 2],
) -> bool {
    loader.deliver(engine);
    let tick = Tick { camera, size_px, time_s: 0.0, drafts: false, now_ms: &steady_clock_ms };
    engine.update(&tick).unwrap();
    loader.dispatch(engine);
    std::thread::sleep(std::time::Duration::from_millis(5));
    engine.stats().pending > 0
}

pub(crate) fn pixels(offscreen: &Offscreen, size_px: [u32; 2]) -> RgbImage {
    let rgba =
        image::RgbaImage::from_raw(size_px[0], size_px[1], offscreen.gpu().read_pixels(size_px));
    image::DynamicImage::from(rgba.unwrap()).into_rgb8()
}

/// Draws as the editor does, with every guide, from inside and outside. GL must report no error.
fn exercise_the_engine(offscreen: &Offscreen) {
    let (dir, gpu, size_px) = (published_valley(), offscreen.gpu(), [320, 180]);
    let source = Source::folder(dir.path("site/valley"));
    let world = source.manifest().unwrap();
    let (camera, mut loader) = (Controls::new(&world).camera, Loader::new(source.blobs(), || {}));
    let mut engine = Engine::new(gpu.clone(), world).unwrap();
    while advance(&mut engine, &mut loader, camera, size_px) {}

    let ground = GroundGuides {
        wireframe: true,
        lod_colours: true,
        tile_borders: true,
        patch_borders: true,
    };
    let guides = Guides {
        ground,
        picked: Some(engine.cast(&camera.ray(glam::vec2(0.0, -0.8), 1.0)).unwrap()),
    };
    let (mut overlay, mut screen, window) = (
        Overlay::new(&engine).unwrap(),
        Screen::new(gpu).unwrap(),
        Target::new(gpu, size_px).unwrap(),
    );
    let above = Camera { eye_m: camera.eye_m.with_y(9000.0), pitch_deg: -80.0, ..camera };
    let [right, up, forward] = camera.axes().map(glam::Vec3A::from);
    let triangle =
        [forward, forward + right / 9.0, forward + up / 9.0].map(|corner| corner * 150.0);
    let (none, collision) =
        (Wireframe::default(), Wireframe { origin_m: camera.eye_m, triangles: vec![triangle] });
    let plain = Guides::default();
    let cases = [
        (plain, &none, None),
        (plain, &collision, None),
        (guides, &none, None),
        (guides, &none, Some(&above)),
        (plain, &none, None),
    ];
    let [pictures @ .., again] = cases.map(|(guides, collision, outside)| {
        window.while_bound(|| {
            screen
                .redraw(size_px, true, |rect| {
                    overlay.draw_world(&mut engine, &guides, collision, outside, rect).unwrap();
                })
                .unwrap();
            screen.show(window.rect());
            overlay.draw_lines(&engine, &guides, outside, window.rect()).unwrap();
            pixels(offscreen, size_px)
        })
    });
    gpu.check().unwrap();
    assert!(magenta_pixels(&pictures[0]) > 100);
    assert!(difference(&pictures[0], &render(&dir, "valley", (320, 180))) < SAME);
    let edge_pixels =
        pictures[0].pixels().zip(pictures[1].pixels()).filter(|(a, b)| a != b).count();
    assert!((30..600).contains(&edge_pixels), "{edge_pixels}");
    assert!(
        difference(&pictures[0], &pictures[2]) > 10.0
            && difference(&pictures[2], &pictures[3]) > 10.0
    );
    assert!(again == pictures[0], "an overlay leaves no trace");
}

#[test]
#[ignore = "needs Mesa: run ./dev test"]
fn every_shader_compiles_and_a_scene_draws_in_a_true_es_2_context() {
    // Mesa reads its settings once, so the test runs again in a process that has them.
    if std::env::var_os(ONLY_ES_2[0].0).is_none() {
        let name = std::thread::current().name().unwrap().to_owned();
        let again = Command::new(std::env::current_exe().unwrap())
            .args(["--exact", &name, "--ignored"])
            .envs(ONLY_ES_2)
            .output()
            .unwrap();
        let report = String::from_utf8_lossy(&again.stdout);
        return assert!(report.contains("ok. 1 passed"), "{report}");
    }
    let offscreen = Offscreen::new().unwrap();
    assert!(
        offscreen.gpu().version().starts_with("OpenGL ES 2.0"),
        "{}",
        offscreen.gpu().version()
    );
    farfield_shaders::tested_variants()
        .into_iter()
        .for_each(|shader| offscreen.gpu().try_shader(&shader, Dialect::Es100).unwrap());
    let refusal =
        offscreen.gpu().try_shader(&farfield_shaders::core::SKY, Dialect::Core140).unwrap_err();
    assert!(refusal.0.contains("the sky shader was refused"), "{refusal}");
    exercise_the_engine(&offscreen);
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn every_shader_compiles_and_a_scene_draws_in_a_core_context() {
    let offscreen = Offscreen::new().unwrap();
    farfield_shaders::tested_variants()
        .into_iter()
        .for_each(|shader| offscreen.gpu().try_shader(&shader, Dialect::Core140).unwrap());
    exercise_the_engine(&offscreen);
}

#[test]
#[ignore = "needs a display and OpenGL: run ./dev test"]
fn the_native_player_shows_over_http_and_from_a_folder_what_render_draws() {
    let dir = published_valley();
    let (server, expected) = (dir.serve("site"), render(&dir, "valley", SIZE));
    for (place, settings) in
        [(format!("{}valley/", server.url), &[][..]), ("site/valley".into(), &ONLY_ES_2[..])]
    {
        let mut play = dir.command(&format!("play {place} --size 640x360 --screenshot play.png"));
        assert!(play.envs(settings.iter().copied()).status().unwrap().success());
        assert_same_picture(
            &image::open(dir.path("play.png")).unwrap().into_rgb8(),
            &expected,
            SAME,
        );
    }
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn skirts_and_stitches_close_the_cracks_that_show_without_them() {
    let sky_through_ground = |cracks| {
        let mut world = sample("alpine");
        let sky = &mut world.skies[0];
        sky.toward_sun
            .iter_mut()
            .chain(&mut sky.away_from_sun)
            .for_each(|stop| stop.colour = Srgb::hex(0xff_00ff));
        (sky.ambient, sky.visibility_m, world.views[0].pitch_deg) = (0.0, 500_000.0, -35.0);
        (world.drawing.cracks, world.drawing.pixel_error) = (cracks, 16.0);
        magenta_pixels(&draw(world))
    };
    let [open, skirts, stitches] =
        [Cracks::Open, Cracks::Skirts, Cracks::Stitches].map(sky_through_ground);
    assert!(open > 30 && skirts == 0 && stitches <= 2, "{open}, {skirts}, {stitches}");
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn the_picture_is_as_steady_1000_km_out_as_at_the_origin() {
    // On level ground, places a whole number of texture periods apart look the same.
    let level_ground_at = |x_m: f64| {
        let view = View { eye_m: [x_m + 0.37, 1.7, -x_m], pitch_deg: -45.0, ..View::default() };
        let mut world = Manifest { views: vec![view], ..Manifest::default() };
        (world.terrain.layers[0].height_m, world.terrain.layers[0].lift_m) = (0.0, 100.0);
        draw(world)
    };
    let near = level_ground_at(0.0);
    assert!(difference(&near, &level_ground_at(62.0 * 16_384.0)) < 0.2);
    assert!(difference(&near, &level_ground_at(0.03)) > 1.0);
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn an_imported_picture_covers_its_zone() {
    let dir = TestDir::new();
    RgbImage::from_pixel(30, 20, MAGENTA).save(dir.path("flat.png")).unwrap();
    dir.run("new dunes --from dunes");
    assert_eq!(magenta_pixels(&render(&dir, "dunes", (160, 90))), 0);
    dir.run("import dunes flat.png --zone 1");
    assert!(magenta_pixels(&render(&dir, "dunes", (160, 90))) > 160 * 40);
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn an_edited_world_keeps_its_ground_and_ends_as_a_fresh_one_would() {
    let (offscreen, size_px, mut world) = (Offscreen::new().unwrap(), [160, 90], sample("hills"));
    let (target, camera) =
        (Target::new(offscreen.gpu(), size_px).unwrap(), Controls::new(&world).camera);
    let start = |world: &Manifest| {
        let mut engine = Engine::new(offscreen.gpu().clone(), world.clone()).unwrap();
        let mut loader = Loader::new(Arc::new(|_| anyhow::bail!("there are none")), || {});
        while advance(&mut engine, &mut loader, camera, size_px) {}
        (engine, loader)
    };
    let picture = |engine: &mut Engine| {
        target.while_bound(|| {
            engine.draw(target.rect());
            pixels(&offscreen, size_px)
        })
    };
    let (mut engine, mut loader) = start(&world);
    let before = picture(&mut engine);

    // A slider is dragged for ten frames, and then the sun is turned.
    for frame in 0.. {
        if frame < 10 {
            world.terrain.layers[0].height_m -= 20.0;
        } else if frame == 10 {
            world.skies[0].bodies[0].azimuth_deg = 70.0;
        }
        engine.set_world(world.clone());
        let loading = advance(&mut engine, &mut loader, camera, size_px);
        assert!(
            engine.cast(&camera.ray(glam::vec2(0.0, -0.9), 1.0)).is_some(),
            "no ground in frame {frame}"
        );
        if frame > 10 && !loading {
            break;
        }
    }
    let after = picture(&mut engine);
    assert!(difference(&after, &before) > 3.0);
    assert!(difference(&after, &picture(&mut start(&world).0)) < 0.1);
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn far_water_never_shows_through_a_near_hill() {
    let hill_and_knoll = "features: [
        (shape: Stamp(kind: Mesa, at_m: (0, 0, -260), radius_m: 250, height_m: 150, ruggedness: 0)),
        (shape: Stamp(kind: Mesa, radius_m: 40, height_m: 12, ruggedness: 0))]";
    let mut visits = ["", "sea: (level_m: 1)"]
        .map(|sea| Visit::new(world(&format!("ground: (zones: [()]), {hill_and_knoll}, {sea}"))));
    // From each height over the knoll, the two ranges of depth meet in another row of the sea.
    for eye_m in (0..12).map(|step| [0.0, 13.0 + 0.2 * f64::from(step), 0.0]) {
        let [dry, wet] = visits.each_mut().map(|visit| {
            let camera = &mut visit.camera;
            (camera.eye_m, camera.heading_deg, camera.pitch_deg) = (eye_m.into(), 0.0, 0.0);
            camera.fov_deg = 20.0;
            image::imageops::crop_imm(&visit.loaded(), 140, 84, 40, 20).to_image()
        });
        let worst = dry.iter().zip(wet.iter()).map(|(dry, wet)| dry.abs_diff(*wet)).max();
        assert!(worst < Some(3), "{worst:?} from {eye_m:?}");
    }
}
