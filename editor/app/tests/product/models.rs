//! Models in the player's engine: what is fetched and when, and what is drawn.

use std::sync::Arc;

use farfield_bake::{BakeContext, Baked, Cache};
use farfield_engine::gpu::Image;
use farfield_engine::{Camera, Engine, Lane, Reply, Target, Tick, Work};
use farfield_formats::document::{Object, Scene};
use farfield_formats::stream::BlobId;
use farfield_formats::world::{Sky, Srgb};
use farfield_player::Offscreen;
use glam::dvec3;

use super::*;

const SIZE_PX: [u32; 2] = [320, 180];

/// High over the ground, so that nothing but sky is around the models.
const HEIGHT_M: f64 = 5000.0;

/// A lumpy ball of radius 1 and about `rings`² triangles, with a noisy texture of 600 x 500.
fn write_ball(dir: &TestDir, name: &str, rings: u32) {
    let mut text = String::new();
    for (row, column) in
        (0..=rings / 2).flat_map(|row| (0..=rings).map(move |column| (row, column)))
    {
        let [u, v] = [f64::from(column) / f64::from(rings), f64::from(row) / f64::from(rings / 2)];
        let ((sin, cos), (ring, y)) =
            ((u * std::f64::consts::TAU).sin_cos(), (v * std::f64::consts::PI).sin_cos());
        let at = dvec3(ring * cos, y, ring * sin) * (1.0 + 0.05 * (ring * cos * 9.0).sin());
        text += &format!("v {} {} {}\nvt {u} {v}\n", at.x, at.y, at.z);
        if row > 0 && column > 0 {
            let [a, b] = [rings + 3, rings + 2];
            text += &format!("f -{a}/-{a} -{b}/-{b} -1/-1 -2/-2\n");
        }
    }
    fs::write(dir.path(&format!("{name}.obj")), text).unwrap();
    let grain =
        |x: u32, y: u32| ((x * 7919 + y * 104_729 + rings).wrapping_mul(2_654_435_761) >> 26) as u8;
    let picture =
        RgbImage::from_fn(600, 500, |x, y| Rgb([190 + grain(x, y), 0, 190 + grain(y, x)]));
    picture.save(dir.path(&format!("{name}.png"))).unwrap();
}

/// A scene of these files, each so far east and north of the origin.
fn bake(dir: &TestDir, placed: &[(&str, f64, f64)]) -> Baked {
    let mut scene = Scene::default();
    scene.drawing.view_distance_m = 500.0;
    // With no sun there are no shadows, so each model is drawn once.
    let ambient_light =
        [(0.0, 0x40_4040), (1.0, 0xff_ffff)].map(|(at, rgb)| (at, Srgb::hex(rgb)).into()).into();
    scene.skies = vec![Sky {
        bodies: Vec::new(),
        clouds: Vec::new(),
        ambient_light,
        ambient: 2.0,
        ..Sky::default()
    }];
    scene.objects.extend(placed.iter().map(|&(file, east_m, north_m)| Object {
        position_m: [east_m, HEIGHT_M, -north_m],
        ..Object::of(String::from(file).try_into().unwrap())
    }));
    farfield_bake::bake(
        &scene,
        &dir.path(""),
        BakeContext { cache: &Cache::default(), progress: &|_| {} },
    )
    .unwrap()
}

/// A player whose requests are answered at once, one fetch a frame, on a clock of its own.
struct Visit {
    engine: Engine,
    target: Target,
    baked: Baked,
    camera: Camera,
    clock_ms: f64,
    fetched: Vec<BlobId>,
    offscreen: Offscreen,
}

impl Visit {
    fn new(baked: Baked) -> Self {
        let offscreen = Offscreen::new().unwrap();
        Self {
            engine: Engine::new(offscreen.gpu().clone(), baked.manifest.clone()).unwrap(),
            target: Target::new(offscreen.gpu(), SIZE_PX).unwrap(),
            baked,
            camera: Camera { eye_m: dvec3(0.0, HEIGHT_M, 0.0), fov_deg: 40.0, ..Camera::default() },
            clock_ms: 0.0,
            fetched: Vec::new(),
            offscreen,
        }
    }

    /// True while more is to come.
    fn frame(&mut self) -> bool {
        self.clock_ms += 16.0;
        let (camera, now_ms) = (self.camera, self.clock_ms);
        self.engine
            .update(&Tick {
                camera,
                size_px: SIZE_PX,
                time_s: 0.0,
                drafts: false,
                now_ms: &|| now_ms,
            })
            .unwrap();
        let mut requests = Vec::from_iter(self.engine.next_request(Lane::Network));
        requests.extend(std::iter::from_fn(|| self.engine.next_request(Lane::Compute)));
        for request in requests {
            let reply = match request.work {
                Work::Run(job) => Reply::Bytes(job.run()),
                Work::Fetch(blob) => Reply::Bytes(self.fetch(blob).to_vec()),
                Work::FetchImage(blob) => {
                    let picture = image::load_from_memory(&self.fetch(blob)).unwrap().into_rgba8();
                    Reply::Image(Image { width: picture.width(), rgba: picture.into_raw() })
                }
            };
            self.engine.deliver(request.ticket, reply);
        }
        self.engine.stats().pending > 0
    }

    fn fetch(&mut self, blob: BlobId) -> Arc<[u8]> {
        assert!(!self.fetched.contains(&blob), "{} was fetched twice", blob.path());
        self.fetched.push(blob);
        self.baked.blobs[&blob].clone()
    }

    fn picture(&mut self) -> RgbImage {
        let rgba = self.target.while_bound(|| {
            self.engine.draw(self.target.rect());
            self.offscreen.gpu().read_pixels(SIZE_PX)
        });
        self.offscreen.gpu().check().unwrap();
        image::DynamicImage::from(image::RgbaImage::from_raw(SIZE_PX[0], SIZE_PX[1], rgba).unwrap())
            .into_rgb8()
    }

    /// The triangles of the models, once the picture is final.
    fn settle(&mut self) -> u32 {
        assert!((0..1000).any(|_| !self.frame()));
        self.picture();
        self.engine.stats().triangles - 2
    }
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn detail_is_fetched_as_far_as_the_screen_needs_and_only_once() {
    let dir = TestDir::new();
    write_ball(&dir, "ball", 120);
    let mut visit = Visit::new(bake(&dir, &[("ball.obj", 0.0, 200.0)]));
    let (levels, sizes) = (
        visit.baked.manifest.models[0].levels.clone(),
        visit.baked.manifest.textures[0].levels.clone(),
    );
    assert!(sizes.len() > 2 && sizes.last().unwrap().side == 512);

    assert_eq!(visit.settle(), 100);
    assert_eq!(visit.fetched, [levels[0].blob, sizes[0].blob]);
    // A long lens asks for more, as coming nearer does.
    visit.camera.fov_deg = 1.0;
    let zoomed = visit.settle();
    assert!(zoomed > 400 && visit.fetched.len() < visit.baked.blobs.len());
    (visit.camera.fov_deg, visit.camera.eye_m.z) = (20.0, -198.8);
    assert!(visit.settle() > 14_000 && visit.fetched.contains(&sizes.last().unwrap().blob));
    let geometry =
        visit.fetched.iter().filter(|&&blob| levels.iter().any(|level| level.blob == blob));
    assert!(geometry.eq(levels.iter().map(|level| &level.blob)));

    for (north_m, is_near) in [(0.0, false), (198.8, true)] {
        visit.camera.eye_m.z = -north_m;
        assert_eq!(visit.settle() > 100, is_near);
    }
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn the_largest_on_screen_comes_first_and_what_is_out_of_view_only_if_it_occludes() {
    let dir = TestDir::new();
    [("a", 20), ("b", 22), ("c", 24), ("d", 26)]
        .iter()
        .for_each(|(name, rings)| write_ball(&dir, name, *rings));
    let order = |behind_m: f64| -> Vec<usize> {
        let mut visit = Visit::new(bake(
            &dir,
            &[
                ("a.obj", 9.0, 90.0),
                ("b.obj", 0.0, 8.0),
                ("c.obj", 0.0, -behind_m),
                ("d.obj", -9.0, 30.0),
            ],
        ));
        visit.settle();
        let models = &visit.baked.manifest.models;
        let bases = visit
            .fetched
            .iter()
            .filter_map(|&blob| models.iter().position(|model| model.levels[0].blob == blob));
        bases.collect()
    };
    assert_eq!(order(200.0), [1, 3, 0]);
    assert_eq!(order(8.0), [1, 3, 0, 2]);
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn a_finer_level_morphs_in_without_a_pop() {
    let dir = TestDir::new();
    write_ball(&dir, "ball", 20);
    fs::remove_file(dir.path("ball.png")).unwrap();
    let mut baked = bake(&dir, &[("ball.obj", 0.0, 3.5)]);
    baked.manifest.drawing.model_error = 16.0;
    baked.manifest.models[0].levels.iter_mut().for_each(|level| level.error = level.error.min(0.1));
    let mut visit = Visit::new(baked);
    assert!(visit.settle() <= 108);

    let mut pictures = vec![visit.picture()];
    visit.baked.manifest.drawing.model_error = 0.25;
    visit.engine.set_world(visit.baked.manifest.clone());
    while visit.frame() {
        pictures.push(visit.picture());
    }
    let whole_change = difference(&pictures[0], pictures.last().unwrap());
    let largest_step =
        pictures.windows(2).map(|pair| difference(&pair[0], &pair[1])).fold(0.0, f64::max);
    assert!(
        whole_change > 0.3 && largest_step < whole_change / 5.0,
        "{largest_step} of {whole_change}"
    );
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn repeats_take_one_draw_and_a_mesh_past_16_bits_is_drawn_whole() {
    let dir = TestDir::new();
    write_ball(&dir, "small", 20);
    let row: Vec<_> = (-10..10).map(|place| ("small.obj", f64::from(place) * 3.0, 100.0)).collect();
    let mut visit = Visit::new(bake(&dir, &row));
    let triangles = visit.settle();
    assert_eq!((triangles % 20, visit.engine.stats().draw_calls), (0, 2));
    let picture = visit.picture();
    let halves = [0, 160].map(|left| {
        magenta_pixels(&image::imageops::crop_imm(&picture, left, 0, 160, 180).to_image())
    });
    assert!(halves.iter().all(|&pixels| pixels > 100), "{halves:?}");
    drop(visit);

    write_ball(&dir, "large", 380);
    let mut baked = bake(&dir, &[("large.obj", 0.0, 4.0)]);
    let mut visit = Visit::new(baked.clone());
    visit.settle();
    let usual = visit.picture();
    drop(visit);
    baked.manifest.models[0].levels.iter_mut().for_each(|level| level.error *= 1e6);
    let mut visit = Visit::new(baked);
    assert_eq!((visit.settle(), visit.engine.stats().draw_calls), (380 * 378, 3));
    assert_same_picture(&visit.picture(), &usual, 1.0);
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn a_damaged_level_is_reported_and_the_one_before_stays() {
    let dir = TestDir::new();
    write_ball(&dir, "ball", 40);
    let mut baked = bake(&dir, &[("ball.obj", 0.0, 3.0)]);
    let blob = baked.manifest.models[0].levels[1].blob;
    baked.blobs.insert(blob, baked.blobs[&blob][..40].into());
    let mut visit = Visit::new(baked);
    assert_eq!(visit.settle(), 100);
    assert_eq!(
        visit.engine.take_messages(),
        [format!("{} could not be loaded: it is damaged", blob.path())]
    );
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn vertex_colours_tint_and_a_cut_out_has_a_hole_with_no_dark_rim() {
    let dir = TestDir::new();
    let corners = [(0, 0), (1, 0), (1, 1), (0, 1)]
        .map(|(u, v)| format!("v {} {} 0 1 0 1\nvt {u} {v}\n", 2 * u - 1, 2 * v - 1));
    fs::write(dir.path("card.obj"), corners.concat() + "f 1/1 2/2 3/3 4/4").unwrap();
    let picture = |left_half: [u8; 4]| {
        image::RgbaImage::from_fn(8, 8, |x, _| if x < 4 { left_half } else { [255; 4] }.into())
            .save(dir.path("card.png"))
            .unwrap();
        let mut visit = Visit::new(bake(&dir, &[("card.obj", 0.0, 4.0)]));
        visit.settle();
        visit.picture()
    };
    let (whole, cut) = (picture([255; 4]), picture([0; 4]));
    assert!(
        magenta_pixels(&cut).abs_diff(magenta_pixels(&whole) / 2) < 300
            && magenta_pixels(&cut) > 5000
    );
    let changed =
        |x: u32| cut[(x, 90)].0.iter().zip(whole[(x, 90)].0).any(|(a, b)| a.abs_diff(b) > 4);
    assert!((105..158).all(changed) && !(162..218).any(changed));
}
